// Exit status 0 means that all of it was done, however a run ends.
import { once } from 'node:events';
import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ROOT, until, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, parcels, shape, spot, toLines } from '../support/data.js';

const [good, bad] = [featureOf(spot()), featureOf(spot(0, 99))];
const times = (count, feature) => Array(count).fill(feature);
/** The status of the first command of a pipe. */
// biome-ignore lint/suspicious/noTemplateCurlyInString: this is bash.
const FIRST_STATUS = 'exit ${PIPESTATUS[0]}';

describe('a closed pipe', () => {
  test('never hides the verdict of check, nor a rejects file that was cut short', () => {
    const shop = workshop();
    const reader = fc.constantFrom('true', 'head -c 1', 'head -n 2000');
    fc.assert(
      fc.property(fc.nat(30_000), fc.integer({ min: 5000, max: 9000 }), reader, (warned, wrong, reads) => {
        shop.write('in', toLines([...parcels(warned), ...times(wrong, bad)]));
        expect(shop.sh(`geojson-stream check in | ${reads}; ${FIRST_STATUS}`).status).toBe(1);
        const { status, stderr } = shop.sh(
          `geojson-stream validate -q in -o out --rejects - | ${reads}; ${FIRST_STATUS}`,
        );
        expect([status, stderr, shop.list()]).toEqual([2, expect.stringMatching(/reader has gone/), ['in']]);
      }),
      { numRuns: 6 },
    );
  });

  test('does not hide an error in the features that were being written', () => {
    const shop = workshop({ in: toLines([...times(2000, good), bad]) });
    expect(shop.sh(`geojson-stream validate in | true; ${FIRST_STATUS}`).status).toBe(1);
  });

  test('on the output still leaves the rejects and the summary so far', () => {
    const shop = workshop({ in: toLines([bad, ...times(100_000, good)]) });
    expect(shop.sh('geojson-stream validate -q in --rejects bad --summary sum | head -n 1')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect([fromLines(shop.text('bad')).length, shop.json('sum').rejected, shop.json('sum').read < 100_000]).toEqual([
      1,
      1,
      true,
    ]);
  });
});

test.each([
  ['its first feature is bad', collectionOf([bad]), 'validate in'],
  ['its features are held back for a box', collectionOf([good, 5], { bbox: [1, 2, 1, 2] }), 'cat in'],
  ['its members are broken', '{"type":"FeatureCollection","name":x,"features":[]}', 'cat in'],
  ['its input is an error page', '<html>503</html>', 'validate in'],
  ['its input is cut off early', '{"type":"FeatureCol', 'cat in'],
  ['its input is missing', '', 'cat missing.geojson'],
  ['it converts lines', toLines([bad]), 'validate in --to geojson'],
])('a run that fails as %s does not let the next in the pipe succeed', (_, input, words) => {
  const shop = workshop({ in: input, 'keep.geojson': 'old' });
  const { status } = shop.sh(`set +o pipefail; geojson-stream ${words} | geojson-stream bbox -o keep.geojson`);
  expect([status, shop.text('keep.geojson')]).toEqual([1, 'old']);
});

test.each(['in', 'small in', '< in', 'in --out-dir o'])('an input that shrinks is a failure: %s', (words) => {
  const line = toLines([good]);
  const step = `import fs from 'node:fs'; export default (f) => (fs.truncateSync('in', ${5 * line.length}), f);`;
  const shop = workshop({ in: line.repeat(400_000), small: line.repeat(200_000), 'step.mjs': step });
  const { status, stderr } = shop.sh(`geojson-stream map step.mjs ${words} > out`);
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(/shorter than when the run began/)]);
});

