// enumerate, unique and sort, against plain versions in memory, and what must hold on both sides of their stage.
import { once } from 'node:events';
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compose, parse, run, stringify } from '../../dist/index.js';
import { enumerate, sort, unique, validate } from '../../dist/transforms.js';
import { geometries, gridPosition } from '../support/arbitraries.js';
import { workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  featuresThrough,
  fromLines,
  named,
  parcels,
  shape,
  spot,
  through,
  toLines,
} from '../support/data.js';
import { squeezed } from '../support/engine.js';
import { output } from '../support/readers.js';

const value = fc.oneof(
  fc.constantFrom(null, undefined, true, false, [1], { a: 1 }, 0, -1.5, 1e300, -1e-300),
  fc.integer({ min: -3, max: 3 }),
  fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\x01', '"', 'é', '\uffff', '🌍'), maxLength: 3 }),
);
const features = fc
  .array(fc.tuple(fc.oneof(fc.constantFrom(null, spot(), spot(2, 1)), geometries(gridPosition)), value, value), {
    maxLength: 120,
    size: 'max',
  })
  .map((rows) =>
    JSON.parse(
      JSON.stringify(rows.map(([geometry, a, b], id) => featureOf(geometry, id % 2 ? { a, b } : { b, a }, { id }))),
    ),
  );
const idsOf = (list) => list.map(({ id }) => id);

function sorted(list, by) {
  const rank = (one) => (typeof one === 'number' ? 0 : typeof one === 'string' ? 1 : 2);
  const bytesOf = (one) => Buffer.from(rank(one) === 1 ? one : JSON.stringify(one));
  const compare = (a, b, sign) =>
    a === null || b === null
      ? Number(a === null) - Number(b === null)
      : sign * (rank(a) - rank(b) || (rank(a) ? Buffer.compare(bytesOf(a), bytesOf(b)) : a - b));
  return list.toSorted((x, y) =>
    by.reduce(
      (order, name) =>
        order || compare(...[x, y].map(({ properties }) => properties[name.at(-1)] ?? null), name[0] === '-' ? -1 : 1),
      0,
    ),
  );
}

function firstOfEach(list, by) {
  const keyOf = ({ geometry, properties }) =>
    by?.map((name) => (name === '$geometry' ? geometry : (properties[name] ?? null))) ?? [geometry, properties];
  const isKeyless = (feature) => keyOf(feature).every((part) => part === null);
  return list.filter(
    (feature, i) =>
      isKeyless(feature) || !list.slice(0, i).some((other) => isDeepStrictEqual(keyOf(other), keyOf(feature))),
  );
}

const ORDERS = fc.constantFrom(['a'], ['-a'], ['a', '-b'], ['-b', 'a']);
const KEYS = fc.constantFrom(undefined, ['a'], ['a', 'b'], ['$geometry'], ['b', '$geometry']);

