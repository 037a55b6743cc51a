// The package as users get it: packed or from git, and installed in an empty folder. This needs the npm registry.
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import * as transforms from '../dist/transforms.js';
import { ROOT, workshop } from './support/command.js';
import { parcels, toLines } from './support/data.js';

const CONSUMER = `import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Feature, Geometry } from 'geojson';
import { compose, defineTransform, GeoJSONError, parse, run, stringify } from 'geojson-stream-toolkit';
import type { FeatureStream, FileReport, Finding, ParseOptions, Path, Reject, RunOptions, StreamFeature, StringifyOptions, Summary } from 'geojson-stream-toolkit';
import { clip, intersects, precision, simplify, rewind, slice, validate } from 'geojson-stream-toolkit/transforms';

export type Kept = [FeatureStream, FileReport, Finding, ParseOptions, Path, Reject, RunOptions, StreamFeature, StringifyOptions, Summary];
type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

const tag = defineTransform({
  name: 'tag',
  options: { kind: { type: 'string', choices: ['a', 'b'], describe: '' }, gap: { type: 'duration', positional: true, describe: '' } },
  create: ({ kind, gap }) => (feature, emit) => {
    true satisfies Equal<[typeof kind, typeof gap], ['a' | 'b' | undefined, number]>;
    feature.editPaths((path) => path.reversed());
    emit(feature);
  },
});
await pipeline(createReadStream('in'), parse(), compose(validate({ profile: 'oracle-nosql' }), slice({ since: new Date() })), stringify(), process.stdout);
for await (const feature of createReadStream('in').pipe(parse())) true satisfies Equal<typeof feature, Feature<Geometry | null>>;
await run({ input: ['in'], steps: [tag({ gap: '5m' }), (feature) => feature], format: 'ndjson', onFinding: ({ line }) => line }).catch((error) => error instanceof GeoJSONError && error.pointer);
for await (const feature of rewind().on('finding', ({ line }) => line?.toFixed())) true satisfies Equal<typeof feature, Feature<Geometry | null>>;
compose(parse(), rewind(), stringify());
await run({ input: 'in.csv', steps: [async (feature) => feature], concurrency: 4, format: 'parquet', columns: ['n:integer'], tempDir: '.' });
compose(intersects({ box: [0, 0, 1, 1] }), clip({ file: 'city.geojson' }), simplify({ tolerance: 1 }), simplify({ tolerance: '5m' }));
// @ts-expect-error
stringify({ format: 'parquet' });
// @ts-expect-error
rewind({ clockwize: true });
// @ts-expect-error
validate({ profile: 'postgis' });
// @ts-expect-error
precision();
`;

const LOADS = `const library = require('geojson-stream-toolkit');
const { rewind } = require('geojson-stream-toolkit/transforms');
import('geojson-stream-toolkit/transforms').then(async (imported) => {
  const { written } = await library.run({ input: 'in', steps: [rewind()], output: 'out' });
  console.log(written, imported.rewind === rewind, (await import('geojson-stream-toolkit')).run === library.run);
});`;

/** The main thread waits until a worker has loaded this, which it does only if the installed worker starts. */
const IN_WORKER = `import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';
if (!isMainThread) fs.writeFileSync('worker-started', '');
export default (feature) => {
  if (feature.id % 1000 === 0 && !fs.existsSync('worker-started')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  return feature;
};`;

const succeeds = (shop, script) => {
  const { status, stdout, stderr } = shop.sh(script);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
};

test('the exports are these', () => {
  expect(Object.keys(library).sort().join(' ')).toBe('GeoJSONError compose defineTransform parse run stringify');
  expect(Object.keys(transforms).sort().join(' ')).toBe(
    'bbox cat centroid clip cutAntimeridian enumerate explode filter flatten intersects join makeValid map multi precision rename repair reproject rewind select set simplify slice sort stripAltitude swapAxes unique validate',
  );
});

