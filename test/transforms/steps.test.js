// Properties of all the steps. Each is found through the package's exports, so a new one joins without being named here.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { definitionOf } from '../../build/src/steps/definition.js';
import { compose, parse } from '../../dist/index.js';
import * as transforms from '../../dist/transforms.js';
import { features, geometries, gridPosition, mapPositions, worldPosition } from '../support/arbitraries.js';
import { workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  featuresThrough,
  fromLines,
  parcels,
  shape,
  through,
  toLines,
} from '../support/data.js';

const { bbox, rewind, stripAltitude, validate } = transforms;
const shop = workshop({ 'same.mjs': 'export default (feature) => feature;', 'table.csv': 'n,word\n1,one\n' });

const BY_TYPE = {
  boolean: fc.boolean(),
  integer: fc.integer({ min: -3, max: 5 }),
  number: fc.constantFrom(0, 1, 40),
  time: fc.integer({ min: 0, max: 20_000 }),
  duration: fc.constantFrom(500, 1500),
  size: fc.constant(1000),
  distance: fc.constantFrom(0, 1, 40, '100km'),
  box: fc.constantFrom([-180, -90, 180, 90], [90, -60, -90, 60]),
  list: fc.constant(['coordinateProperties', 'tag', 'times']),
  string: fc.constant('extra'),
};
/** Options for which not any text will do, by their name or that of their step too. */
const BY_NAME = {
  module: fc.constant(shop.at('same.mjs')),
  expression: fc.constant('not exists(absent)'),
  'set.expression': fc.constant('positions = $positions'),
  'rename.names': fc.constant('n=m'),
  by: fc.constantFrom('n', '$type'),
  file: fc.constant(shop.at('table.csv')),
  'intersects.file': fc.constant(undefined),
  'clip.file': fc.constant(undefined),
  'join.spatial': fc.constant(undefined),
  on: fc.constant('n'),
  fields: fc.constant('word'),
  tableFrom: fc.constant('csv'),
  tableEncoding: fc.constant('utf8'),
  unmatched: fc.constant('keep'),
  fromCrs: fc.constant('EPSG:4326'),
  toCrs: fc.constantFrom('EPSG:3857', 'EPSG:4326'),
};

function valueFor(step, name, { type, choices }) {
  return BY_NAME[`${step}.${name}`] ?? BY_NAME[name] ?? (choices ? fc.constantFrom(...choices) : BY_TYPE[type]);
}

function isAccepted([transform, options]) {
  try {
    return Boolean(transform(options));
  } catch {
    return false;
  }
}

const step = fc.oneof(
  ...Object.values(transforms).map((transform) => {
    const { name: step, options = {} } = definitionOf(transform);
    const values = Object.entries(options).map(([name, spec]) => [
      name,
      spec.positional ? valueFor(step, name, spec) : fc.oneof(fc.constant(undefined), valueFor(step, name, spec)),
    ]);
    return fc.tuple(fc.constant(transform), fc.record(Object.fromEntries(values))).filter(isAccepted);
  }),
);
const chain = fc.array(step, { minLength: 1, maxLength: 4 });
const made = (steps) => steps.map(([transform, options]) => transform(options));

/** Each position gets its number as its altitude, as a time, and in a tag that says where it was. */
function tagged(geometry) {
  const copy = JSON.parse(JSON.stringify(geometry));
  const numbers = new Map();
  const times = mapPositions(copy, (position) => {
    if (!numbers.has(String(position))) numbers.set(String(position), numbers.size);
    position.push(numbers.get(String(position)));
    return 1000 * position[2];
  });
  return featureOf(copy, { coordinateProperties: { times, tag: mapPositions(copy, (position) => `at ${position}`) } });
}

test('through any chain, each value stays with its position', async () => {
  const checked = new Map(Object.values(transforms).map((transform) => [transform, 0]));
  await fc.assert(
    fc.asyncProperty(
      fc.array(geometries(worldPosition).map(tagged), { minLength: 3, maxLength: 6 }),
      chain,
      async (input, steps) => {
        const { text, error, findings } = await attempt(toLines(input), made(steps), { onError: 'skip' });
        expect(error).toBeUndefined();
        expect(findings.filter(({ rule }) => rule === 'transform' || rule === 'coordinate-properties')).toEqual([]);
        for (const { geometry, properties } of fromLines(text)) {
          const tags =
            properties.coordinateProperties?.tag ?? (properties.tag === undefined ? undefined : [properties.tag]);
          if (!geometry || !tags) continue;
          expect(mapPositions(geometry, () => 0)).toEqual(
            JSON.parse(JSON.stringify(tags, (_, value) => (Array.isArray(value) ? value : 0))),
          );
          const positions = mapPositions(geometry, (position) => ({ position })).flat(Infinity);
          for (const [i, tag] of tags.flat(Infinity).entries()) {
            if (tag === null) continue;
            const [x, y, z] = tag.slice(3).split(',').map(Number);
            const { position } = positions[i];
            const isMoved = steps.some(
              ([transform, options]) =>
                transform === transforms.swapAxes || options.toCrs === 'EPSG:3857' || options.fromCrs,
            );
            // Rounding moves a position by under a degree, and wrapping by whole turns.
            if (position.length > 2) expect(position[2]).toBe(z);
            else if (!isMoved)
              expect(Math.hypot(((position[0] - x + 540) % 360) - 180, position[1] - y)).toBeLessThan(1);
            for (const [transform] of steps) checked.set(transform, checked.get(transform) + 1);
          }
        }
      },
    ),
    { numRuns: 4 * fc.readConfigureGlobal().numRuns },
  );
  // It leaves values only on Points.
  checked.delete(transforms.centroid);
  expect(Math.min(...checked.values())).toBeGreaterThan(100);
});

