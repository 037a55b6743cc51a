import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PROFILES, RULES } from '../../build/src/algorithms/rules/table.js';
import { explode, repair, validate } from '../../dist/transforms.js';
import { geometries, gridPosition } from '../support/arbitraries.js';
import { ROOT, workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  fromLines,
  named,
  parcels,
  shape,
  spot,
  through,
  toLines,
} from '../support/data.js';

async function findingsOf(input, options, before = []) {
  const { findings, error } = await attempt(input, [...before, validate(options)], { onError: 'skip' });
  return error ? [...findings, error] : findings;
}

describe.each(Object.entries(RULES))('%s', (rule, { levels }) => {
  const fixture = (verdict) => fs.readFileSync(`${ROOT}fixtures/rules/${rule}.${verdict}.json`);

  test.each(PROFILES)('in %s it has its level, and raises no other error', async (profile) => {
    const level = levels[PROFILES.indexOf(profile)];
    const found = await findingsOf(fixture('fails'), { profile, topology: true });
    expect(found.filter((finding) => finding.rule === rule).map(({ severity }) => severity)).toEqual(
      level === 'fine' ? [] : [level],
    );
    if (level === 'error') expect(found).toHaveLength(1);
    expect(
      (await findingsOf(fixture('passes'), { profile, topology: true })).map((finding) => finding.rule),
    ).not.toContain(rule);
  });
});

test('the levels of the profiles', () => {
  const at = (profile, level) =>
    Object.keys(RULES)
      .filter((rule) => RULES[rule].levels[PROFILES.indexOf(profile)] === level)
      .join(' ');
  expect(at('rfc7946', 'fine')).toBe('altitude multipoint-too-short');
  expect(at('geojson2008', 'fine')).toBe(
    'member-forbidden winding altitude extra-dimensions nested-collection multipoint-too-short crs-legacy',
  );
  expect(at('oracle-nosql', 'fine')).toBe('type-case member-forbidden');
});

test('a finding points at the value at fault', async () => {
  const text =
    '{"type":"Feature","id":"é","properties":{"a/b":{"x":1,"x":2}},\n"geometry":{"type":"LineString","coordinates":[[0,0],\n  [1,true]]}}';
  expect(
    (await findingsOf(`[\n${text}]`)).map(({ rule, id, pointer, line, column }) => [rule, id, pointer, line, column]),
  ).toEqual([
    ['duplicate-member', 'é', '/0/properties/a~1b/x', 2, 59],
    ['coordinates', 'é', '/0/geometry/coordinates/1/1', 4, 6],
  ]);
});

test('wrong nesting, projected positions and an open ring are each one finding', async () => {
  const ring = [
    [5e5, 2e5],
    [5e5, 3e5],
    [6e5, 2e5],
    [5e5, 2e5],
  ];
  for (const geometry of [
    shape('MultiPolygon', [ring, ring]),
    shape('Polygon', [ring, ring]),
    shape('Polygon', [
      [
        [0, 0],
        [0, 1],
        [1, 1],
        [1, 0],
      ],
    ]),
  ]) {
    expect(await findingsOf(geometry)).toHaveLength(1);
  }
});

test('a latitude out of range says what may have happened', async () => {
  expect((await findingsOf(spot(51, 120)))[0].hint).toMatch(/swapped/);
  expect((await findingsOf(spot(4e5, 5e6)))[0].hint).toMatch(/projected/);
});

test.each([
  ['EPSG:4547', []],
  ['EPSG:7844', ['latitude-range']],
  ['urn:ogc:def:crs:OGC:1.3:CRS84', ['latitude-range']],
  ['site grid', []],
])('the range rules follow the crs %s, also after the features of a file', (name, rules) => {
  const shop = workshop({ 'in.json': collectionOf([featureOf(spot(4e5, 5e6))], {}, { crs: named(name) }) });
  expect(
    fromLines(shop.sh('geojson-stream check --profile geojson2008 --format json in.json').stdout).map(
      ({ rule }) => rule,
    ),
  ).toEqual(rules);
});

test('strict turns warnings into errors, and ignore turns rules off', async () => {
  const [parcel] = parcels(1);
  expect((await findingsOf(parcel, { strict: true }))[0]).toMatchObject({ rule: 'winding', severity: 'error' });
  expect(await findingsOf(parcel, { strict: true, ignore: ['winding'] })).toEqual([]);
});

test('if one part of a record fails, none of it is written', async () => {
  const mixed = featureOf({ type: 'GeometryCollection', geometries: [spot(), spot(0, 99), spot()] });
  const { text, summary } = await attempt(toLines([mixed, featureOf(spot())]), [explode(), validate()], {
    onError: 'skip',
  });
  expect(text).toBe(toLines([featureOf(spot())]));
  expect(summary).toMatchObject({ read: 2, written: 1, rejected: 1, dropped: 0 });
});