describe('the package', () => {
  const source = workshop();

  // A copy is packed, since packing builds again and the other tests are using this build.
  beforeAll(() => {
    succeeds(
      source,
      `mkdir copy && tar -C '${ROOT}' --exclude=node_modules --exclude=./dist --exclude=./.git -c . | tar -C copy -x && cd copy &&
      git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm copy &&
      ln -s '${ROOT}node_modules' . && npm pack --silent --pack-destination .. && mv ../*.tgz ../package.tgz`,
    );
  });

  test('holds only what users need, and publint and attw find no fault in it', () => {
    const files = succeeds(source, 'tar -tzf package.tgz').trim().split('\n');
    expect(
      files.filter((name) => !/^package\/(dist\/.*\.(js|d\.ts|wasm)|package\.json|README\.md|LICENSE)$/.test(name)),
    ).toEqual([]);
    succeeds(
      source,
      `'${ROOT}node_modules/.bin/publint' run package.tgz --strict && '${ROOT}node_modules/.bin/attw' package.tgz --profile esm-only`,
    );
  });

  test.each([
    ['a tarball', () => source.at('package.tgz')],
    ['a git URL', () => `git+file://${source.at('copy')}`],
    ['a fresh clone', () => succeeds(source, 'git clone -q copy clone; echo -n "$PWD/clone"')],
  ])('installs from %s', { timeout: 600_000 }, (kind, address) => {
    const shop = workshop({
      'package.json': { private: true },
      in: toLines(parcels(40_000)),
      'consumer.mts': CONSUMER,
      'loads.cjs': LOADS,
      'step.mjs': IN_WORKER,
    });
    succeeds(shop, `npm install --prefer-offline --no-audit --no-fund '${address()}'`);
    expect(
      succeeds(
        shop,
        'node_modules/.bin/geojson-stream map step.mjs then rewind in --threads 2 | wc -l; ls worker-started',
      ),
    ).toMatch(/^\s*40000\nworker-started\n$/);
    const tables = ['parquet', 'flatgeobuf'].map((format) => `node_modules/.bin/geojson-stream cat --to ${format}`);
    expect(succeeds(shop, `< in ${tables.join(' | ')} | node_modules/.bin/geojson-stream info`)).toMatch(/40,000/);
    expect(
      Object.entries(shop.json('package-lock.json').packages).filter(
        ([name, { hasInstallScript }]) => hasInstallScript && !/toolkit$|clone/.test(name),
      ),
    ).toEqual([]);
    expect(succeeds(shop, 'node loads.cjs')).toBe('40000 true true\n');
    // A folder is linked, so its dependencies, and its development ones too, stay in it.
    if (kind === 'a fresh clone') return;
    succeeds(
      shop,
      `'${ROOT}node_modules/.bin/tsc' --strict --noEmit --module nodenext --target es2022 --types node consumer.mts`,
    );
    expect(shop.sh('node_modules/.bin/geojson-stream worker --root . --queue redis://127.0.0.1:1').stderr).toMatch(
      /^[^\n]*npm install bullmq ioredis\n$/,
    );
  });

  test('installs globally from a git URL', { timeout: 600_000 }, () => {
    const shop = workshop({ in: toLines(parcels(2)) });
    succeeds(
      shop,
      `npm install -g --prefix "$PWD/global" --prefer-offline --no-audit --no-fund 'git+file://${source.at('copy')}'`,
    );
    expect(succeeds(shop, 'global/bin/geojson-stream make-valid in | wc -l').trim()).toBe('2');
  });
});

test.each(['esm', 'cjs'])('a bundle in %s that holds it says the way out, which works', (format) => {
  const shop = workshop({
    in: toLines(parcels(2)),
    'app.js': `import { run } from 'geojson-stream-toolkit'; import { rewind } from 'geojson-stream-toolkit/transforms';
      run({ input: 'in', steps: [rewind()] }).then(({ written }) => console.log(written));`,
  });
  const out = format === 'esm' ? 'out.mjs' : 'out.cjs';
  const bundled = (flag) =>
    shop.sh(
      `'${ROOT}node_modules/.bin/esbuild' app.js --bundle --platform=node --format=${format} --log-level=error --outfile=${out} ${flag} && node ${out}`,
    );
  succeeds(shop, `mkdir node_modules; ln -s '${ROOT}' node_modules/geojson-stream-toolkit`);
  const [flag] = /--external:[\w-]+/.exec(bundled('').stderr.split('cannot be bundled').at(-1));
  expect(bundled(flag).stdout).toBe('2\n');
});
