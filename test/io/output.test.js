// Files appear whole or not at all, and pipes behave.

import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { until, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, parcels, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';

const many = toLines(parcels(30_000));
const point = featureOf(spot());

describe('-o', () => {
  test.each([
    ['a.GeoJSON', '{"type":"FeatureCollection"'],
    ['a.jsonl', '{"type":"Feature"'],
    ['a.geojsons', '\x1e{'],
    ['a.json', '{"type":"Point"'],
    ['new/folder/a.geojsonl', '{"type":"Feature"'],
  ])('to %s takes its format from the name, or else from the input', (name, start) => {
    const shop = workshop();
    shop.sh(`geojson-stream cat -o ${name}`, toLines([spot()]));
    expect(shop.text(name).slice(0, start.length)).toBe(start);
  });

  test('in place keeps a link and the mode of its target', () => {
    const shop = workshop({ 'real/a.json': spot() });
    shop.sh('chmod 640 real/a.json; ln -s real/a.json link.json; geojson-stream bbox link.json -o link.json');
    expect(fs.lstatSync(shop.at('link.json')).isSymbolicLink()).toBe(true);
    expect([
      fs.statSync(shop.at('real/a.json')).mode & 0o777,
      shop.json('real/a.json').bbox,
      shop.list('real'),
    ]).toEqual([0o640, [1, 2, 1, 2], ['a.json']]);
  });

  test('writes straight to a pipe', () => {
    const { stdout } = workshop({ in: point }).sh(
      'mkfifo out; cat out & geojson-stream cat in -o out; wait; test -p out && echo kept',
    );
    expect(stdout).toBe(`${toLines([point])}kept\n`);
  });

  test('gzip is the same bytes from a file and from a pipe', () => {
    const shop = workshop({ in: many });
    shop.sh('geojson-stream cat in -o a.gz --threads 1; cat in | geojson-stream cat -o b.gz');
    expect(fs.readFileSync(shop.at('a.gz')).equals(fs.readFileSync(shop.at('b.gz')))).toBe(true);
    expect(gunzipSync(fs.readFileSync(shop.at('a.gz'))).toString() === many).toBe(true);
  });

  test.each([
    ['bad data', 'echo { | geojson-stream cat in - -o out', 1, /cut off/],
    ['bad data, for new folders', 'echo { | geojson-stream cat in - -o x/y/out.gz', 1, /cut off/],
    ['bad data, for parts', "echo { | geojson-stream cat in - -o 'x/{}.json' --split-count 99", 1, /cut off/],
    [
      'no room',
      'ulimit -f 500; geojson-stream cat in -o out --rejects bad',
      2,
      /cannot write out: it is over the limit on file size/,
    ],
    ['no room for gzip', 'ulimit -f 20; geojson-stream cat in -o out.gz', 2, /cannot write out.gz/],
    [
      'a full disk for the rejects',
      'echo { | geojson-stream cat in - -o out --rejects /dev/full',
      2,
      /the disk is full/,
    ],
    ['a full disk', 'geojson-stream cat in > /dev/full', 2, /the disk is full/],
    [
      'rejects that would replace the input',
      'geojson-stream cat in -o out --rejects ./in',
      2,
      /would overwrite the input/,
    ],
    ['an output that is appended to the input', 'geojson-stream cat in >> in', 2, /redirected to the input/],
  ])('%s leaves the old files and nothing else', (_, script, status, message) => {
    const shop = workshop({ in: many, out: 'old' });
    expect(shop.sh(script)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect([shop.list(), shop.text('out'), shop.text('in') === many]).toEqual([['in', 'out'], 'old', true]);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s leaves the old file and nothing else', async (signal) => {
    const shop = workshop({ out: 'old' });
    const child = shop.start('rewind', '-o', 'out', '--rejects', 'new/bad');
    await new Promise((resolve) => child.stdin.write(many, resolve));
    expect(shop.list()).toHaveLength(3);
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect([shop.list(), shop.text('out')]).toEqual([['out'], 'old']);
  });
});

describe('pipes', () => {
  const endless = `< <(yes '${JSON.stringify(point)}')`;

  test('a reader that stops ends the run quietly', () => {
    expect(workshop().sh(`geojson-stream rewind ${endless} | head -n 2`)).toEqual({
      status: 0,
      stdout: toLines([point, point]),
      stderr: '',
    });
  });

  test('--limit stops reading, also in the middle of a record', () => {
    expect(workshop().sh(`geojson-stream cat --limit 3 ${endless}`).stdout).toBe(toLines([point, point, point]));
    expect(
      fromLines(
        workshop().sh(
          'geojson-stream explode --multi --limit 2',
          '{"type":"MultiPoint","coordinates":[[1,2],[1,2],[1,2]]}',
        ).stdout,
      ),
    ).toEqual([spot(), spot()]);
  });

  test('a reader that waits holds up the input', async () => {
    const child = workshop().start('rewind', '--threads', '2');
    let sent = 0;
    const send = () => child.stdin.write(many, (error) => error || send(++sent));
    child.stdin.on('error', () => {});
    send();
    await once(child.stdout, 'readable');
    await sleep(1500);
    const sentWhileWaiting = sent;
    expect(sentWhileWaiting * many.length).toBeLessThan(30e6);
    child.stdout.resume();
    await until(() => sent > sentWhileWaiting + 1);
    child.kill();
  });

  test("a slow producer's features come out one by one, and an error ends the run while it is silent", async () => {
    const child = workshop().start('cat');
    for (const ending of ['\n', '']) {
      child.stdin.write(JSON.stringify(point) + ending);
      expect(String(await once(child.stdout, 'data'))).toBe(toLines([point]));
    }
    child.stdin.write('\n{"type":"Pint"}\n');
    expect((await once(child, 'exit'))[0]).toBe(1);
  });
});

describe('split', () => {
  test('each part is a whole collection, with its members and its own box', () => {
    const input = collectionOf(
      [1, 2, 3].map((x) => featureOf(spot(x, 0))),
      { name: 'n', bbox: [1, 0, 3, 0] },
      { end: true },
    );
    const shop = workshop({ in: input });
    shop.sh("geojson-stream cat in --split-count 2 -o 'parts/{}.json.gz'; gunzip parts/*");
    expect(shop.list('parts').map((name) => [name, shop.json(`parts/${name}`)])).toEqual([
      ['00000.json', { ...input, features: input.features.slice(0, 2), bbox: [1, 0, 2, 0] }],
      ['00001.json', { ...input, features: input.features.slice(2), bbox: [3, 0, 3, 0] }],
    ]);
  });

  test('parts fill up to their size and no further', () => {
    const shop = workshop({ in: many });
    shop.sh("geojson-stream bbox in --split-size 1MB -o 'parts/{}.geojson'");
    const names = shop.list('parts').map((name) => `parts/${name}`);
    const sizes = names.map((name) => fs.statSync(shop.at(name)).size);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1e6);
    expect(Math.min(...sizes.slice(0, -1))).toBeGreaterThan(0.999e6);
    expect(names.flatMap((name) => shop.json(name).features.map(({ id }) => id))).toEqual([...Array(30_000).keys()]);
  });

  test('no value leaves the folder or shares a file, even where case is ignored', () => {
    const values = [
      '..',
      '.',
      '',
      '/etc/x',
      '..\\x',
      'a',
      'A',
      'a~2',
      1,
      '1',
      null,
      'null',
      { a: 1 },
      '\0',
      '-rf',
      'CON',
      '$&',
      '\ud800',
      '\ud801',
      'é'.repeat(300),
      'é'.repeat(301),
    ];
    const shop = workshop({ in: toLines([...values, ...values].map((k) => featureOf(null, { k }))) });
    expect(shop.sh("geojson-stream cat in --split-by k -o 'by/{}/part.ndjson'").status).toBe(0);
    const folders = shop.list('by');
    expect([shop.list(), new Set(folders.map((name) => name.toLowerCase())).size]).toEqual([
      ['by', 'in'],
      values.length,
    ]);
    expect(
      folders.map((name) => fromLines(shop.text(`by/${name}/part.ndjson`)).map(({ properties }) => properties.k)),
    ).toEqual(expect.arrayContaining(values.map((k) => [k, k])));
  });

  test('ten thousand values need few open files', () => {
    const shop = workshop({
      in: toLines(Array.from({ length: 20_000 }, (_, i) => featureOf(null, { k: i % 10_000 }))),
    });
    expect(shop.sh("ulimit -n 256; geojson-stream cat in --split-by k -o 'by/{}.geojson'").status).toBe(0);
    expect([shop.list('by').length, shop.json('by/9999.geojson').features.length]).toEqual([10_000, 2]);
  });
});

test.skipIf(lacks('GDAL')).each(['geojson', 'geojsonl', 'geojsons'])(
  'GDAL counts the features of a .%s file',
  (extension) => {
    expect(
      workshop({ in: many }).sh(`geojson-stream rewind then bbox in -o a.${extension}; ogrinfo -al -so a.${extension}`)
        .stdout,
    ).toMatch(/Feature Count: 30000\n/);
  },
);