const anyFeatures = fc.array(fc.oneof(features(geometries(gridPosition)), geometries(worldPosition).map(tagged)), {
  maxLength: 4,
});

test('a chain gives the features of its steps in a pipe', async () => {
  await fc.assert(
    fc.asyncProperty(anyFeatures, chain, async (input, steps) => {
      const chained = await attempt(collectionOf(input), made(steps));
      fc.pre(!chained.error);
      let text = JSON.stringify(collectionOf(input));
      for (const one of made(steps)) text = await through(text, [one]);
      expect(JSON.parse(chained.text).features).toEqual(JSON.parse(text).features);
    }),
  );
});

test('as streams the steps give the same features, and leave their input as it was', async () => {
  const frozen = (text) => JSON.parse(text, (_, value) => Object.freeze(value));
  await fc.assert(
    fc.asyncProperty(anyFeatures, chain, async (input, steps) => {
      const { text, error } = await attempt(collectionOf(input), made(steps));
      fc.pre(!error);
      const streamed = await Readable.from(frozen(JSON.stringify(input)))
        .pipe(compose(made(steps)))
        .pipe(compose());
      const output = [];
      for await (const feature of streamed) output.push(feature);
      expect(JSON.parse(JSON.stringify(output))).toEqual(JSON.parse(text).features);
    }),
  );
});

test('no chain leaves a stale box', async () => {
  await fc.assert(
    fc.asyncProperty(anyFeatures, chain, async (input, steps) => {
      const { text, error } = await attempt(await through(collectionOf(input), [bbox()]), made(steps));
      // Swapped axes can put a true box beyond a pole.
      fc.pre(!error && steps.every(([one]) => one !== transforms.swapAxes));
      expect(
        (await attempt(text, [validate()], { onError: 'skip' })).findings.filter(({ rule }) => rule.startsWith('bbox')),
      ).toEqual([]);
    }),
  );
});

test('rewind is idempotent, agrees with validate, and gives the sign of the exact area', async () => {
  const area = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0);
  await fc.assert(
    fc.asyncProperty(geometries(gridPosition), fc.boolean(), async (geometry, clockwise) => {
      const once = await through(geometry, [rewind({ clockwise })]);
      expect(await through(once, [rewind({ clockwise })])).toBe(once);
      const { type, coordinates } = JSON.parse(once);
      for (const [i, ring] of type === 'Polygon' ? coordinates.entries() : [])
        expect(area(ring) * (i > 0 === clockwise ? 1 : -1) + 0).toBeGreaterThanOrEqual(0);
      if (!clockwise)
        expect((await attempt(once, [validate()])).findings.map(({ rule }) => rule)).not.toContain('winding');
    }),
  );
});

test('rewind turns a sliver whose area a double cannot resolve', async () => {
  const ring = [
    [100.1, 50.1],
    [100.2, 50.20000000000001],
    [100.3, 50.3],
    [100.1, 50.1],
  ];
  expect((await featuresThrough(shape('Polygon', [ring]), [rewind()]))[0].geometry.coordinates).toEqual([
    ring.toReversed(),
  ]);
});

test('any number of threads gives the same bytes', async () => {
  const many = parcels(40_000);
  await fc.assert(
    fc.asyncProperty(chain, fc.integer({ min: 2, max: 5 }), async (steps, threads) => {
      const [one, several] = [
        await attempt(collectionOf(many), made(steps), { threads: 1, onError: 'skip' }),
        await attempt(collectionOf(many), made(steps), { threads, onError: 'skip' }),
      ];
      expect(several.text === one.text).toBe(true);
      expect({ ...several.summary, seconds: 0 }).toEqual({ ...one.summary, seconds: 0 });
    }),
    { numRuns: 4 },
  );
});

test('a feature far larger than a batch comes through whole', async () => {
  const ring = Array.from({ length: 400_000 }, (_, i) => [Math.cos(i / -63_662), Math.sin(i / -63_662), i]);
  const keys = Object.fromEntries(ring.slice(0, 100_000).map((_, i) => [`key ${i}`, i]));
  const [feature] = await Readable.from([
    await through(featureOf(shape('Polygon', [ring]), keys), [rewind(), stripAltitude()]),
  ])
    .pipe(parse())
    .toArray();
  expect(
    JSON.stringify(feature) ===
      JSON.stringify(featureOf(shape('Polygon', [ring.map(([x, y]) => [x, y]).reverse()]), keys)),
  ).toBe(true);
});

test('simplify stays within its tolerance, also on the shape that is worst for it', async () => {
  const zigzag = Array.from({ length: 100_000 }, (_, i) => [i, i % 2 ? 0 : (i % 4 ? i : -i) + 0.05]);
  const [{ geometry }] = await featuresThrough(shape('LineString', zigzag), [transforms.simplify({ tolerance: 0.9 })]);
  const kept = new Set(geometry.coordinates.map(([x]) => x));
  expect(zigzag.filter(([x, y]) => y && !kept.has(x))).toEqual([]);
  expect(kept.size).toBeLessThan(zigzag.length);
});

test('a record that gives many features counts in full, or not at all', async () => {
  const points = (last) => shape('MultiPoint', [[-5, -5], ...Array(200).fill([0, 0]), last]);
  const steps = [transforms.explode({ multi: true }), validate(), bbox()];
  const { text, summary } = await attempt(
    [points([7, 7]), shape('MultiPoint', [[-9, -9], ...points([0, 99]).coordinates])],
    steps,
    { onError: 'skip' },
  );
  expect([JSON.parse(text).bbox, summary.written, summary.rejected]).toEqual([[-5, -5, 7, 7], 202, 1]);
});
