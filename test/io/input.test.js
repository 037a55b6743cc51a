// Files as people really have them.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  fromLines,
  named,
  parcels,
  spot,
  through,
  toLines,
} from '../support/data.js';

const idsIn = ({ stdout }) => fromLines(stdout).map(({ id }) => id);
const one = (id) => featureOf(spot(), {}, { id });

describe('a refusal names its cause and the way out, under skip too', () => {
  const gzip = gzipSync(toLines(parcels(50)));
  test.each([
    ['TopoJSON', { type: 'Topology', arcs: [[[0, 0]]], objects: {} }, /TopoJSON.*\n.*topo2geo/],
    ['Esri JSON', { spatialReference: { wkid: 4326 }, features: [] }, /Esri JSON.*\n.*f=geojson/],
    ['Esri features alone', { features: [{ attributes: { a: 1 }, geometry: { rings: [] } }] }, /Esri JSON/],
    ['a zip archive', 'PK\x03\x04\x14\x00', /zip archive.*\n.*unzip/],
    ['HTML', '\n<!DOCTYPE html>\n<html><script>\n{"a":1}\n</script>', /HTML.*\n.*download/],
    ['KML', '<?xml version="1.0"?><kml/>', /XML/],
    ['CSV', 'name,lon,lat\r\nA,1,2\r\n', /CSV/],
    ['a script', 'var parks = {"type":"FeatureCollection","features":[]};', /JavaScript/],
    ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n', /git lfs pull/],
    ['an error from an API', { error: { code: 498, message: 'Invalid token' } }, /error response.*Invalid token/],
    ['an envelope', { status: 'ok', data: collectionOf([]) }, /"status", "data".*\n.*--path/],
    ['an array of other things', [{ lat: 1, lon: 2 }], /--path/],
    ['an array of numbers', [1, 2], /found an array/],
    ['plain words', 'Service Unavailable', /"Service"/],
    ['gzip that is cut off', gzip.subarray(0, 200), /gzip data ends too soon/],
    ['gzip with a bad checksum', Buffer.concat([gzip.subarray(0, -8), Buffer.alloc(8)]), /gzip data is damaged/],
    ['gzip with data after it', Buffer.concat([gzip, Buffer.from('\0{}')]), /follows the gzip/],
  ])('%s', async (_, input, message) => {
    for (const onError of ['fail', 'skip'])
      expect((await attempt(input, [], { onError })).error?.message, onError).toMatch(message);
  });
});

test('a legacy encoding is decoded, and bytes that it lacks are refused', async () => {
  const withId = (...bytes) =>
    Buffer.concat([Buffer.from('{"type":"Feature","geometry":null,"id":"'), Buffer.from(bytes), Buffer.from('"}')]);
  expect(JSON.parse(await through(withId(0x80, 0x9c), [], { encoding: 'cp1252' })).id).toBe('€œ');
  expect(JSON.parse(await through(withId(0xb3, 0x5c), [], { encoding: 'big5' })).id).toBe('許');
  expect((await attempt(withId(0x41, 0x81), [], { encoding: 'cp1252' })).error).toMatchObject({ line: 1, column: 42 });
  expect((await attempt('', [], { encoding: 'klingon' })).error.message).toMatch(/unknown encoding "klingon"/);
});

test('--jsonc accepts no more than comments and trailing commas', async () => {
  for (const value of ['[,]', '[1,,]', '1/**/2', "'a'", '1 /* open']) {
    expect((await attempt(`{"type":"Feature","id":${value}}`, [], { jsonc: true })).error?.rule, value).toBe('syntax');
  }
});

test('empty input is a warning', () => {
  expect(workshop().sh('geojson-stream cat --to geojson', ' \n')).toEqual({
    status: 0,
    stdout: '{"type":"FeatureCollection","features":[\n]}\n',
    stderr: expect.stringMatching(/^<stdin>: warning: the input is empty/),
  });
});

