// A mutation fuzzer for the readers of WKB, WKT and whole tables. Damage must give a finding or valid JSON, quickly. A
// geometry that is accepted must come back the same from our own WKT. To run it for a while:
// node test/support/fuzz-tables.js SECONDS [SEED]

import assert from 'node:assert/strict';
import { Readable, Writable } from 'node:stream';
import { writeGeometryText } from '../../build/src/formats/table/fields.js';
import { writeWkb } from '../../build/src/formats/table/wkb.js';
import { writeWkt } from '../../build/src/formats/table/wkt.js';
import { takeOutput } from '../../build/src/json/output.js';
import { Fault } from '../../build/src/model/fault.js';
import { Ledger } from '../../build/src/model/feature/ledger.js';
import { readFeature } from '../../build/src/model/feature/read.js';
import { GeoJSONError, run } from '../../dist/index.js';
import { attempt, featureOf, parcels, shape, spot, toLines } from './data.js';
import { mutate, seeded } from './mutate.js';

const RING = [
  [0, 0],
  [1.5, 0],
  [1, 1e-7],
  [0, 0],
];
const SHAPES = [
  spot(),
  shape('Point', []),
  shape('MultiPoint', [
    [1, 2, 3],
    [-4, 5, 6],
  ]),
  shape('MultiLineString', [RING, RING]),
  shape('MultiPolygon', [[RING, RING], [RING]]),
  {
    type: 'GeometryCollection',
    geometries: [spot(), { type: 'GeometryCollection', geometries: [shape('Polygon', [RING])] }],
  },
];
const WORDS = [
  '(',
  ')',
  ',',
  ' ',
  ' Z ',
  ' M ',
  'ZM',
  'EMPTY',
  ' NaN',
  ' 7',
  'SRID=1;',
  'POINT',
  'GEOMETRYCOLLECTION(',
];
const GEOMETRIES_A_CASE = 20;

function encoded(write, geometry) {
  write(readFeature(geometry, {}, new Ledger(0)).geometry);
  return Buffer.from(takeOutput(0));
}

/** Undefined if it is refused. */
function decoded(text) {
  try {
    writeGeometryText(text, 0, text.length);
    return JSON.parse(takeOutput(0).toString());
  } catch (error) {
    takeOutput(0);
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

function tryGeometry(random) {
  const isBinary = random(2);
  let bytes = encoded(isBinary ? writeWkb : writeWkt, SHAPES[random(SHAPES.length)]);
  const at = random(bytes.length);
  if (isBinary && random(2)) bytes[at] = [0, 1, 7, 0x80, 0xff, random(256)][random(6)];
  else if (!isBinary && random(2))
    bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(WORDS[random(WORDS.length)]), bytes.subarray(at)]);
  else bytes = mutate(bytes, random);
  const geometry = decoded(isBinary ? Buffer.from(bytes.toString('hex')) : bytes);
  try {
    if (geometry && bytes[0] !== 0x7b)
      assert.equal(JSON.stringify(decoded(encoded(writeWkt, geometry))), JSON.stringify(geometry));
  } catch (error) {
    takeOutput(0);
    if (!(error instanceof Fault)) throw new Error(`at ${bytes.toString(isBinary ? 'hex' : 'utf8')}`, { cause: error });
  }
}

async function tableOf(format) {
  const features = [
    ...parcels(3),
    ...SHAPES.slice(3).map((geometry) => featureOf(geometry, { list: [1], real: 0.5, yes: true })),
  ];
  const chunks = [];
  const output = new Writable({ write: (chunk, _, done) => done(void chunks.push(Buffer.from(chunk))) });
  await run({ input: Readable.from([toLines(features)]), output, format });
  return [format, Buffer.concat(chunks)];
}

/** `more` are other tables to damage, each with its format. */
export async function fuzzTables({ cases = Infinity, seconds = Infinity, seed, more = [] }) {
  const random = seeded(seed);
  const tables = [...(await Promise.all(['csv', 'parquet', 'flatgeobuf'].map(tableOf))), ...more];
  const counts = { cases: 0, accepted: 0 };
  for (const end = Date.now() + 1000 * seconds; counts.cases < cases && Date.now() < end; counts.cases++) {
    for (let i = 0; i < GEOMETRIES_A_CASE; i++) tryGeometry(random);
    const [from, whole] = tables[random(tables.length)];
    const bytes = random(3) ? Buffer.from(whole) : mutate(whole, random);
    for (let flips = random(3); flips >= 0; flips--)
      bytes[random(bytes.length)] = [0, 0x7f, 0xff, random(256)][random(4)];
    const started = Date.now();
    const { error, text } = await attempt(bytes, [], { from, onError: random(2) ? 'skip' : 'fail' });
    const which = `${from} ${bytes.toString('base64')}`;
    assert.ok(!error || error instanceof GeoJSONError, `${error?.stack} at ${which}`);
    assert.ok(Date.now() - started < 20_000, `slow at ${which}`);
    if (!error && text) JSON.parse(text);
    counts.accepted += Number(!error);
  }
  return counts;
}

if (import.meta.filename === process.argv[1])
  console.log(await fuzzTables({ seconds: Number(process.argv[2]), seed: Number(process.argv[3] ?? 2) }));