describe('on the command line', () => {
  const lines = parcels(30_000).map((parcel) => JSON.stringify(parcel));
  lines[17] = lines[17].replace('"zone":3', '"zone":3,');
  lines[29_990] = lines[29_990].replace('"Polygon"', '"Point"');

  test('check gives the same places from any thread, in a file of one line', () => {
    const text = `{"features":[${lines}],"type":"FeatureCollection"}`;
    const shop = workshop({ 'in.json': text });
    const [one, three] = [1, 3].map((threads) =>
      shop.sh(`geojson-stream check --format json --threads ${threads} in.json`),
    );
    expect(three).toEqual(one);
    const errors = fromLines(one.stdout).filter(({ severity }) => severity === 'error');
    const column = [...text.slice(0, text.indexOf('[[[', text.indexOf('"Point"')))].length + 1;
    expect([one.status, errors.length, fromLines(one.stdout).length]).toEqual([1, 2, 30_000]);
    expect(errors[1]).toEqual({
      severity: 'error',
      rule: 'coordinates',
      message: expect.any(String),
      file: 'in.json',
      feature: 29_990,
      id: 29_990,
      pointer: '/features/29990/geometry/coordinates',
      line: 1,
      column,
    });
  });

  test('check goes on to the next file after one that cannot be read', () => {
    const shop = workshop({ 'a.json': '{"features":[', 'b.json': spot(0, 91) });
    const { status, stdout } = shop.sh('geojson-stream check a.json b.json');
    expect([status, stdout.match(/^.*?: error [\w-]+:/gm)]).toEqual([
      1,
      ['a.json:1:14: error syntax:', 'b.json:1:31: error latitude-range:'],
    ]);
  });

  test('every feature is accounted for, and rejects can be fed back', () => {
    const shop = workshop({ 'in.json': toLines(lines) });
    const { status, stderr } = shop.sh(
      "geojson-stream validate then filter 'zone != 0' in.json -o out.ndjson --rejects bad.ndjson --summary s.json",
    );
    expect(status).toBe(0);
    expect(shop.json('s.json')).toMatchObject({
      read: 30_000,
      written: 25_712,
      rejected: 2,
      dropped: 4286,
      warnings: 29_998,
    });
    expect(
      fromLines(shop.text('bad.ndjson')).map(({ file, feature, line, text }) => [file, feature, line, text]),
    ).toEqual([17, 29_990].map((i) => ['in.json', i, i + 1, lines[i]]));
    expect(stderr.match(/\[winding\]/g)).toHaveLength(3);
    expect(stderr).toMatch(/winding: 29,998.*\n2 of 30,000 features rejected/);
  });

  test('a reject keeps bytes that are not UTF-8, and --quiet prints nothing', () => {
    const latin = Buffer.from('{"type":"Feature","id":"\xe9"}', 'latin1');
    const shop = workshop({ 'in.json': latin });
    expect(shop.sh('geojson-stream cat in.json --rejects bad.ndjson --quiet')).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(Buffer.from(shop.json('bad.ndjson').base64, 'base64')).toEqual(latin);
  });
});

test('repair is idempotent, and leaves none of the faults that it mends', async () => {
  const position = fc.tuple(gridPosition, fc.nat(5)).map(([numbers, n]) => (n ? numbers : numbers.map(String)));
  const box = fc.constantFrom([0, 0, 1, 1], [0, 9, 9, 0], [1], 'box', [0, 0, 0, 3, 3, 3]);
  const geometry = fc
    .tuple(geometries(position, false), fc.option(box, { nil: undefined }))
    .map(([made, bbox]) => ({ ...made, bbox }));
  const feature = fc.record(
    { type: fc.constantFrom('Feature', 'feature'), properties: fc.constant({}), geometry, bbox: box },
    { requiredKeys: ['geometry'] },
  );
  await fc.assert(
    fc.asyncProperty(fc.array(feature), box, async (features, bbox) => {
      const once = await through(collectionOf(features, { bbox }), [repair()]);
      const again = await attempt(once, [repair()]);
      expect([again.text, again.summary.changes]).toEqual([once, {}]);
      for (const { rule, pointer } of await findingsOf(once, { ignore: ['mixed-dimensions', 'nested-collection'] })) {
        // What may be left is a path of too few different positions, which has no one right mend.
        expect(['ring-too-short', 'duplicate-position']).toContain(rule);
        const keys = pointer.split('/').slice(1, rule === 'duplicate-position' ? -1 : undefined);
        const path = keys.reduce((value, key) => value[key], JSON.parse(once));
        expect(path.filter((item, i) => String(item) !== String(path[i - 1])).length).toBeLessThan(4);
      }
    }),
  );
});

test.each([
  ['rfc7946', { ...spot(), bbox: [0, -100, 10, 100] }, ['bbox']],
  ['rfc7946', collectionOf([], { bbox: [0, 0, 10, 91] }), ['bbox']],
  ['rfc7946', collectionOf([], { bbox: [0, 0, 10, 91] }, { crs: named('EPSG:3857') }), []],
  ['rfc7946', { ...spot(0, 99), crs: null }, ['latitude-range']],
  ['rfc7946', { ...spot(), crs: { type: 'link', properties: { href: 'a', type: 'gml' } } }, ['crs']],
  ['geojson2008', { ...spot(), crs: { type: 'link', properties: { href: 'a', type: 'gml' } } }, []],
  ['geojson2008', collectionOf([featureOf(spot(0, 99))], { crs: null }), []],
  ['geojson2008', featureOf(spot(0, 99), {}, { crs: null, bbox: [0, 99, 0, 99] }), []],
  ['oracle-nosql', collectionOf([featureOf(spot(0, 99))], { crs: named('EPSG:3857') }), ['latitude-range']],
])('under %s, whether %j must be in degrees', async (profile, input, rules) => {
  const errors = (await findingsOf(input, { profile })).filter(({ severity }) => severity === 'error');
  expect(errors.map(({ rule }) => rule)).toEqual(rules);
});
