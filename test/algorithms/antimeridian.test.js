import { createRequire } from 'node:module';
import fc from 'fast-check';
import { feature as fromTopology } from 'topojson-client';
import { expect, test } from 'vitest';
import { cutAntimeridian, intersects, validate } from '../../dist/transforms.js';
import { geometries, worldPosition } from '../support/arbitraries.js';
import { attempt, featureOf, featuresThrough, shape, spot, through } from '../support/data.js';

const cut = async (geometry, options) => (await featuresThrough(geometry, [cutAntimeridian(options)]))[0].geometry;
const rectangle = (west, south, east, north) => ringOf(west, south, east, south, east, north, west, north);
const polygonsOf = ({ type, coordinates }) => (type === 'Polygon' ? [coordinates] : coordinates);
const spansOf = (geometry) =>
  polygonsOf(geometry)
    .map(([ring]) => [Math.min(...ring.map(([x]) => x)), Math.max(...ring.map(([x]) => x))])
    .sort(([a], [b]) => a - b)
    .join(' ');
const countriesAt = (scale) => {
  const atlas = createRequire(import.meta.url)(`world-atlas/countries-${scale}.json`);
  return fromTopology(atlas, atlas.objects.countries);
};
const ringOf = (...numbers) =>
  [...numbers, numbers[0], numbers[1]].flatMap((x, i, all) => (i % 2 ? [] : [[x, all[i + 1]]]));
const ringArea = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0) / 2;
const areasOf = (geometry) =>
  polygonsOf(geometry)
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
  ['a world from 0 to 360', [ringOf(0, -10, 360, -10, 360, 10, 0, 10)], [7200]],
  ['a band that overshoots', [ringOf(-180.05, -60, 180.05, -60, 180.05, 60, -180.05, 60)], [43_200]],
  ['a band that overshoots by a hair', [ringOf(-180, -60, 180.000002, -60, 180.000002, 60, -180, 60)], [43_200]],
  ['a half that overshoots by a hair', [ringOf(0, 0, 180.00000000000006, 0, 180.00000000000006, 10, 0, 10)], [1800]],
  ['a seam beside a jump', [ringOf(180, -17, 179, -17, 179, -16, -180, -16, -179, -16, -179, -17, -180, -17)], [1, 1]],
  ['two seams', [ringOf(180, 0, 179, 0, 179, 1, 180, 1, -180, 1, -178, 1, -178, 0, -180, 0)], [1, 2]],
  ['a cap closed by a seam', [ringOf(-180, -80, -60, -75, 60, -85, 180, -80)], [3600]],
  ['the north cap', [ringOf(10, 80, 130, 80, -110, 80)], [3600]],
  ['a band round a pole', [ringOf(10, -89, 130, -89, -110, -89), ringOf(0, -70, 120, -70, -120, -70)], [6840]],
])('%s, in either winding', async (_, rings, areas) => {
  for (const wound of [rings, rings.map((ring) => ring.toReversed())]) {
    const result = await cut(shape('Polygon', wound));
    expect(areasOf(result)).toEqual(areas);
    expect(await cut(result)).toEqual(result);
    expect(await faultsOf(result)).toEqual([]);
  }
});

test.each([
  ['an extent', [rectangle(100, -30, 290, 30)], {}, '-180,-70 100,180'],
  ['an extent to the west', [rectangle(-250, 0, 10, 5)], {}, '-180,10 110,180'],
  ['an extent with a position on a side', [ringOf(100, 0, 290, 0, 290, 4, 290, 9, 100, 9)], {}, '-180,-70 100,180'],
  ['a band with a notch', [ringOf(-180, 0, 180, 0, 170, 5, 180, 10, -180, 10)], {}, '-180,180'],
  ['a box from 350 east to 10', [rectangle(350, 0, 10, 10)], {}, '-10,10'],
  ['a wide box in range', [rectangle(-170, 0, 170, 10)], {}, '-180,-170 170,180'],
  ['the same as written', [rectangle(-170, 0, 170, 10)], { asWritten: true }, '-170,170'],
  ['a triangle as written', [ringOf(-20, 0, 200, 0, 200, 9)], { asWritten: true }, '-180,-160 -20,180'],
])('%s covers the right longitudes', async (_, rings, options, spans) => {
  expect(spansOf(await cut(shape('Polygon', rings), options))).toBe(spans);
});

test('a wide hole in an extent is as written too', async () => {
  const result = await cut(shape('Polygon', [rectangle(0, 0, 300, 10), rectangle(10, 1, 290, 9).toReversed()]));
  expect(areasOf(result)).toEqual([120 * 10 - 110 * 8, 180 * 10 - 170 * 8]);
});

test('a track passes through a seam, and a parallel goes round the world', async () => {
  const lineOf = (...numbers) => shape('LineString', ringOf(...numbers).slice(0, -1));
  expect((await cut(lineOf(170, 0, 180, 5, -180, 5, -170, 9))).coordinates.join(' ')).toBe('170,0,180,5 -180,5,-170,9');
  expect(await cut(lineOf(-180, 5, 180, 5))).toEqual(lineOf(-180, 5, 180, 5));
});

