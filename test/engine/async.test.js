// Functions that return promises.
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { run } from '../../dist/index.js';
import { explode, map, set, sort } from '../../dist/transforms.js';
import { until, workshop } from '../support/command.js';
import {
  attempt,
  featureOf,
  featuresThrough,
  fromLines,
  parcels,
  shape,
  spot,
  through,
  toLines,
} from '../support/data.js';
import { output } from '../support/readers.js';

const numbered = (count) =>
  toLines(
    Array.from({ length: count }, (_, id) => `{"type":"Feature","id":${id},"properties":{"x":1.0},"geometry":null}`),
  );
const idsOf = (features) => features.map(({ id }) => id);

/** A function whose later calls end sooner, and its count of calls. */
function service() {
  const calls = { made: 0, open: 0, most: 0 };
  const call = async (feature) => {
    calls.made++;
    calls.most = Math.max(calls.most, ++calls.open);
    await sleep(5 - (feature.id % 5));
    calls.open--;
    return feature;
  };
  return [call, calls];
}

test.each([
  ['is async', (call) => call],
  ['only returns a promise', (call) => (feature) => call(feature)],
  [
    'returns one now and then',
    (call) => (feature) => (feature.id < 3 || feature.id % 7 === 0 ? feature : call(feature)),
  ],
])('a function that %s keeps order and text, within its bound', async (_, wrap) => {
  const [call, calls] = service();
  expect(await through(numbered(100), [wrap(call)], { concurrency: 5, chunkSize: 1000 })).toBe(numbered(100));
  expect(calls.most).toBe(5);
});

test('two of them, with other steps and a stage between, call each feature once', async () => {
  const [[first, a], [second, b]] = [service(), service()];
  const twice = async (feature) =>
    feature.id === 1 ? null : [await first(feature), { ...feature, id: feature.id + 10 }];
  const features = await featuresThrough(numbered(3), [
    twice,
    set({ expression: 'y = x' }),
    second,
    sort({ by: '-$id' }),
    (feature) => second(feature),
  ]);
  expect([idsOf(features), a.made, b.made]).toEqual([[12, 10, 2, 0], 2, 8]);
});

test('a rejection is an error for its feature, in its place among the others', async () => {
  const shop = workshop();
  const cause = new Error('no such place');
  const steps = [
    set({ expression: 'x = x * 2' }),
    async (feature) => (feature.id === 1 ? Promise.reject(cause) : feature),
  ];
  const input = `${numbered(3)}{"broken\n`;
  const { findings, summary } = await attempt(input, steps, { rejects: shop.at('bad') });
  expect(findings).toMatchObject([{ line: 2, id: 1, rule: 'transform', cause }, { line: 4 }]);
  expect([summary.written, summary.rejected, fromLines(shop.text('bad'))[0].text]).toEqual([
    2,
    2,
    numbered(2).split('\n')[1],
  ]);
  const { error, text } = await attempt(input, steps);
  expect([error.line, idsOf(fromLines(text))]).toEqual([2, [0]]);
});

test('a record that fails before the wait is not called at all', async () => {
  const [call, calls] = service();
  const input = toLines([
    featureOf(
      shape('MultiPoint', [
        [1, 1],
        [0, 0],
      ]),
      {},
      { id: 0 },
    ),
    featureOf(spot(), {}, { id: 1 }),
  ]);
  const steps = [explode({ multi: true }), set({ expression: 'a = 1 / $x' }), call];
  expect([idsOf(await featuresThrough(input, steps, { onError: 'skip' })), calls.made]).toEqual([[1], 1]);
});

test('no more calls are made than a failure or a limit needs', async () => {
  const [call, calls] = service();
  await attempt(numbered(20_000), [
    async (feature) => (feature.id === 3 ? Promise.reject(new Error('no')) : call(feature)),
  ]);
  await sleep(50);
  expect(calls.made).toBeLessThan(100);
  calls.made = 0;
  const odd = async (feature) => ((await call(feature)).id % 2 ? feature : null);
  expect([idsOf(await featuresThrough(`${numbered(100)}{"broken`, [odd], { limit: 3 })), calls.made]).toEqual([
    [1, 3, 5],
    6,
  ]);
});

test('calls stop while the output is not read', async () => {
  const [controller, count] = [new AbortController(), 300_000];
  let [made, isStalled] = [0, false];
  const stalled = new Writable({ write: () => (isStalled = true) });
  const steps = [async (feature) => made++ >= 0 && feature];
  const running = run({
    input: Readable.from([numbered(count)]),
    steps,
    output: stalled,
    threads: 1,
    signal: controller.signal,
  });
  await until(() => isStalled);
  for (let before = -1; before < made; await sleep(300)) before = made;
  controller.abort();
  await expect(running).rejects.toThrow();
  expect(made).toBeLessThan(count / 3);
});

test('the bound holds over all threads', () => {
  const module = `import fs from 'node:fs'; import { threadId } from 'node:worker_threads';
    export default (feature) => feature.id % 200 ? Promise.resolve(feature) : (async () => {
      fs.writeFileSync('open/' + feature.id, '');
      await new Promise((done) => setTimeout(done, 10));
      feature.properties = { open: fs.readdirSync('open').length - 1, threadId };
      fs.rmSync('open/' + feature.id);
      return feature;
    })();`;
  const shop = workshop({ in: toLines(parcels(60_000)), 'step.mjs': module, 'open/.keep': '' });
  const features = fromLines(output(shop, 'geojson-stream map step.mjs --concurrency 2 in --threads 3'));
  const slow = features.filter(({ id }) => id % 200 === 0).map(({ properties }) => properties);
  expect(features.every(({ id }, i) => id === i) && features.length).toBe(60_000);
  expect([Math.max(...slow.map(({ open }) => open)), new Set(slow.map(({ threadId }) => threadId)).size > 1]).toEqual([
    2,
    true,
  ]);
});

describe('as a stream', () => {
  const shop = workshop({ 'step.mjs': 'export default (feature) => globalThis.service(feature);' });
  const stream = (options) => map({ module: shop.at('step.mjs'), concurrency: 4, ...options });

  test('it keeps the order and the bound, and rejects', async () => {
    const [call, calls] = service();
    globalThis.service = async (feature) =>
      (await call(feature)).id === 7 ? Promise.reject(new Error('no')) : feature;
    const rejected = [];
    const features = await Readable.from(fromLines(numbered(60)))
      .pipe(stream().on('reject', ({ value }) => rejected.push(value.id)))
      .toArray();
    expect([idsOf(features), rejected, calls.most]).toEqual([[...Array(60).keys()].filter((id) => id !== 7), [7], 4]);
    await expect(pipeline(fromLines(numbered(60)), stream(), (all) => all.toArray())).rejects.toThrow(/feature 7/);
  });

  test('it waits for its reader', async () => {
    const [call, calls] = service();
    globalThis.service = call;
    const step = Readable.from(fromLines(numbered(300))).pipe(stream());
    for (let before = -1; before < calls.made || !before; await sleep(100)) before = calls.made;
    expect(calls.made).toBeLessThan(100);
    expect(await step.toArray()).toHaveLength(300);
  });
});

test.each([
  ['a value', (feature) => ({ ...feature, properties: { n: Promise.resolve(1) } }), /needs an await/],
  ['each of a list', (feature) => [Promise.resolve(feature)], /still to come/],
])('a promise for %s is an error', async (_, step, message) => {
  expect((await attempt(parcels(1)[0], [step])).error.message).toMatch(message);
});
