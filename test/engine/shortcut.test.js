// The kernel's shortcut against the steps themselves. A step that says nothing of ordinary features turns it off.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Shortcut } from '../../build/src/engine/shortcut.js';
import { run } from '../../build/src/index.js';
import * as unbundled from '../../build/transforms/index.js';
import { geometries, gridPosition, worldPosition } from '../support/arbitraries.js';
import { featureOf, named, parcels, shape, spot, toLines } from '../support/data.js';
import { squeezed } from '../support/engine.js';

const near = (x, y) =>
  fc.tuple(...[x, y].map((middle) => fc.integer({ min: -3000, max: 3000 }).map((n) => middle + n / 1000)));
const odd = fc.constantFrom(
  [0, 0],
  [1e-7, 1e21],
  [-180, 90],
  [180, -90],
  [181, 0],
  [0, 91],
  [1, 2, 3, 4],
  [5e5, 4e6],
  [1],
  ['1', 2],
);
const geometry = fc.oneof(
  ...[near(0, 0), near(100, 40), near(-178, -88), worldPosition, gridPosition, fc.oneof(near(9, 9), odd)].map(
    (position) => geometries(position, false),
  ),
  geometries(near(20, 20).map((position) => [...position, position[0]])),
  fc.constantFrom(
    null,
    shape('Polygon', []),
    shape('MultiPolygon', [[]]),
    shape('point', [1, 2]),
    shape('Point', [[1, 2]]),
    { coordinates: [1, 2], type: 'Point' },
    { ...spot(), bbox: [9, 9, 9, 9] },
    { type: 'Point' },
    7,
  ),
);
const rarely = (usual, ...others) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 12 }, ...others.map((other) => fc.constant(other)));
const record = fc
  .tuple(
    geometry,
    rarely(
      { n: 1 },
      null,
      undefined,
      [],
      { speeds: [[1, 2, 3, 4]] },
      { coordinateProperties: 5 },
      { a: { coordinates: [1, 2, 3] } },
    ),
    rarely(
      { id: 'a' },
      { id: null },
      { bbox: [0, 0, 1, 1] },
      { type: 'feature' },
      { type: undefined },
      { crs: named('EPSG:3857') },
    ),
    rarely(
      ['', ''],
      ['"n":1', '"n":1,"n":2'],
      ['"id"', '"geometry":null,"id"'],
      ['"n":1', '"coordinate\\u0050roperties":{"v":[1]}'],
      [/([[,:])/g, '$1 '],
      [/\]/g, '\t]'],
    ),
  )
  .map(([geometry, properties, members, edit]) =>
    JSON.stringify({ ...featureOf(geometry, {}, members), properties }).replace(...edit),
  );
const step = fc.oneof(
  fc.constantFrom(
    ['cat'],
    ['rewind'],
    ['rewind', { clockwise: true }],
    ['bbox'],
    ['explode'],
    ['stripAltitude'],
    ['unique'],
    ['sort', { spatial: true }],
  ),
  fc
    .constantFrom({}, { strict: true }, { profile: 'oracle-nosql' }, { ignore: ['winding'] })
    .map((options) => ['validate', options]),
);

test('it gives the bytes, findings and counts that the steps give', async () => {
  const cases = [
    fc.array(record, { minLength: 8, maxLength: 16 }),
    fc.array(step, { minLength: 1, maxLength: 4 }),
    fc.constantFrom('geojson', 'ndjson', 'geojsonseq'),
    fc.constantFrom(0, 1, Infinity),
    fc.boolean(),
  ];
  await fc.assert(
    fc.asyncProperty(...cases, async (records, steps, format, warningSample, mayCross) => {
      const text = `{"type":"FeatureCollection","features":[${records.join(',\n')}],"bbox":[${mayCross ? '170,0,-170,1' : '0,0,1,1'}]}`;
      const both = [];
      for (const more of [[], [['unhurried']]]) {
        const outcome = squeezed(text, [...steps, ...more], { format, warningSample, onError: 'skip' });
        both.push(await outcome.then((all) => ({ ...all, summary: { ...all.summary, seconds: 0 } }), String));
      }
      expect(both[0]).toEqual(both[1]);
    }),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  );
});

test('ordinary features take it', async () => {
  const { pass } = Shortcut.prototype;
  const taken = [];
  Shortcut.prototype.pass = function (records) {
    taken.push(pass.call(this, records));
    return taken.at(-1);
  };
  const { validate, explode, stripAltitude, rewind, bbox } = unbundled;
  const text = toLines([...parcels(3), featureOf(spot()), featureOf(null), featureOf(spot(0, 99))]);
  await run({
    input: Readable.from([text]),
    steps: [validate(), explode(), stripAltitude(), rewind(), bbox()],
    output: '/dev/null',
    onError: 'skip',
  });
  expect(taken).toEqual([true, true, true, true, true, false]);
});