test('cutting keeps the area, however the longitudes are written', async () => {
  // A strip whose top and bottom never meet, up to twice round the world, with a hole under some of its tops.
  const column = fc.record({
    step: fc.integer({ min: 1, max: 12 }),
    low: fc.nat(9),
    high: fc.nat(9),
    hole: fc.boolean(),
  });
  const wrap = (x, rim) => (Math.abs(x % 360) === 180 ? rim : x - 360 * Math.round(x / 360));
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: -40, max: 40 }),
      fc.array(column, { minLength: 2, maxLength: 9 }),
      fc.constantFrom(undefined, 180, -180),
      async (start, columns, rim) => {
        let x = 10 * start;
        const xs = columns.map(({ step }) => (x += 10 * step));
        fc.pre(xs.at(-1) - xs[0] < 360 || (!rim && columns.length > 4 && columns[0].low !== columns[1].low));
        const side = (y) => columns.map((column, i) => [xs[i], y(column)]);
        const shell = ringOf(...[...side(({ low }) => -5 - low), ...side(({ high }) => 5 + high).reverse()].flat());
        const holes = xs
          .slice(1, -1)
          .filter((_, i) => columns[i].hole)
          .map((at) => ringOf(at - 2, 0, at, 2, at + 2, 0));
        const area = [shell, ...holes].reduce((sum, ring) => sum + ringArea(ring), 0);
        const written = [shell, ...holes].map((ring) => ring.map(([x, y]) => [rim ? wrap(x, rim) : x, y]));
        const result = await cut(shape('Polygon', written));
        expect(areasOf(result).reduce((a, b) => a + b)).toBeCloseTo(area, 6);
        expect(await cut(result)).toEqual(result);
      },
    ),
  );
});

test('each of many holes goes to the part that holds it', async () => {
  const teeth = Array.from({ length: 300 }, (_, i) => i / 10);
  const shell = ringOf(...teeth.flatMap((y) => [179, y, -170, y, -170, y + 0.05, 179, y + 0.05]), 170, 30, 170, 0);
  const holes = teeth.flatMap((y) => [175, -175].map((x) => rectangle(x, y + 0.01, x + 1, y + 0.02)));
  const result = await cut(shape('Polygon', [shell, ...holes]));
  expect(result.coordinates.map(({ length }) => length).sort()).toEqual([...teeth.map(() => 2), 301]);
  expect(await faultsOf(result)).toEqual([]);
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
  const endless = shape('LineString', [
    [0, 0],
    [1e15, 0],
  ]);
  expect((await attempt(endless, [cutAntimeridian({ asWritten: true })])).error.hint).toMatch(/reproject/);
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
    const countries = countriesAt(scale);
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

test.each(['110m', '50m', '10m'])('at %s Fiji stays its islands, and Antarctica reaches the pole', async (scale) => {
  const { features } = countriesAt(scale);
  const [fiji, antarctica] = await Promise.all(
    ['Fiji', 'Antarctica'].map((name) => cut(features.find(({ properties }) => properties.name === name))),
  );
  const latitudes = ({ coordinates }) => coordinates.flat(2).map(([, y]) => y);
  expect(latitudes(fiji).filter((y) => y < -22 || y > -12)).toEqual([]);
  expect(areasOf(fiji).reduce((sum, area) => sum + Math.abs(area), 0)).toBeCloseTo(1.6, 0);
  expect(latitudes(antarctica)).toContain(-90);
  for (const country of [fiji, antarctica])
    expect((await faultsOf(country)).filter(({ rule }) => rule !== 'winding')).toEqual([]);
});

test.each(['110m', '10m'])('at %s a box meets only the countries with a part near it, cut or not', async (scale) => {
  const namesIn = async (box, ...steps) =>
    (await featuresThrough(countriesAt(scale), [...steps, intersects({ box })])).map(
      ({ properties }) => properties.name,
    );
  for (const steps of [() => [], () => [cutAntimeridian()]]) {
    expect(await namesIn([-2, 52, -1, 53], ...steps())).toEqual(['United Kingdom']);
    expect(await namesIn([-30, -17, -20, -16], ...steps())).toEqual([]);
    expect(await namesIn([100, -89, 110, -86], ...steps())).toEqual(['Antarctica']);
    expect(await namesIn([-179, 66, -178, 67], ...steps())).toEqual(['Russia']);
  }
});

test('a box is held against each point, and a wide rectangle is as written', async () => {
  const kept = async (geometry) => (await featuresThrough(geometry, [intersects({ box: [0, 0, 1, 1] })])).length;
  expect(
    await kept(
      shape('MultiPoint', [
        [-5, -5],
        [5, 5],
      ]),
    ),
  ).toBe(0);
  expect(await kept(shape('Polygon', [rectangle(-179.9, -85, 179.9, 85)]))).toBe(1);
});
