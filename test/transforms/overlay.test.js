// The overlay steps by example: their bad input, what they count, and real data as GDAL judges it.
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { feature as fromTopology } from 'topojson-client';
import { describe, expect, test } from 'vitest';
import { parse } from '../../dist/index.js';
import {
  centroid,
  clip,
  intersects,
  join,
  makeValid,
  multi,
  precision,
  set,
  simplify,
  swapAxes,
  validate,
} from '../../dist/transforms.js';
import { workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  featuresThrough,
  fromLines,
  named,
  shape,
  spot,
  through,
  toLines,
} from '../support/data.js';
import { areaOf } from '../support/plane.js';
import { lacks } from '../support/programs.js';
import { counties, gdal, output } from '../support/readers.js';

const ringOf = (text) => text.split(' ').map((position) => position.split(',').map(Number));
const polygon = (...rings) => shape('Polygon', rings.map(ringOf));
const line = (text) => shape('LineString', ringOf(text));
const square = (w, s, e, n) => polygon(`${w},${s} ${e},${s} ${e},${n} ${w},${n} ${w},${s}`);
const withValues = (geometry, coordinateProperties) => featureOf(geometry, { coordinateProperties });
const group = (...geometries) => ({ type: 'GeometryCollection', geometries });
const BOW_TIE = polygon('0,0 2,2 2,0 0,2 0,0');
const ACROSS = polygon('170,0 -170,0 -170,5 175,9 170,0');

const shop = workshop({
  'halves.json': collectionOf([
    featureOf(square(0, 0, 2, 4), { side: 'west', n: 1 }),
    featureOf(square(2, 0, 4, 4), { side: 'east', n: 2 }),
  ]),
  'bow.json': featureOf(BOW_TIE, {}, { id: 'tie' }),
  'points.json': spot(),
  'mixed.json': toLines([spot(), square(0, 0, 4, 4)]),
  'across.json': ACROSS,
  'grid.json': collectionOf([featureOf(square(0, 0, 4, 4))], { crs: named('EPSG:27700') }),
  'spot.json': collectionOf([featureOf(spot())]),
  'shape.csv': 'name,geometry\nall,"POLYGON((0 0,4 0,4 4,0 4,0 0))"\n',
});
const file = shop.at('halves.json');

async function outcome(input, steps) {
  const { text, summary, error } = await attempt(input, steps, { format: 'ndjson' });
  if (error) throw error;
  return { ...fromLines(text)[0], changes: summary.changes };
}