describe('a module', () => {
  test.each([
    'export default () => process.exit(0);',
    'process.exit(0);',
    'await new Promise(() => {});',
    'export default (f) => { queueMicrotask(() => process.exit(0)); return f; };',
    'export default (f) => { Promise.reject(new Error("late")); return f; };',
    // Only the main thread may change its folder, so this one runs there.
    'process.chdir("."); export default () => process.exit(0);',
  ])('that ends its process is a failure: %s', (step) => {
    const shop = workshop({ in: toLines(parcels(30_000)), 'step.mjs': step });
    const { status, stderr } = shop.sh('geojson-stream map step.mjs in -o out');
    expect([status, stderr, shop.list()]).toEqual([2, expect.stringMatching(/exited|late/), ['in', 'step.mjs']]);
  });

  test('that exits fails a program that calls run(), too', () => {
    const main = `import { run } from '${ROOT}dist/index.js'; await run({ input: 'in', steps: [() => process.exit(0)], output: 'out' });`;
    const shop = workshop({ in: good, 'main.mjs': main });
    expect([shop.sh('node main.mjs').status, shop.list()]).toEqual([2, ['in', 'main.mjs']]);
  });

  test('loses no line that it logs, hears of the exit, and cannot keep the run alive', () => {
    const step = `let count = 0; setInterval(() => {}, 50); process.on('exit', () => console.log('total', count));
      export default (f) => { count++; console.log('seen'); process.stderr.write('also\\n'); return f; };`;
    const shop = workshop({ in: toLines(parcels(30_000)), 'step.mjs': step });
    const { status, stderr } = shop.sh('geojson-stream map step.mjs in --threads 3 -o out');
    const total = [...stderr.matchAll(/total (\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);
    expect([status, stderr.match(/seen/g).length, stderr.match(/also/g).length, total]).toEqual([
      0, 30_000, 30_000, 30_000,
    ]);
  });
});

test.each([
  ['SIGTERM', 'map', 'loop.mjs'],
  ['SIGINT', 'map', 'loop.mjs', '--threads', '1', '--limit', '1'],
  ['SIGINT', 'filter', 'text ~= "^(a+)+$"'],
])('%s ends a step that never would: %s %s', async (signal, ...words) => {
  const shop = workshop({
    in: featureOf(null, { text: `${'a'.repeat(80)}!` }),
    'loop.mjs': 'export default () => { for (;;); };',
  });
  const child = shop.start(...words, 'in', '-o', 'out');
  await until(() => shop.list().length > 2);
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.kill(signal);
  expect([await once(child, 'exit'), shop.list()]).toEqual([
    [null, signal],
    ['in', 'loop.mjs'],
  ]);
});

test('what kill -9 leaves is removed by the next run, and only that', async () => {
  const foreign = '.geojson-stream-elsewhere-4194305-a.tmp';
  const shop = workshop({ in: good, [foreign]: '' });
  const temporaries = () => shop.list().filter((name) => name.endsWith('.tmp') && name !== foreign);
  const children = [
    shop.start('cat', '-o', 'a'),
    shop.start('cat', '-o', 'p{}', '--split-count', '1'),
    shop.start('cat', '-o', 'b'),
  ];
  await until(() => temporaries().length === 3);
  for (const child of children.slice(0, 2)) await once(child.kill('SIGKILL') && child, 'exit');
  shop.sh('geojson-stream cat in -o c');
  expect([temporaries(), fs.existsSync(shop.at(foreign))]).toEqual([
    [expect.stringContaining(`-${children[2].pid}-`)],
    true,
  ]);
  children[2].stdin.end();
  await once(children[2], 'exit');
});

describe('a record that gives more than fits in memory', () => {
  const points = (count, last = [1, 2]) => shape('MultiPoint', [...times(count - 1, [1, 2]), last]);
  const long = { text: 'x'.repeat(50_000) };
  const [small, large] = [good, featureOf(points(400), long)];
  const input = toLines([small, large, small, featureOf(points(400, [1, 99]), long), small]);
  const expected = toLines([small, ...times(400, featureOf(spot(), long)), small, small]);

  test.each(['explode --multi', 'slice --points'])('comes out whole, or not at all: %s', (step) => {
    const shop = workshop({ in: input });
    const words = `geojson-stream ${step} then validate --on-error skip -q in`;
    expect(shop.sh(words).stdout === expected).toBe(true);
    expect(shop.sh(`${words} --split-count 150 -o 'p/{}' && wc -l p/* | head -n 3 | xargs`).stdout).toBe(
      '150 p/00000 150 p/00001 103 p/00002\n',
    );
    expect(shop.sh(`cat p/* > all; ${words} --out-dir o --shard-size 1kB && cmp all o/in`).status).toBe(0);
    expect(shop.text('all') === expected).toBe(true);
  });

  test('names the temporary folder if that is missing', () => {
    expect(workshop({ in: input }).sh('TMPDIR=/nowhere geojson-stream explode --multi in')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/nowhere.*--temp-dir/),
    });
  });
});
