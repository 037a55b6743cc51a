import { once } from 'node:events';
import { Duplex, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { compose, GeoJSONError, parse, stringify } from '../../dist/index.js';
import { bbox, explode, reproject, rewind, validate } from '../../dist/transforms.js';
import { until } from '../support/command.js';
import { collectionOf, featureOf, named, parcels, shape, spot, toLines } from '../support/data.js';

const bytesOf = (value) => Readable.from([Buffer.from(typeof value === 'string' ? value : JSON.stringify(value))]);
const collect = async (items) => {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
};
const flow = (...streams) => pipeline(...streams, collect);
const discard = () => new Writable({ objectMode: true, write: (_, __, done) => setImmediate(done) });
const each = (call) => new Transform({ objectMode: true, transform: (feature, _, done) => call(feature, done) });

function endless() {
  const source = new Readable({
    read: () => setImmediate(() => source.push(toLines(parcels(50)), void source.reads++)),
  });
  return Object.assign(source, { reads: 0 });
}

describe('parse', () => {
  test('emits the members around the features', async () => {
    const events = [];
    const parser = parse()
      .on('header', (members) => events.push(members))
      .on('footer', (members) => events.push(members));
    expect(await flow(bytesOf(collectionOf(parcels(2), { name: 'n' }, { total: 2 })), parser)).toEqual(parcels(2));
    expect(events).toEqual([{ type: 'FeatureCollection', name: 'n' }, { total: 2 }]);
  });

  test('keeps large integers as bigints, which stringify writes back', async () => {
    const text =
      '{"type":"Feature","id":-9007199254740993,"properties":{"__proto__":[9007199254740991,1e+21]},"geometry":null}\n';
    expect((await flow(bytesOf(text), parse()))[0].id).toBe(-9007199254740993n);
    expect((await flow(bytesOf(text), parse({ bigint: false })))[0].id).toBe(-9007199254740992);
    expect(await pipeline(bytesOf(text), parse(), bbox(), stringify({ format: 'ndjson' }), textOf)).toBe(text);
  });

  test('calls a function with each feature and its index', async () => {
    expect(
      await flow(
        bytesOf(parcels(4)),
        parse(({ id }, index) => (index % 2 ? `${id}` : null)),
      ),
    ).toEqual(['1', '3']);
  });

  test('reads the body of a fetch', async () => {
    expect(await flow(new Response(toLines(parcels(3))).body, parse())).toEqual(parcels(3));
  });

  test('sets a broken line aside for a listener, and otherwise fails', async () => {
    const [input, rejects] = [toLines([spot(), '{"type":', spot()]), []];
    expect(
      await flow(
        bytesOf(input),
        parse().on('reject', (reject) => rejects.push(reject)),
      ),
    ).toHaveLength(2);
    expect(rejects).toMatchObject([{ feature: 1, line: 2, text: '{"type":', findings: [{ rule: 'syntax' }] }]);
    await expect(flow(bytesOf(input), parse())).rejects.toBeInstanceOf(GeoJSONError);
  });

  test('two at once do not disturb each other', async () => {
    const [a, b] = [parcels(3000), parcels(3000).reverse()];
    expect(
      await Promise.all(
        [a, b].map((features) =>
          pipeline(
            bytesOf(features),
            parse(),
            rewind(),
            rewind({ clockwise: true }),
            stringify({ format: 'ndjson' }),
            textOf,
          ),
        ),
      ),
    ).toEqual([a, b].map(toLines));
  });
});

describe('steps', () => {
  test('values that a step does not touch come through as they were', async () => {
    const [when, tags] = [new Date(0), new Set(['a'])];
    const input = featureOf(
      shape('MultiPoint', [
        [0, 0],
        [1, 1],
      ]),
      { when, tags, big: 2n ** 70n, coordinateProperties: { times: [when, null] } },
    );
    const [first, second] = await flow(Readable.from([input]), explode({ multi: true }));
    expect(first.properties).toEqual({ ...input.properties, coordinateProperties: { times: [when] } });
    expect([
      first.properties.when === when,
      second.properties.tags === tags,
      first.properties === second.properties,
    ]).toEqual([true, true, false]);
  });

  test('findings and rejects come through compose', async () => {
    const [bad, events] = [featureOf(spot(0, 99), {}, { id: 'b' }), []];
    const steps = compose(validate(), rewind())
      .on('finding', ({ rule }) => events.push(rule))
      .on('reject', (reject) => events.push(reject));
    expect(await flow(Readable.from([...parcels(1), bad]), steps)).toHaveLength(1);
    expect(events).toMatchObject([
      'winding',
      'latitude-range',
      { feature: 1, value: bad, findings: [{ id: 'b', pointer: '/geometry/coordinates', line: null }] },
    ]);
  });

  test("a collection's crs reaches the steps and the output", async () => {
    const input = collectionOf([featureOf(spot(111319.49079327357, 0))], { crs: named('EPSG:3857') });
    expect(JSON.parse(await pipeline(bytesOf(input), parse(), validate(), stringify(), textOf))).toEqual(input);
    const output = JSON.parse(
      await pipeline(bytesOf(input), parse(), reproject(), stringify({ members: { crs: input.crs } }), textOf),
    );
    expect(output).toEqual(collectionOf([featureOf(spot(expect.closeTo(1, 9), 0))]));
  });
});

test('a step and stringify take the items of stream-json, and place a fault in the feature', async () => {
  const items = [featureOf(spot()), featureOf(shape('Point', [1]), {}, { id: 'short' })].map((value, key) => ({
    key,
    value,
  }));
  const lines = await Readable.from(items.slice(0, 1))
    .pipe(stringify({ format: 'ndjson' }))
    .toArray();
  expect(JSON.parse(lines.join(''))).toEqual(items[0].value);
  await expect(Readable.from(items).pipe(rewind()).toArray()).rejects.toMatchObject({
    id: 'short',
    pointer: '/geometry/coordinates',
  });
});

test.each(['geojson', 'ndjson', 'geojsonseq'])(
  'stringify writes a plain Feature as %s just as it writes an instance of a class',
  async (format) => {
    const geometries = [
      spot(1, 2),
      null,
      shape('polygon', [[[0, 0]]]),
      shape('Point', 'nowhere'),
      { type: 'GeometryCollection', geometries: [shape('point', [1, 2])] },
    ];
    const plain = geometries.map((geometry) => featureOf(geometry, { big: 2n ** 60n, when: new Date(0) }));
    plain.push({ ...plain[0], type: 'feature' });
    const write = (features) => pipeline(Readable.from(features), stringify({ format }), textOf);
    const text = await write(plain);
    expect(text).toBe(await write(plain.map((feature) => Object.assign(new (class {})(), feature))));
    expect(text).not.toMatch(/"(polygon|point|feature)"/);
    await expect(write([...plain, featureOf(null, { n: Number.NaN })])).rejects.toMatchObject({ feature: 6 });
  },
);

test('stringify writes members, late ones too, and a fresh box', async () => {
  const members = { bbox: [9, 9, 9, 9] };
  const parser = parse()
    .on('header', (early) => Object.assign(members, early))
    .on('footer', (late) => Object.assign(members, late));
  const input = collectionOf([featureOf(spot())], { name: 'n' }, { total: 1 });
  expect(JSON.parse(await pipeline(bytesOf(input), parser, stringify({ members }), textOf))).toEqual({
    ...input,
    bbox: [1, 2, 1, 2],
  });
  expect(JSON.parse(await pipeline(Readable.from([]), stringify({ bbox: true }), textOf))).toEqual(collectionOf([]));
  await expect(pipeline(Readable.from([featureOf(null, { n: Number.NaN })]), stringify(), textOf)).rejects.toThrow(
    /NaN is not JSON/,
  );
});

describe('a pipeline', () => {
  test('reads no faster than its end takes', async () => {
    const [source, end] = [endless(), new PassThrough()];
    const done = pipeline(source, parse(), compose(rewind(), bbox()), stringify(), end).catch((error) => error);
    await once(end, 'readable');
    await sleep(500);
    const { reads } = source;
    expect(reads).toBeLessThan(100);
    end.resume();
    await until(() => source.reads > reads + 100);
    end.destroy();
    expect((await done).code).toBe('ERR_STREAM_PREMATURE_CLOSE');
  });

  test.each([0, 1, 2, 3, 4, 5, 6])(
    'that fails at stream %i ends them all, and reports that error once',
    async (index) => {
      const inner = [rewind(), each((feature, done) => done(null, feature)), bbox()];
      const [source, parser, composed, writer, end] = [endless(), parse(), compose(...inner), stringify(), discard()];
      const all = [source, parser, ...inner, writer, end];
      const [error, reported] = [new Error('the first'), []];
      composed.on('error', (heard) => reported.push(heard));
      const done = pipeline(source, parser, composed, writer, end);
      await once(writer, 'data');
      all[index].destroy(error);
      await expect(done).rejects.toBe(error);
      await until(() => all.every(({ destroyed }) => destroyed));
      await sleep(20);
      expect(reported).toEqual([error]);
    },
  );

  test.each([0, 1, 2])('whose composed part %i closes early fails, and does not hang', async (index) => {
    const inner = [rewind(), new PassThrough({ objectMode: true }), bbox()];
    const source = endless();
    const done = pipeline(source, parse(), compose(...inner), discard());
    await once(inner[2], 'data');
    inner[index].destroy();
    await expect(done).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
    await until(() => [source, ...inner].every(({ destroyed }) => destroyed));
  });

  test.each([0, 1, 2])('whose composed part %i ends its output early succeeds', async (index) => {
    const firstThree = async function* (features) {
      for await (const feature of features) {
        yield feature;
        if (feature.id === 2) return;
      }
    };
    const inner = [rewind(), bbox()].toSpliced(index, 0, Duplex.from(firstThree));
    const source = Readable.from(parcels(3000).map((parcel) => toLines([parcel])));
    expect((await flow(source, compose(parse(), ...inner))).map(({ id }) => id)).toEqual([0, 1, 2]);
  });

  test('that ends in a composed writer waits for it', async () => {
    const end = discard();
    await pipeline(bytesOf(parcels(50)), compose(parse(), rewind(), end));
    expect(end.writableFinished).toBe(true);
  });

  test('gives the error of bad data from the last feature of a nested compose', async () => {
    const steps = compose(parse(), compose(rewind(), validate()), stringify());
    await expect(pipeline(bytesOf([spot(), spot(0, 99)]), steps, textOf)).rejects.toMatchObject({
      name: 'GeoJSONError',
      rule: 'latitude-range',
      feature: 1,
    });
  });

  test('that a loop leaves is torn down', async () => {
    const inner = [parse(), rewind()];
    const source = endless();
    for await (const feature of source.pipe(compose(...inner))) if (feature.id === 3) break;
    await until(() => inner.every(({ destroyed }) => destroyed));
    expect(source.readableFlowing).toBe(false);
  });

  test('loses nothing at its end to a slow reader', async () => {
    const seen = [];
    for await (const { id } of bytesOf(parcels(100)).pipe(compose(parse(), rewind(), bbox())))
      seen.push(await sleep(1, id));
    expect(seen).toEqual([...Array(100).keys()]);
  });
});

test('the features before an error reach a reader', async () => {
  const seen = [];
  const reading = async () => {
    for await (const { id } of bytesOf(`${toLines(parcels(40))}{bad\n`).pipe(parse())) seen.push(await sleep(1, id));
  };
  await expect(reading()).rejects.toMatchObject({ feature: 40 });
  expect(seen).toHaveLength(40);
});

test('members from the header do not label reprojected copies with the old crs', async () => {
  const [input, members] = [collectionOf([featureOf(spot(0, 0))], { crs: named('EPSG:3857') }), {}];
  const parser = parse((feature) => ({ ...feature })).on('header', (header) => Object.assign(members, header));
  const copy = each((feature, done) => done(null, { ...feature }));
  expect(JSON.parse(await pipeline(bytesOf(input), parser, reproject(), copy, stringify({ members }), textOf))).toEqual(
    collectionOf(input.features),
  );
});

test('an instance of a class gives its members by getters or toJSON, and bytes are refused', async () => {
  const [parcel] = parcels(1);
  const instances = [Object.create(parcel), Object.create({ toJSON: () => parcel })];
  const [expected] = await flow(Readable.from([parcel]), rewind());
  expect(await flow(Readable.from(instances), rewind())).toEqual([expected, expected]);
  await expect(flow(bytesOf(parcel), rewind())).rejects.toThrow(/Put parse\(\) before it/);
});