describe('a shape', () => {
  test.each([
    ['clip points.json', /has no polygon/],
    ['intersects bow.json', /feature 0 \(id "tie"\) .* self-intersection at \[1, 1\]\n.*make-valid/],
    ['join bow.json --spatial', /make-valid/],
    ['clip grid.json', /"EPSG:27700".*"EPSG:4326"\n.*reproject/],
    ['join grid.json --spatial --on-error skip', /reproject/],
    ['join halves.json --spatial --on side', /not both/],
    ['join halves.json --spatial --fields sid', /Did you mean side/],
    ['clip absent.json', /absent.json: no such file/],
    ['clip 1,2,3', /west,south,east,north/],
    ['clip 1,2,1,3', /no area/],
  ])('%s is bad usage, before any output', (words, message) => {
    expect(shop.sh(`geojson-stream ${words} points.json`)).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test.each([
    ['intersects mixed.json spot.json', /lines or points of 1 feature/],
    ['intersects across.json spot.json', /cut-antimeridian/],
    ['clip 0,0,1,1 across.json', /cut-antimeridian/],
    ['make-valid across.json', /cut-antimeridian/],
    ['centroid across.json', /cut-antimeridian/],
    ['cut-antimeridian then centroid across.json', /both sides of 180°.*\n.*--inside/],
    ["set 'a = $area' across.json", /the short way/],
  ])('%s warns', (words, message) => {
    expect(shop.sh(`geojson-stream ${words}`)).toMatchObject({ status: 0, stderr: expect.stringMatching(message) });
  });

  test('may be a table, in the crs of the features, or named in a job file', () => {
    expect(output(shop, 'geojson-stream join shape.csv --spatial spot.json')).toContain('"name":"all"');
    expect(JSON.parse(output(shop, 'geojson-stream clip grid.json grid.json')).features).toHaveLength(1);
    shop.write(
      'jobs/job.yaml',
      'version: 1\ninputs: [../spot.json]\noutDir: out\nsteps:\n  - clip: ../halves.json\n  - intersects: [0, 0, 3, 3]\n',
    );
    output(shop, 'geojson-stream batch jobs/job.yaml');
    expect(shop.json('jobs/out/spot.json').features).toHaveLength(1);
  });

  test('works in an object stream', async () => {
    const kept = await Readable.from([featureOf(spot()), featureOf(spot(9, 9))])
      .pipe(intersects({ file }))
      .toArray();
    expect(kept).toEqual([featureOf(spot())]);
    expect(() => clip({ file, box: [0, 0, 1, 1] })).toThrow(/not both/);
    expect(() => clip()).toThrow(/needs box/);
  });
});

test.each([
  ['clip', clip, { file }],
  ['intersects', intersects, { file }],
  ['join', join, { file, spatial: true }],
  ['simplify', simplify, { tolerance: '5m' }],
  ['set', set, { expression: 'a = $area' }],
])('%s fails on a pipe when a crs follows the features', async (_, step, options) => {
  const text = JSON.stringify(collectionOf([featureOf(square(1, 1, 2, 2))], {}, { crs: named('EPSG:3857') }));
  expect((await attempt(text, [step(options)], { chunkSize: 20 })).error).toMatchObject({ rule: 'crs' });
  await expect(Readable.from([text]).pipe(parse()).pipe(step(options)).toArray()).rejects.toThrow(
    /follows the features/,
  );
});

describe('clip', () => {
  test('interpolates a fourth number too', async () => {
    expect((await outcome(line('3,1,0,100 7,1,4,200'), [clip({ file })])).geometry).toEqual(
      line('3,1,0,100 4,1,1,125'),
    );
  });

  test('does not cut where two polygons of the shape meet, and keeps the text of what only touches', async () => {
    const text = toLines([
      '{"type":"LineString","coordinates":[[1.0,1],[3.0,1],[4,1],[4,3.50]]}',
      '{"type":"Polygon","coordinates":[[[0.0,0],[0,4.0],[3,4],[0.0,0]]]}',
    ]);
    expect(await through(text, [clip({ file })])).toBe(text);
    expect(await through(text, [clip({ file, invert: true })])).toBe('');
  });

  test('interpolates times, and keeps a pause', async () => {
    const times = [0, 10, 20, 40].map((second) => `2024-05-01T10:00:${String(second).padStart(2, '0')}Z`);
    const { geometry, properties } = await outcome(withValues(line('1,1 2,1 2,1 6,1'), { times }), [clip({ file })]);
    expect([geometry, properties.coordinateProperties.times]).toEqual([
      line('1,1 2,1 2,1 4,1'),
      [...times.slice(0, 3), '2024-05-01T10:00:30Z'],
    ]);
  });

  test('gives a polygon the text and values that it had, and counts those that it cannot', async () => {
    const text =
      '{"type":"Feature","properties":{"coordinateProperties":{"v":[[1,2,3,4,5]]}},"geometry":{"type":"Polygon","coordinates":[[[2.0,2.0,10],[6,2,30],[6,6,50],[2,6,50],[2.0,2.0,10]]]}}';
    const { text: clipped, summary } = await attempt(text, [clip({ file })]);
    expect(clipped).toContain('[[[2.0,2.0,10],[4,2,20],[4,4,25],[2,4,30],[2.0,2.0,10]]]');
    expect(clipped).toContain('"v":[[1,1.5,null,4.5,5]]');
    expect(summary.changes).toEqual({ 'altitudes estimated': 1, 'new positions without values': 1 });
  });

  test('takes a box across 180°, points, and members of a collection', async () => {
    const points = withValues(shape('MultiPoint', ringOf('175,0 0,0 -175,0')), { v: [1, 2, 3] });
    expect((await outcome(points, [clip({ box: '170,-1,-170,1' })])).properties.coordinateProperties.v).toEqual([1, 3]);
    expect((await outcome(group(spot(9, 9), line('3,3 5,3')), [clip({ file })])).geometry).toEqual(
      group(line('3,3 4,3')),
    );
  });

  test('and its inverse lose no feature between them', async () => {
    const empty = toLines([featureOf(null), featureOf(shape('Polygon', [])), featureOf(group())]);
    for (const step of [clip, intersects]) {
      expect(await through(empty, [step({ file })])).toBe('');
      expect(await through(empty, [step({ file, invert: true })])).toBe(empty);
    }
  });

  test('refuses an invalid polygon only if it must be cut', async () => {
    expect((await outcome(BOW_TIE, [clip({ file })])).geometry).toEqual(BOW_TIE);
    const { error } = await attempt(BOW_TIE, [clip({ box: [0, 0, 1.5, 3] })]);
    expect([error.rule, error.hint]).toEqual(['topology', 'Put the make-valid step first.']);
  });
});

describe('make-valid', () => {
  test.each([
    ['a spike', polygon('0,0 2,0 5,0 2,0 2,2 0,0'), 2, { 'positions dropped': 2 }],
    ['the hole of a flat ring', polygon('0,0 1,1 2,2 0,0', '5,5 6,5 6,6 5,5'), 0.5, { 'collapsed rings dropped': 1 }],
    ['a hole that touches from outside', polygon('0,0 2,0 2,2 0,0', '2,2 4,2 4,4 2,2'), 4, {}],
    ['rings in the wrong order', polygon('1,1 2,1 2,2 1,1', '0,0 4,0 4,4 0,4 0,0'), 15.5, {}],
    ['an open ring', polygon('0,0 2,0 2,2'), 2, {}],
  ])('mends %s, and says what went', async (_, broken, area, counts) => {
    const { geometry, changes } = await outcome(broken, [makeValid(), validate({ topology: true, strict: true })]);
    expect([areaOf(geometry), changes]).toEqual([area, { 'geometries made valid': 1, ...counts }]);
  });

  test('leaves the sound parts their text', async () => {
    const text = `{"type":"MultiPolygon","coordinates":[[[[5.0,5],[6.00,5],[6,6],[5.0,5]]],${JSON.stringify(BOW_TIE.coordinates)}]}`;
    expect(await through(text, [makeValid()])).toContain('[[[[5.0,5],[6.00,5],[6,6],[5.0,5]]],');
  });

  test('drops a line of no length', async () => {
    expect(await outcome(featureOf(line('1,1 1,1')), [makeValid()])).toMatchObject({
      geometry: null,
      changes: { 'collapsed lines dropped': 1 },
    });
  });
});

test('join --spatial takes the first polygon, and the options of join', async () => {
  const input = toLines([spot(2, 2), spot(3, 1), line('9,9 3,3 9,0'), spot(9, 9), featureOf(null)]);
  const joined = await featuresThrough(input, [
    join({ file, spatial: true, fields: 'side', prefix: 'z_', unmatched: 'drop' }),
  ]);
  expect(joined.map(({ properties }) => properties)).toEqual([
    { z_side: 'west' },
    { z_side: 'east' },
    { z_side: 'east' },
  ]);
});

test('join takes the id of a feature as a field', async () => {
  shop.write('ids.json', featureOf(square(0, 0, 4, 4), {}, { id: '06037' }));
  const step = join({ file: shop.at('ids.json'), spatial: true, fields: '$id', prefix: 'county_' });
  expect((await outcome(spot(), [step])).properties).toEqual({ county_id: '06037' });
});

test('simplify takes metres only for degrees, and keeps a loop valid', async () => {
  const bent = (north) => line(`0,${north} 0.0006,${north + 0.01} 0,${north + 0.02}`);
  const simpler = await featuresThrough(toLines([bent(0), bent(60)]), [simplify({ tolerance: '0.05km' })]);
  expect(simpler.map(({ geometry }) => geometry.coordinates.length)).toEqual([3, 2]);
  expect(shop.sh('geojson-stream simplify 50m grid.json')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/bare number/),
  });
  expect((await outcome(line('0,0 1,0 1,1 0,0'), [simplify({ tolerance: 5, keepValid: true })])).geometry).toEqual(
    line('0,0 1,1 0,0'),
  );
  for (const polar of [square(0, -90, 90, -80), square(-180, -90, 180, 90)])
    expect((await outcome(polar, [simplify({ tolerance: '1m' })])).geometry).toEqual(polar);
  for (const tolerance of [-1, '-5m', '5 furlongs']) expect(() => simplify({ tolerance })).toThrow(/tolerance/);
});

