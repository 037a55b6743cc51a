// A mutation fuzzer for the framer and the scanner, with JSON.parse as the judge.
// To run it for a while: node test/support/fuzz.js SECONDS [SEED]

import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { GeoJSONError } from '../../build/src/base/errors.js';
import { Framer } from '../../build/src/formats/geojson/framer.js';
import { TextRecords } from '../../build/src/formats/geojson/records.js';
import { place, START } from '../../build/src/formats/pieces.js';
import { recycle } from '../../build/src/io/buffers.js';
import { textOf } from '../../build/src/json/output.js';
import { Fault } from '../../build/src/model/fault.js';
import { Ledger } from '../../build/src/model/feature/ledger.js';
import { chunksOf, collectionOf, featureOf, parcels, shape, toLines } from './data.js';
import { mutate, seeded } from './mutate.js';

const SAMPLES = [
  ...parcels(1),
  featureOf({
    type: 'GeometryCollection',
    geometries: [
      shape('Point', [1e-7, -2.5, 3, 4]),
      shape('LineString', [
        [0, 1],
        [2, 3e21],
      ]),
    ],
  }),
  featureOf(null, { '\u0001': [true, false, null, {}, [[]]], coordinates: [[1, 2], [3]], features: [{}] }),
];
const DOCUMENTS = [
  JSON.stringify(collectionOf(SAMPLES, { bbox: [0, 0, 1, 1] }, { name: 'é' })),
  JSON.stringify(collectionOf(SAMPLES.slice(1)), null, 1).replace(/^ +/gm, ''),
  `{"features":[\n${SAMPLES.map((sample) => JSON.stringify(sample)).join(',\n')}\n]}`,
  JSON.stringify(SAMPLES),
  JSON.stringify(collectionOf(SAMPLES.slice(1)), null, 1),
  toLines(SAMPLES).replace(/^(?=.)/gm, ' '),
  toLines(SAMPLES),
  `\x1e${JSON.stringify(SAMPLES[1], null, 2)}\n\x1e${JSON.stringify(SAMPLES[0].geometry)}\n`,
].map((text) => Buffer.from(text));

export function fuzz({ seed, cases = Infinity, seconds = Infinity }) {
  const random = seeded(seed);
  const counts = { accepted: 0, refused: 0 };
  for (const end = Date.now() + 1000 * seconds; counts.accepted + counts.refused < cases && Date.now() < end; ) {
    let bytes = DOCUMENTS[random(DOCUMENTS.length)];
    for (let edits = 1 + random(3); edits > 0; edits--) bytes = mutate(bytes, random);
    try {
      counts[judge(bytes, 1 + random(80)) ? 'accepted' : 'refused']++;
    } catch (cause) {
      throw new Error(`on the bytes ${JSON.stringify(bytes.toString('latin1'))}`, { cause });
    }
  }
  return counts;
}

/** Returns whether the input was accepted. */
function judge(bytes, chunkSize) {
  const ours = read(bytes, Infinity);
  assert.deepEqual(read(bytes, chunkSize), ours, 'the size of the chunks made a difference');
  const values = parseSequence(bytes);
  const records = ours.records.map(({ source, written }) => {
    assert.deepEqual(JSON.parse(written), JSON.parse(source));
    return JSON.parse(source);
  });
  // An array of other things starts a broken line, which takes the rest of the line with it.
  if (values?.flat().every((value) => value?.constructor === Object))
    assert.ok(!ours.rules.includes('syntax'), 'JSON was refused as not JSON');
  if (ours.rules.length) return false;
  assert.ok(values, 'something that is not JSON was accepted');
  // Of two members with one name JSON.parse sees only the last, which may hide what made an object a collection.
  const hasRepeat = /"(type|features)".*"\1"/s.test(
    bytes.toString().replace(/"type":\s*"(?!FeatureCollection)\w+"|"features":\s*\[\s*\{\}\s*\]/g, ''),
  );
  if (!hasRepeat)
    assert.deepEqual(
      records,
      values.flat().flatMap((value) => (isCollection(value) ? value.features : [value])),
    );
  return true;
}

function isCollection({ type, features }) {
  return Array.isArray(features) && (type === undefined || /^featurecollection$/i.test(type));
}

function read(bytes, chunkSize) {
  const framer = new Framer({
    file: null,
    from: { origin: START },
    since: 0,
    until: Infinity,
    maxFeatureSize: 1e6,
    goesOn: true,
  });
  const result = { records: [], rules: [], places: [] };
  const note = ({ rule, line, column, pointer }) => {
    result.rules.push(rule);
    result.places.push([line, column, pointer]);
  };
  try {
    for (const chunk of chunksOf(bytes, chunkSize)) framer.push(chunk);
    framer.end();
  } catch (error) {
    if (!(error instanceof GeoJSONError)) throw error;
    note(error);
  }
  for (const batch of framer.take().filter(({ kind }) => kind === 'batch')) {
    const records = new TextRecords(batch);
    while (records.next()) {
      try {
        records.read(new Ledger(0));
        result.records.push({ source: records.bytes().toString(), written: textOf(records.scan()) });
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        note(place(records.locate([error])[0], batch.origin, null));
      }
    }
    recycle(batch.bytes);
  }
  framer.release();
  return result;
}

/** The arrays and objects of a sequence, each read by JSON.parse. Undefined if the text is anything else. */
function parseSequence(bytes) {
  if (!isUtf8(bytes)) return undefined;
  const text = bytes.toString();
  const values = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|[^ \t\r\n]/gs)) {
    if (depth === 0 && (token === '\x1e' || token === '\ufeff')) continue;
    if (depth === 0) start = index;
    if (token === '{' || token === '[') depth++;
    else if (depth === 0) return undefined;
    else if ((token === '}' || token === ']') && --depth === 0) values.push(text.slice(start, index + 1));
  }
  try {
    return depth ? undefined : values.map((value) => JSON.parse(value));
  } catch {
    return undefined;
  }
}

if (import.meta.filename === process.argv[1])
  console.log(fuzz({ seconds: Number(process.argv[2]), seed: Number(process.argv[3] ?? 2) }));
