// run(), and users' own steps.
import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { compose, defineTransform, run } from '../../dist/index.js';
import { bbox, map, rewind } from '../../dist/transforms.js';
import { ROOT, workshop } from '../support/command.js';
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

const LIBRARY = pathToFileURL(`${ROOT}dist/index.js`).href;
const many = toLines(parcels(60_000));

/** Marks each feature with its thread. The main thread dawdles, so that a worker surely gets a share. */
const THREAD_STEP = `import { threadId } from 'node:worker_threads';
import { defineTransform, run } from '${LIBRARY}';
const step = defineTransform({
  module: import.meta.url,
  name: 'thread',
  options: { as: { type: 'string', describe: 'The property' } },
  create: ({ as = 'thread' }) => (feature, emit) => {
    if (threadId === 0 && feature.id % 2000 === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    if (feature.id >= Number(process.env.FAIL_FROM) && threadId > 0) explodeOn(feature);
    feature.setProperty(as, Math.sign(threadId));
    emit(feature);
  },
});
function explodeOn() { throw new RangeError('too big'); }
export default step;
`;
const threadsIn = (text, name = 'thread') =>
  [...new Set(fromLines(text).map(({ properties }) => properties[name]))].sort();

test('it takes paths, globs, streams and composed steps', async () => {
  const shop = workshop({ 'a.json': spot(), 'b.json': spot(3, 4) });
  const progress = [];
  const input = [shop.at('*.json'), new Response(JSON.stringify(spot(5, 6))).body];
  const summary = await run({
    input,
    steps: [compose(rewind(), bbox())],
    output: shop.at('out.geojson'),
    onProgress: ({ read }) => progress.push(read),
  });
  expect([summary, shop.json('out.geojson').bbox, progress[0]]).toMatchObject([
    { read: 3, written: 3, rejected: 0, dropped: 0 },
    [1, 2, 5, 6],
    1,
  ]);
});

test.each([
  [{ input: undefined }, /needs an input/],
  [{ to: 'ndjson' }, /no option "to"/],
  [{ onErorr: 'skip' }, /Did you mean onError/],
  [{ steps: [new PassThrough()] }, /between parse\(\) and stringify\(\)/],
  [{ steps: [defineTransform({ name: 'slow', create: () => async () => {} })()] }, /is async/],
  [{ concurrency: 0 }, /at least 1/],
])('%j is refused', async (options, message) => {
  expect((await attempt(spot(), [], options)).error).toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});

test('an abort rejects with its reason while the input is silent, and leaves nothing', async () => {
  const [shop, input, controller] = [workshop(), new PassThrough(), new AbortController()];
  input.write(many);
  const done = run({
    input,
    steps: [rewind()],
    output: shop.at('out.json'),
    signal: controller.signal,
    onProgress: () => setTimeout(() => controller.abort('enough'), 300),
  });
  await expect(done).rejects.toBe('enough');
  expect([shop.list(), input.destroyed]).toEqual([[], true]);
});

test("a stream's own error reaches the caller", async () => {
  const error = new Error('connection lost');
  for (const side of ['input', 'output']) {
    const streams = { input: new PassThrough(), output: new PassThrough() };
    streams.input.write(many);
    await expect(run({ ...streams, onProgress: () => streams[side].destroy(error) }), side).rejects.toBe(error);
  }
});