test('centroid takes the highest dimension, and counts what goes', async () => {
  const track = featureOf(line('0,0,5 4,0,5'), {
    coordTimes: [1, 2],
    coordinateProperties: { heart: [1, 2] },
    name: 'a',
  });
  expect(await outcome(track, [centroid()])).toEqual({
    ...featureOf(spot(2, 0), { name: 'a' }),
    changes: { 'geometries whose altitudes were dropped': 1, 'per-position arrays dropped': 2 },
  });
  expect((await outcome(group(spot(50, 50), square(0, 0, 2, 2)), [centroid()])).geometry).toEqual(spot(1, 1));
  const [x, y] = (await outcome(polygon('0,0 2,2 2,0 0,2.001 0,0'), [centroid()])).geometry.coordinates;
  expect(Math.hypot(x - 1, y - 1)).toBeLessThan(0.01);
});

test('multi carries arrays, and loses nothing without a word', async () => {
  for (const point of [spot(), group(spot())]) {
    expect((await outcome(point, [multi()])).geometry).toEqual(shape('MultiPoint', [[1, 2]]));
    expect(
      (
        await Readable.from([featureOf(point)])
          .pipe(multi())
          .toArray()
      )[0].geometry.coordinates,
    ).toEqual([[1, 2]]);
  }
  expect(
    (await outcome(withValues(spot(), { v: 7 }), [multi(), validate({ strict: true })])).properties
      .coordinateProperties,
  ).toEqual({ v: [7] });
  const lines = withValues(group({ ...line('0,0 1,1'), name: 'a' }, group(line('2,2 3,3'))), { v: [[1, 2], [[3, 4]]] });
  expect(await outcome(lines, [multi()])).toEqual({
    ...withValues(shape('MultiLineString', [ringOf('0,0 1,1'), ringOf('2,2 3,3')]), {
      v: [
        [1, 2],
        [3, 4],
      ],
    }),
    changes: { 'foreign members dropped': 1 },
  });
  expect((await outcome(group(spot(), line('0,0 1,1')), [multi()])).geometry.type).toBe('GeometryCollection');
  expect((await attempt(group(spot(), { ...spot(), crs: named('EPSG:27700') }), [multi()])).error.rule).toBe('crs');
});