test('any chain of them gives what plain versions do, though they spill after a few features', async () => {
  const step = fc.oneof(
    ORDERS.map((by) => ['sort', { by }]),
    KEYS.map((by) => ['unique', { by }]),
    fc.constant(['enumerate', { start: 5 }]),
  );
  const PLAIN = {
    sort: (list, { by }) => sorted(list, by),
    unique: (list, { by }) => firstOfEach(list, by),
    enumerate: (list) => list.map((one, i) => ({ ...one, id: i + 5 })),
  };
  await fc.assert(
    fc.asyncProperty(
      features,
      fc.array(step, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(100, 2000),
      fc.option(fc.nat(50), { nil: undefined }),
      async (list, steps, spillBytes, limit) => {
        const expected = steps.reduce((before, [name, options]) => PLAIN[name](before, options), list);
        const { features, summary } = await squeezed(toLines(list), steps, { spillBytes, limit });
        expect(features).toEqual(expected.slice(0, limit));
        if (limit === undefined)
          expect(summary).toMatchObject({
            read: list.length,
            written: expected.length,
            dropped: list.length - expected.length,
          });
      },
    ),
  );
});

test('as streams they give the same', async () => {
  await fc.assert(
    fc.asyncProperty(features, ORDERS, KEYS, async (list, order, key) => {
      const streamed = await Readable.from(list)
        .pipe(sort({ by: order }))
        .pipe(unique({ by: key }))
        .toArray();
      expect(streamed).toEqual(firstOfEach(sorted(list, order), key));
    }),
    { numRuns: 40 },
  );
});

test('on several threads they give the same, spilling too', async () => {
  const list = parcels(60_000).map((feature, i) => ({
    ...feature,
    properties: { ...feature.properties, a: (i * 7919) % 20_011, b: i % 3 },
  }));
  const seen = new Set();
  const expected = sorted(list, ['-b', 'a']).filter(
    ({ properties }) => !seen.has(properties.a) && seen.add(properties.a),
  );
  const steps = [
    ['sort', { by: ['-b', 'a'] }],
    ['unique', { by: ['a'] }],
    ['enumerate', { as: 'n' }],
  ];
  for (const count of [1, 3]) {
    const { features } = await squeezed(JSON.stringify(collectionOf(list)), steps, {
      threads: count,
      spillBytes: 100_000,
      batchBytes: 100_000,
    });
    expect(features.map(({ id, properties }) => `${id} ${properties.n}`).join()).toBe(
      expected.map(({ id }, n) => `${id} ${n}`).join(),
    );
  }
});

const withValues = (...values) =>
  toLines(values.map((json, id) => `{"type":"Feature","id":${id},"properties":{"a":${json}},"geometry":null}`));

test('long integers sort by all their digits, and keep them', async () => {
  const input = withValues(
    '9007199254740993',
    '9007199254740992',
    '-9007199254740993',
    '9007199254740994.0',
    '-9007199254740992',
    '1e999',
  );
  expect(idsOf(await featuresThrough(input, [sort({ by: 'a' })]))).toEqual([2, 4, 1, 0, 3, 5]);
  expect((await through(input, [sort({ by: 'a' })])).split('\n').sort()).toEqual(input.split('\n').sort());
});

test.each([
  [['100', '1e2', '100.000000000000000000', '0.1E+3'], 1],
  [['0', '-0.0', '0e9'], 1],
  [['"é/"', '"\\u00e9\\/"'], 1],
  [['{"x":[1,{"p":1,"q":2}],"y":2}', '{ "y": 2.0, "x": [1, {"q":2, "p":1}] }'], 1],
  [['9007199254740993', '9007199254740992', '9007199254740993.0'], 2],
  [['0.1', '0.10000000000000000001', '1e999', '2e999', '1e-999', '0'], 6],
  [['1', '"1"', '[1]', '[[1]]', 'true', '"true"', '{}', '[]', 'null'], 9],
  [['"\\ud800"', '"\\ud801"', '["a","b"]', '["ab"]', '[1,2]', '[12]'], 6],
])('unique makes %j into %i', async (values, count) => {
  expect(await featuresThrough(withValues(...values), [unique()])).toHaveLength(count);
});

test('unique tells geometries apart by their nesting, altitudes and crs, but not by their boxes', async () => {
  const [a, b] = [
    [0, 0],
    [1, 1],
  ];
  const shapes = [
    shape('MultiLineString', [[a, b, a], [b]]),
    shape('MultiLineString', [[a], [b, a, b]]),
    shape('Polygon', [[a], [b, a, b]]),
    spot(),
    shape('Point', [1, 2, 0]),
    shape('Point', [1, 2, 0, 0]),
    { ...spot(), crs: named('EPSG:3857') },
  ];
  expect(await featuresThrough(toLines([...shapes, { ...spot(), bbox: [1, 2, 1, 2] }]), [unique()])).toHaveLength(
    shapes.length,
  );
});

test.each([1, 1024])(
  'sort --spatial takes a grid with cells of %i from each cell to a neighbour, and nulls last',
  async (size) => {
    const grid = Array.from({ length: 32 * 32 }, (_, i) =>
      spot(...[i % 32, i >> 5].map((n) => size * (size > 1 ? 1024 + n : n))),
    );
    const all = await featuresThrough(toLines([featureOf(null), ...grid]), [sort({ spatial: true })]);
    expect(all.pop().geometry).toBe(null);
    const points = all.map(({ geometry }) => geometry.coordinates);
    expect(new Set(points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]))).size).toBe(1);
  },
);