test.skipIf(!fs.existsSync('/proc/self/fd'))(
  'it leaves no file or thread open, prints nothing, and lets the program end',
  () => {
    const program = `import fs from 'node:fs';
    import { run } from '${LIBRARY}';
    import { rewind } from '${new URL('transforms.js', LIBRARY)}';
    const open = () => ['fd', 'task'].map((list) => fs.readdirSync('/proc/self/' + list).length).join();
    const go = (input, more) => run({ input, steps: [rewind()], output: 'out.gz', threads: 3, ...more }).then(() => 'done', (error) => error.name);
    await go('good');
    const before = open();
    const results = [await go('good'), await go('bad'), await go('good', { limit: 1 }), await go('good', { signal: AbortSignal.timeout(30) })];
    fs.writeFileSync('result', JSON.stringify([results, open() === before]));`;
    const shop = workshop({ 'main.mjs': program, good: many, bad: `${many}oops\n${many}` });
    expect(shop.sh('node main.mjs')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(shop.json('result')).toEqual([['done', 'GeoJSONError', 'done', 'TimeoutError'], true]);
  },
);

describe("a user's step", () => {
  const shopWith = (more) => workshop({ 'step.mjs': THREAD_STEP, in: many, ...more });

  test('runs in workers from map, and from run() with its options', () => {
    const shop = shopWith({
      'main.mjs': `import { run } from '${LIBRARY}'; import step from './step.mjs'; await run({ input: 'in', steps: [step({ as: 't' })], output: 'out', threads: 2 });`,
    });
    expect(threadsIn(shop.sh('geojson-stream map step.mjs in --threads 2').stdout)).toEqual([1]);
    const { stdout, stderr } = shop.sh('node main.mjs && cat out');
    expect([stderr, threadsIn(stdout, 't')]).toEqual(['', [0, 1]]);
  });

  test('runs on the main thread, and once, if its module is the program itself', () => {
    const shop = shopWith({
      'main.mjs': `${THREAD_STEP}console.log('started'); await run({ input: 'in', steps: [step()], output: 'out', threads: 2 });`,
    });
    expect(shop.sh('node main.mjs')).toEqual({ status: 0, stdout: 'started\n', stderr: '' });
    expect(threadsIn(shop.text('out'))).toEqual([0]);
  });

  test("names the feature and the user's own frames when it throws in a worker", () => {
    const { status, stderr } = shopWith().sh('FAIL_FROM=0 geojson-stream map step.mjs in --threads 2');
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^in:\d+:1: feature (\d+) \(id \1\): the step .* threw: too big.*\n {4}in explodeOn \(file:.*step\.mjs:14:\d+\)\n {4}in file:.*step\.mjs:9:\d+\n$/,
    );
  });

  test('as an inline function sees the features in order, and may give none or several', async () => {
    let count = 0;
    const output = await featuresThrough(many, [
      (feature) => (count++ === feature.id && feature.id % 30_000 ? null : [feature, feature]),
    ]);
    expect(output.map(({ id }) => id)).toEqual([0, 0, 30_000, 30_000]);
  });

  test('that returns nothing or throws is an error for that feature', async () => {
    const cause = new Error('no');
    expect((await attempt(spot(), [() => {}])).error.message).toMatch(/returned nothing/);
    expect(
      (
        await attempt(spot(), [
          () => {
            throw cause;
          },
        ])
      ).error,
    ).toMatchObject({ feature: 0, cause });
  });

  test('on plain objects keeps untouched text, and boxes follow what it moves', async () => {
    const shop = workshop({ 'move.mjs': 'export default (f) => { f.geometry.coordinates[1][0] = 7; return f; };' });
    const text = (x, box) =>
      `{"type":"Feature","bbox":${box},"properties":{"b":1.0,"2":1e2},"geometry":{"type":"LineString","bbox":${box},"coordinates":[[0.0,0],[${x},1.0]]}}\n`;
    expect(await through(text(1, '[0,0,1,1]'), [map({ module: shop.at('move.mjs') })])).toBe(text(7, '[0,0,7,1]'));
  });

  test('that edits paths gets its arrays carried without asking', async () => {
    const ends = defineTransform({
      name: 'ends',
      create: () => (feature, emit) => {
        feature.editPaths((path) =>
          path
            .pick([0, path.length - 1])
            .reversed()
            .moved((x, y) => [y, x]),
        );
        emit(feature);
      },
    });
    const trackOf = (line, heart) => featureOf(shape('LineString', line), { coordinateProperties: { heart } });
    expect(
      await featuresThrough(
        trackOf(
          [
            [0, 1],
            [2, 3],
            [4, 5],
          ],
          [60, 70, 80],
        ),
        [ends()],
      ),
    ).toEqual([
      trackOf(
        [
          [5, 4],
          [1, 0],
        ],
        [80, 60],
      ),
    ]);
  });
});

test('an early failure destroys the output, and an abort ends a slow set-up', async () => {
  const stuck = defineTransform({ name: 'stuck', create: () => new Promise(() => {}) });
  for (const options of [
    { input: workshop().at('none') },
    { input: new PassThrough(), steps: [stuck()], signal: AbortSignal.timeout(10) },
  ]) {
    const output = new PassThrough();
    await expect(run({ ...options, output })).rejects.toMatchObject({
      name: expect.stringMatching(/IOError|TimeoutError/),
    });
    expect(output.destroyed).toBe(true);
  }
});

test('resume never takes an inline step for unchanged', async () => {
  const shop = workshop({ 'in.json': spot() });
  for (const id of [1, 2])
    await run({
      input: shop.at('in.json'),
      steps: [(feature) => ({ ...feature, id })],
      outDir: shop.at('out'),
      resume: true,
    });
  expect(shop.json('out/in.json').id).toBe(2);
});

test('a forgotten return in editPaths is an error, and no loss', async () => {
  const careless = defineTransform({ name: 'careless', create: () => (feature) => feature.editPaths(() => {}) });
  expect((await attempt(spot(), [careless()])).error.message).toMatch(/must return a path/);
});