test('swap-axes keeps the text of numbers, whatever comes before and after', async () => {
  const text = '{"type":"LineString","bbox":[1.5,2,3.126,4],"coordinates":[[1.50,2.0,7.0,8],[3.126,4.000]]}\n';
  expect(await through(text, [swapAxes()])).toBe(
    '{"type":"LineString","bbox":[2,1.5,4,3.126],"coordinates":[[2.0,1.50,7.0,8],[4.000,3.126]]}\n',
  );
  expect(await through(text, [swapAxes(), swapAxes()])).toBe(text);
  for (const steps of [
    [swapAxes(), precision({ decimals: 2 })],
    [precision({ decimals: 2 }), swapAxes()],
  ])
    expect(await through(text, steps)).toContain('[[2.0,1.50,7.0,8],[4,3.13]]');
});

describe.skipIf(lacks('GDAL'))('the counties, as GDAL judges them', () => {
  const atlas = createRequire(import.meta.url)('us-atlas/counties-10m.json');
  const states = fromTopology(atlas, atlas.objects.states).features;
  const real = workshop({
    'counties.geojson': collectionOf(counties()),
    'texas.json': states.find(({ id }) => id === '48'),
  });
  const judged = (words) => {
    output(real, `geojson-stream ${words} counties.geojson -o out.geojson`);
    const sql =
      'select count(*) as n, sum(ST_IsValid(geometry) = 0) as invalid, sum(ST_Area(geometry)) as area from out';
    return gdal(real, `out.geojson -dialect sqlite -sql '${sql}'`).features[0].properties;
  };

  test.each(['', 'then precision 2 --keep-valid', 'then simplify 5km --keep-valid'])('make-valid %s', (more) => {
    expect(judged(`make-valid ${more}`)).toEqual({ n: 3231, invalid: 0, area: expect.closeTo(1104, -1) });
  });

  test('clip gives the area of the state', () => {
    expect(judged('make-valid then clip texas.json')).toMatchObject({
      invalid: 0,
      area: expect.closeTo(areaOf(real.json('texas.json').geometry), 6),
    });
  });

  test('each joins to itself', () => {
    output(real, 'geojson-stream make-valid counties.geojson -o valid.geojson');
    const joined = fromLines(
      output(real, 'geojson-stream join valid.geojson --spatial --prefix in_ valid.geojson --to ndjson'),
    );
    expect(joined.filter(({ geometry, properties }) => geometry && properties.name !== properties.in_name)).toEqual([]);
  });
});
