import { createRequire } from 'node:module';
import fc from 'fast-check';
import { feature as fromTopology } from 'topojson-client';
import { expect, test } from 'vitest';
import { cutAntimeridian, validate } from '../dist/transforms.js';
import { geometries, worldPosition } from './support/arbitraries.js';
import { attempt, featureOf, featuresThrough, shape, spot, through } from './support/data.js';

const cut = async (geometry) => (await featuresThrough(geometry, [cutAntimeridian()]))[0].geometry;
const ringOf = (...numbers) =>
  [...numbers, numbers[0], numbers[1]].flatMap((x, i, all) => (i % 2 ? [] : [[x, all[i + 1]]]));
const ringArea = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0) / 2;
const areasOf = ({ type, coordinates }) =>
  (type === 'Polygon' ? [coordinates] : coordinates)
    .map((rings) => rings.reduce((sum, ring) => sum + ringArea(ring), 0))
    .sort((a, b) => a - b);
const faultsOf = async (input) =>
  (await attempt(input, [validate({ topology: true, ignore: ['duplicate-position'] })], { onError: 'skip' })).findings;

test.each([
  ['a box', [ringOf(170, 0, -175, 0, -175, 10, 170, 10)], [50, 100]],
  ['a box beyond 180', [ringOf(170, 0, 185, 0, 185, 10, 170, 10)], [50, 100]],
  ['a box that only touches, under the wrong sign', [ringOf(170, 0, -180, 0, -180, 10, 170, 10)], [100]],
  ['a comb', [ringOf(170, 0, -170, 0, -170, 2, 175, 2, 175, 4, -170, 4, -170, 6, 170, 6)], [20, 20, 50]],
  ['a notch whose tip touches', [ringOf(170, 0, -170, 0, -170, 10, 170, 10, 180, 5)], [25, 25, 100]],
  ['an edge along the meridian', [ringOf(170, 0, -170, 0, -170, 4, 180, 4, -180, 6, 180, 8, 170, 8)], [40, 80]],
  ['a hole that touches', [ringOf(170, 0, -170, 0, -170, 10, 170, 10), ringOf(180, 5, 176, 4, 176, 6)], [96, 100]],
  [
    'a hole across the edge of the world',
    [ringOf(-180, -90, 180, -90, 180, 90, -180, 90), ringOf(175, 0, -175, 0, -175, 10, 175, 10)],
    [64_700],
  ],
  ['a world from 0 to 360', [ringOf(0, -10, 360, -10, 360, 10, 0, 10)], undefined],
  ['the north cap', [ringOf(10, 80, 130, 80, -110, 80)], [3600]],
  ['a band round a pole', [ringOf(10, -89, 130, -89, -110, -89), ringOf(0, -70, 120, -70, -120, -70)], [6840]],
])('%s, in either winding', async (_, rings, areas) => {
  for (const wound of [rings, rings.map((ring) => ring.toReversed())]) {
    const result = await cut(shape('Polygon', wound));
    expect(areasOf(result)).toEqual(areas ?? [3600, 3600]);
    expect(await cut(result)).toEqual(result);
    // The two halves of the world from 0 to 360 meet along Greenwich, as its own edges did.
    if (areas) expect(await faultsOf(result)).toEqual([]);
  }
});

test('lines are cut where they cross, and points are brought into range', async () => {
  expect(
    await cut(
      shape('LineString', [
        [179, 0, 10],
        [-177, 4, 50],
        [180, 5, 0],
        [170, 5, 0],
      ]),
    ),
  ).toEqual(
    shape('MultiLineString', [
      [
        [179, 0, 10],
        [180, 1, 20],
      ],
      [
        [-180, 1, 20],
        [-177, 4, 50],
        [-180, 5, 0],
      ],
      [
        [180, 5, 0],
        [170, 5, 0],
      ],
    ]),
  );
  expect(
    await cut(
      shape('LineString', [
        [170, 0],
        [-180, 1],
        [170, 2],
      ]),
    ),
  ).toEqual(
    shape('LineString', [
      [170, 0],
      [180, 1],
      [170, 2],
    ]),
  );
  expect(
    await cut(
      shape('MultiPoint', [
        [190.1, 0],
        [-180, 0],
        [179, 0],
        [-900.5, 0],
      ]),
    ),
  ).toEqual(
    shape('MultiPoint', [
      [-169.9, 0],
      [-180, 0],
      [179, 0],
      [179.5, 0],
    ]),
  );
});

test('projected positions are refused', async () => {
  expect((await attempt(spot(5e5, 4e6), [cutAntimeridian()])).error.hint).toMatch(/reproject/);
});

test('whatever it is given, it leaves no crossing and is idempotent', async () => {
  const position = fc.oneof(
    worldPosition,
    fc.tuple(fc.constantFrom(-360, -190, -180, -90, 0, 170, 180, 200, 360), fc.constantFrom(-90, -10, 0, 10, 90)),
  );
  await fc.assert(
    fc.asyncProperty(geometries(position), async (geometry) => {
      const once = await through(featureOf(geometry), [cutAntimeridian()]);
      expect(await through(once, [cutAntimeridian()])).toBe(once);
      expect((await attempt(once, [validate()], { onError: 'skip' })).findings.map(({ rule }) => rule)).not.toContain(
        'longitude-range',
      );
    }),
    { numRuns: 5 * fc.readConfigureGlobal().numRuns },
  );
});

test.each(['110m', '50m', '10m'])(
  'the countries of world-atlas at %s come out no less valid, and stay so',
  async (scale) => {
    const atlas = createRequire(import.meta.url)(`world-atlas/countries-${scale}.json`);
    const countries = fromTopology(atlas, atlas.objects.countries);
    const once = await through(countries, [cutAntimeridian()]);
    expect((await through(once, [cutAntimeridian()])) === once).toBe(true);
    const [before, after] = [await faultsOf(countries), await faultsOf(once)];
    const invalid = (findings) => findings.filter(({ severity }) => severity === 'error').map(({ feature }) => feature);
    expect(invalid(before)).toEqual(expect.arrayContaining(invalid(after)));
    expect([before, after].map((findings) => findings.some(({ rule }) => rule === 'antimeridian'))).toEqual([
      true,
      false,
    ]);
  },
);
