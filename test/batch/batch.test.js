import { once } from 'node:events';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { until, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, named, parcels, spot, toLines } from '../support/data.js';

const statusesIn = (shop) =>
  shop
    .json('report.json')
    .files.map(({ status }) => status)
    .join(' ');

describe('--out-dir', () => {
  const files = () => ({
    'raw/a.geojson': collectionOf(parcels(2)),
    'raw/x/b.json.gz': gzipSync(toLines([spot(), spot(0, 99)])),
    'raw/x/c': '{"features":[',
  });

  test('keeps paths, gathers rejects, and reports each file', () => {
    const shop = workshop(files());
    const { status, stderr } = shop.sh(
      "geojson-stream validate 'raw/**' --out-dir out --to ndjson --report report.json --rejects bad",
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining('3 files: 2 done, 0 skipped, 1 failed')]);
    expect(shop.json('report.json').files).toEqual([
      { input: 'raw/a.geojson', output: 'out/a.ndjson', status: 'done', read: 2, written: 2, rejected: 0, error: null },
      {
        input: 'raw/x/b.json.gz',
        output: 'out/x/b.ndjson.gz',
        status: 'done',
        read: 2,
        written: 1,
        rejected: 1,
        error: null,
      },
      {
        input: 'raw/x/c',
        output: 'out/x/c.ndjson',
        status: 'failed',
        read: 0,
        written: 0,
        rejected: 0,
        error: expect.stringMatching(/^raw\/x\/c:1:14: /),
      },
    ]);
    expect([shop.list('out/x'), shop.json('bad').file]).toEqual([['b.ndjson.gz'], 'raw/x/b.json.gz']);
  });

  test('--resume redoes a file only if its input, its steps, their module or its output changed', () => {
    const shop = workshop({ ...files(), 'step.mjs': 'export default (f) => f;' });
    const again = (before, words = '') => {
      shop.sh(
        `${before}; geojson-stream validate then map step.mjs ${words} raw/a.geojson raw/x/b.json.gz --out-dir out --resume --report report.json --rejects bad`,
      );
      expect(fromLines(shop.text('bad'))).toHaveLength(1);
      return statusesIn(shop);
    };
    expect(again('true')).toBe('done done');
    expect(again('rm bad', '--threads 1')).toBe('skipped skipped');
    expect(again('touch raw/a.geojson')).toBe('done skipped');
    expect(again('echo >> out/x/b.json.gz')).toBe('skipped done');
    expect(again('echo // >> step.mjs')).toBe('done done');
    expect(again('true', 'then bbox')).toBe('done done');
  });

  test('--resume notices another input of the same size and time, but not a move of the whole', () => {
    const shop = workshop({ 'p/jan/d.ndjson': spot(1, 1), 'p/feb/d.ndjson': spot(2, 2) });
    const words = 'geojson-stream cat d.ndjson --out-dir ../out --resume --report ../../report.json';
    shop.sh(`touch -d 2024-01-01 p/*/d.ndjson; for month in jan feb; do (cd p/$month; ${words}); done`);
    expect([statusesIn(shop), shop.json('p/out/d.ndjson')]).toEqual(['done', spot(2, 2)]);
    shop.sh(`mv p q; cd q/feb; ${words}`);
    expect(statusesIn(shop)).toBe('skipped');
  });

  test.each([
    ['raw/a.geojson raw/a.json --to ndjson --out-dir out', /would also be the output of "raw\/a.geojson"/],
    ["'raw/*.json' --out-dir raw", /would overwrite the input/],
    ['raw/a.json --out-dir link', /would overwrite the input/],
    ['raw/a.json missing.json --out-dir out', /cannot read missing.json/],
    ['- --out-dir out', /must be files/],
  ])('%s is refused before any work', (words, message) => {
    const shop = workshop({ 'raw/a.geojson': spot(), 'raw/a.json': spot() });
    expect(shop.sh(`ln -s raw link; geojson-stream cat ${words}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect([shop.list(), shop.list('raw')]).toEqual([
      ['link', 'raw'],
      ['a.geojson', 'a.json'],
    ]);
  });

  test('many small files, in shares that do not overlap', () => {
    const shop = workshop(
      Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`raw/${i}.json`, toLines(parcels(i % 90))])),
    );
    const counts = [1, 2, 3].map((share) => {
      shop.sh(`ulimit -n 200; geojson-stream cat 'raw/*' --out-dir out --shard ${share}/3 --report report.json`);
      return shop.json('report.json').files.length;
    });
    expect([
      Math.min(...counts) > 50,
      counts.reduce((a, b) => a + b),
      shop.sh('diff -r -x .geojson-stream raw out').status,
    ]).toEqual([true, 300, 0]);
  });
});

describe('a job file', () => {
  test('has paths relative to itself, and yields to the command line', () => {
    const job = {
      version: 1,
      inputs: '*.geojson',
      steps: [{ map: 'tag.mjs' }, { precision: 0 }, { bbox: null }],
      outDir: 'out',
      format: 'geojson',
      report: 'report.json',
    };
    const shop = workshop({
      'j [1]/job.json': job,
      'j [1]/a.geojson': spot(1.4, 2),
      'j [1]/tag.mjs': 'export default (f) => ({ ...f, id: 1 });',
    });
    expect(shop.sh("geojson-stream batch 'j [1]/job.json' --to ndjson").stderr).toBe('');
    expect([shop.json('j [1]/out/a.ndjson'), shop.json('j [1]/report.json').files.length]).toEqual([
      featureOf(spot(), {}, { id: 1, bbox: [1, 2, 1, 2] }),
      1,
    ]);
  });

  const good = 'version: 1\ninputs: [a.json]\noutDir: out\n';
  test.each([
    ['inputs: [a.json]', /has no version/],
    ['version: 2', /version 2\n {2}Upgrade/],
    [`${good}steps: [rewind, bbx]`, /Did you mean bbox/],
    [`${good}steps: [{strip-altitude: {keep-as: z}}]`, /Did you mean keepAs/],
    [`${good}steps: [{filter: "a >"}]`, /a >/],
    [`${good}steps: []\nonerror: skip`, /Did you mean onError/],
    [`${good}steps: [rewind`, /line 4/],
  ])('%j is refused before any work', (job, message) => {
    const shop = workshop({ 'job.yaml': job, 'a.json': spot() });
    const { status, stderr } = shop.sh('geojson-stream batch job.yaml');
    expect([status, stderr, shop.list()]).toEqual([2, expect.stringMatching(message), ['a.json', 'job.yaml']]);
    expect(stderr).toMatch(/^geojson-stream: job.yaml: /);
  });
});

describe('shards', () => {
  const texts = parcels(3000).map((parcel, i) =>
    JSON.stringify(parcel).replace(i % 700 === 5 ? '"zone":' : '', i % 700 === 5 ? '"zone":+' : ''),
  );
  const crs = JSON.stringify(named('EPSG:3857'));
  const inputs = {
    'one line, with members on both sides': `\ufeff{"type":"FeatureCollection","bbox":[0,0,0,0],"features":[${texts}],"crs":${crs},"n":1}`,
    'lines, some of them cut': toLines(texts.map((text, i) => (i % 300 === 9 ? text.slice(0, 50) : text))),
    'an array of collections': `[${[0, 1000, 2000].map((i) => `{"type":"FeatureCollection","features":[\n${texts.slice(i, i + 1000).join(',\n')}]}`)}]`,
    'a collection that is cut off': `{"features":[${texts}`,
  };

  describe.each(Object.keys(inputs))('of %s', (name) => {
    test.each(['validate then reproject then bbox --rejects', 'rewind --summary'])(
      'give the bytes, rejects and errors of a single run: %s',
      (words) => {
        const shop = workshop({ in: inputs[name] });
        const single = shop.sh(`geojson-stream ${words} side-1 in -o single`);
        const sharded = shop.sh(`geojson-stream ${words} side-2 in --out-dir out --shard-size 30kB`);
        const errorsIn = ({ status, stderr }) => [status, stderr.match(/^in:.*/gm)];
        expect(errorsIn(sharded)).toEqual(errorsIn(single));
        if (single.status === 0) expect(shop.sh('cmp single out/in && cmp side-1 side-2')).toMatchObject({ status: 0 });
        else expect(shop.list('out')).toEqual(['.geojson-stream']);
      },
    );
  });

  test.each(Object.keys(inputs).slice(0, 3))('K of N for %s add up to the whole', (name) => {
    const shop = workshop({ in: inputs[name], 'more.gz': gzipSync(inputs[name]) });
    const words = 'geojson-stream reproject in more.gz in --from-crs 3857 --to ndjson';
    const script = `${words} --rejects bad > whole; for k in 1 2 3 4 5; do ${words} --shard $k/5 --rejects bad-$k > part-$k; done
      cat part-* | cmp - whole && cat bad-* | cmp - bad && find part-* -empty`;
    expect(shop.sh(script)).toMatchObject({ status: 0, stdout: '' });
  });

  test('count each byte once', () => {
    const shop = workshop({ in: collectionOf(parcels(3000)) });
    shop.sh('geojson-stream cat in --out-dir out --shard-size 30kB --summary summary.json');
    expect(shop.json('summary.json').bytes).toBe(fs.statSync(shop.at('in')).size);
  });

  test('after kill -9, --resume keeps the finished ones and gives the same bytes', async () => {
    const step =
      "import fs from 'node:fs'; export default (f) => { if (f.id % 1000 === 0) fs.appendFileSync('seen', '.'); return f; };";
    const shop = workshop({ in: collectionOf(parcels(60_000)), 'step.mjs': step });
    const words = 'map step.mjs then bbox in --out-dir out --shard-size 500kB --resume';
    const shards = () =>
      fs.existsSync(shop.at('out'))
        ? fs.readdirSync(shop.at('out'), { recursive: true }).filter((name) => name.endsWith('.shard')).length
        : 0;
    for (const count of [2, 8]) {
      const child = shop.start(...words.split(' '));
      await until(() => shards() >= count);
      child.kill('SIGKILL');
      await once(child, 'exit');
      expect(shop.list('out')).toEqual(['.geojson-stream']);
    }
    expect(shop.sh(`rm seen; geojson-stream ${words} && geojson-stream bbox in | cmp - out/in`).status).toBe(0);
    expect([shop.text('seen').length < 45, shop.list('out/.geojson-stream').length]).toEqual([true, 1]);
  });
});