describe('after a stage', () => {
  const far = featureOf(spot(0, 99), { a: 0 }, { id: 'far' });

  test('a finding has its file, line, number and pointer, and a reject its source text', () => {
    const shop = workshop({
      'a.json': JSON.stringify(collectionOf([...parcels(3), far]), null, 1),
      'b.json': toLines([...parcels(50_000), spot(0, 98), '{"broken', ...parcels(10)]),
    });
    const rejectsOf = (before) => {
      output(shop, `geojson-stream ${before} validate a.json b.json --rejects bad -q -o /dev/null`);
      return fromLines(shop.text('bad')).map(({ findings: [{ pointer, id }], ...reject }) => ({
        ...reject,
        pointer,
        id,
      }));
    };
    const expected = rejectsOf('');
    expect(expected).toHaveLength(3);
    expect(rejectsOf('enumerate --as n then unique --by n then')).toEqual(expected);
    expect(rejectsOf('sort --by -zone then sort --spatial then').sort((a, b) => a.feature - b.feature)).toEqual(
      expected,
    );
  });

  test('the first error in the input is the one that ends the run', async () => {
    const { error, text } = await attempt(toLines([spot(), far, '{"broken']), [enumerate(), validate()]);
    expect([error.id, fromLines(text).length]).toEqual(['far', 1]);
  });

  test('a part that is refused is set aside alone, in the CRS that it is then in', () => {
    const shop = workshop({
      in: shape('MultiPoint', [
        [0, 0],
        [1e6, 0],
      ]),
    });
    const chain = "reproject --from-crs EPSG:3857 then explode --multi then enumerate then set 'a = 1 / (1 - $id)'";
    expect(fromLines(output(shop, `geojson-stream ${chain} in --rejects bad`))).toHaveLength(1);
    const [{ crs, text }] = fromLines(shop.text('bad'));
    expect([crs, Math.floor(JSON.parse(text).geometry.coordinates[0])]).toEqual([undefined, 8]);
  });

  test('each feature has its own file, crs and form', () => {
    const grid = (x) => collectionOf([featureOf(spot(x, 0))], { name: 'n' }, { crs: named('EPSG:3857') });
    const shop = workshop({
      a: grid(1e6),
      b: collectionOf([featureOf(spot(5, 0))]),
      c: toLines([spot(2, 0), spot(1, 0)]),
    });
    const { features } = JSON.parse(
      output(shop, "geojson-stream sort --by '$x' then reproject then set 'from = $file' a b"),
    );
    expect(
      features.map(({ geometry, properties }) => `${Math.floor(geometry.coordinates[0])}${properties.from}`),
    ).toEqual(['5b', '8a']);
    expect(JSON.parse(output(shop, 'geojson-stream sort --spatial a'))).toEqual(grid(1e6));
    expect(output(shop, "geojson-stream sort --by '$x' c")).toBe(toLines([spot(1, 0), spot(2, 0)]));
  });

  test('streams keep the crs too', async () => {
    const input = JSON.stringify(collectionOf([featureOf(spot())], { crs: named('EPSG:3857') }));
    const chunks = await Readable.from([input])
      .pipe(parse())
      .pipe(sort({ spatial: true }))
      .pipe(compose(unique(), enumerate()))
      .pipe(stringify())
      .toArray();
    expect(JSON.parse(Buffer.concat(chunks))).toMatchObject({ crs: named('EPSG:3857'), features: [{ id: 0 }] });
  });

  test('tables, splits and reports work as ever', () => {
    const shop = workshop({ in: toLines(parcels(5)) });
    const script =
      "geojson-stream sort --by '-$id' then select zone in --no-geometry --split-count 3 -o '{}.csv'; cat *.csv";
    expect(output(shop, script).replaceAll('\r\n', ' ')).toBe('id,zone 4,4 3,3 2,2 id,zone 1,1 0,0 ');
    expect(JSON.parse(output(shop, 'geojson-stream unique in in then info --format json')).features).toBe(5);
    expect(output(shop, 'geojson-stream sort --by -zone then check in').match(/in:\d/g).join()).toBe(
      'in:5,in:4,in:3,in:2,in:1',
    );
  });
});

test('under --out-dir each file is seen whole and alone, and --shard without that is refused', async () => {
  const shop = workshop({ 'a.ndjson': toLines(parcels(3000)), 'b.ndjson': toLines(parcels(2)) });
  await run({
    input: shop.at('*.ndjson'),
    steps: [sort({ by: '-$id' }), enumerate({ as: 'n' })],
    outDir: shop.at('out'),
    shardSize: 50_000,
  });
  expect(['a', 'b'].map((name) => fromLines(shop.text(`out/${name}.ndjson`)).at(-1))).toMatchObject(
    [2999, 1].map((n) => ({ id: 0, properties: { n } })),
  );
  expect(shop.sh('geojson-stream unique a.ndjson --shard 1/2')).toMatchObject({ status: 2, stdout: '' });
});

describe('spilling', () => {
  const shop = workshop({ in: toLines(parcels(250_000)), 'spill/.keep': '' });

  test('to a full folder is an I/O failure that names --temp-dir', () => {
    const script = 'trap "" XFSZ; ulimit -f 1000; geojson-stream sort --spatial in --temp-dir spill | wc -c';
    expect(shop.sh(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(/in spill \(--temp-dir/) });
  });

  test('leaves nothing after a closed pipe', () => {
    expect(fromLines(output(shop, "geojson-stream sort --by '-$id' in --temp-dir spill | head -1"))).toMatchObject([
      { id: 249_999 },
    ]);
    expect(shop.list('spill')).toEqual(['.keep']);
  });

  test.skipIf(!fs.existsSync('/proc/self/fd'))('has no name even while it runs', async () => {
    const child = shop.start('sort', '--spatial', 'in', '--temp-dir', 'spill');
    await once(child.stdout, 'readable');
    const open = fs.readdirSync(`/proc/${child.pid}/fd`).map((fd) => fs.readlinkSync(`/proc/${child.pid}/fd/${fd}`));
    child.kill('SIGKILL');
    expect([open.some((name) => /spill\/.*deleted/.test(name)), shop.list('spill')]).toEqual([true, ['.keep']]);
  });
});