describe('the size limit', () => {
  test('counts the bytes of one record', async () => {
    const size = JSON.stringify(one(1)).length;
    expect((await attempt(collectionOf([one(1), one(2)]), [], { maxFeatureSize: size })).summary.read).toBe(2);
    expect((await attempt(collectionOf([one(1), one(20)]), [], { maxFeatureSize: size })).error).toMatchObject({
      rule: 'limit',
      feature: 1,
    });
  });

  test.each([
    ['{"type":"Feature","id":"', /limit of 2 MB/],
    ['{"features":[],"note":"', /limit of 2 MB/],
    ['{"id":tru,"note":"', /"tru"/],
  ])('ends an endless %s', (start, message) => {
    const { status, stderr } = workshop().sh(
      `geojson-stream cat --max-feature-size 2MB < <(printf '${start}'; yes | tr -d '\\n')`,
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe('several inputs', () => {
  test('a name that exists is a file, whatever it looks like', () => {
    const shop = workshop({
      '[ab].json': one(1),
      'a.json': one(2),
      '007': one(3),
      '-5': one(4),
      '--to': one(5),

      bbox: one(7),
    });
    shop.write('then', one(6));
    expect(idsIn(shop.sh("geojson-stream cat '[ab].json' 007 -5 bbox - -- --to then", toLines([one(8)])))).toEqual([
      1, 3, 4, 7, 8, 5, 6,
    ]);
  });

  test('a glob is sorted, and leaves out what the run writes', () => {
    const shop = workshop({ 'b/1.json': one(2), 'a/9.json': one(1), 'all.json': one(0) });
    expect(shop.sh("geojson-stream cat '**/*.json' -o all.json").stderr).toMatch(/warning: a glob matches "all.json"/);
    expect(idsIn({ stdout: shop.text('all.json') })).toEqual([1, 2]);
    expect(shop.sh("geojson-stream cat 'c/*.json'")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no input file matches "c\/\*.json"/),
    });
  });

  test('one is open at a time', () => {
    const shop = workshop(Object.fromEntries(Array.from({ length: 300 }, (_, id) => [`${1000 + id}.json`, one(id)])));
    expect(idsIn(shop.sh('ulimit -n 200; geojson-stream cat *.json'))).toEqual([...Array(300).keys()]);
  });

  test('pipes with names are read', () => {
    expect(idsIn(workshop({ a: one(1) }).sh('cat a | geojson-stream cat <(gzip < a) /dev/stdin /dev/null -q'))).toEqual(
      [1, 1],
    );
  });

  test("a merge keeps the first one's members and covers all with its box", () => {
    const shop = workshop({
      a: collectionOf([featureOf(spot(1, 1))], { name: 'a', bbox: [1, 1, 1, 1] }, { n: 1 }),
      b: collectionOf([featureOf(spot(4, 5))], { name: 'b', crs: named('CRS84') }),
    });
    expect(JSON.parse(shop.sh('geojson-stream cat a b').stdout)).toEqual(
      collectionOf([featureOf(spot(1, 1)), featureOf(spot(4, 5))], { name: 'a', n: 1, bbox: [1, 1, 4, 5] }),
    );
  });

  test('different CRSs merge only through reproject, wherever the crs stands', () => {
    const shop = workshop({ a: toLines([one(1)]), b: collectionOf([one(2)], {}, { crs: named('EPSG:3857') }) });
    expect(shop.sh('geojson-stream cat a b')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^b:1:\d+: the crs here is "EPSG:3857"/),
    });
    expect(idsIn(shop.sh('geojson-stream reproject a b'))).toEqual([1, 2]);
  });
});

test('broken lines cost the same records with any number of threads', () => {
  const lines = parcels(40_000).map((parcel, i) =>
    JSON.stringify(parcel)
      .slice(0, i % 1000 === 7 ? 30 + i / 400 : undefined)
      .toWellFormed(),
  );
  const shop = workshop({ 'in.ndjson': toLines(lines) });
  for (const threads of [1, 3]) {
    const { stdout } = shop.sh(`cat in.ndjson | geojson-stream cat --on-error skip --threads ${threads}`);
    expect(stdout === toLines(lines.filter((_, i) => i % 1000 !== 7))).toBe(true);
  }
});

test.each([
  [{ exceededTransferLimit: true }, {}, 1],
  [{}, { properties: { exceededTransferLimit: true } }, 1],
  [{ exceededTransferLimit: false }, { properties: { exceededTransferLimit: false } }, 0],
])('a page of ArcGIS with %j and %j gets %i warnings', async (before, after, count) => {
  const { findings } = await attempt(collectionOf([one(1)], before, after));
  expect(findings.map(({ rule }) => rule)).toEqual(Array(count).fill('transfer-limit'));
});
