import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { cutAntimeridian, reproject, rewind, validate } from '../dist/transforms.js';
import { ROOT, workshop } from './support/command.js';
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
} from './support/data.js';

// Each row is what `gdaltransform -s_srs EPSG:CODE -t_srs EPSG:4326` of GDAL 3.6 gives for a position.
const GDAL = fromLines(fs.readFileSync(`${ROOT}fixtures/gdaltransform.ndjson`, 'utf8'));
const moved = async (position, options) =>
  (await featuresThrough(spot(...position), [reproject(options)]))[0].geometry.coordinates;
const metresBetween = ([x, y], [u, v]) => 111_320 * Math.hypot((x - u) * Math.cos((y * Math.PI) / 180), y - v);

test.each(GDAL)('EPSG:$code, $name, agrees with GDAL both ways', async ({ code, shifted, position, wgs84 }) => {
  const limit = shifted ? 5 : 0.01;
  expect(metresBetween(await moved(position, { fromCrs: code }), wgs84)).toBeLessThan(limit);
  const [x, y] = await moved(wgs84, { toCrs: code });
  expect(Math.hypot(x - position[0], y - position[1])).toBeLessThan(limit);
});

const UTM_WKT =
  'PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",3.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';
const ON_EQUATOR = [expect.closeTo(3, 9), expect.closeTo(0, 9)];

test.each([
  '+init=epsg:32631',
  'urn:ogc:def:crs:EPSG:6.3:32631',
  'https://www.opengis.net/def/crs/EPSG/0/32631',
  '+proj=utm +zone=31 +datum=WGS84',
  UTM_WKT,
])('%.50s names a CRS', async (name) => {
  expect(await moved([5e5, 0], { fromCrs: name })).toEqual(ON_EQUATOR);
});

test.each([
  ['EPSG:26717', /grid/],
  ['+proj=longlat +ellps=clrk66 +nadgrids=conus', /grid/],
  ['EPSG:2381', /shift to WGS 84 is not known/],
  [
    UTM_WKT.replace('D_WGS_1984', 'D_Local').replace('"WGS_1984",6378137.0,298.257223563', '"Local",6377000,300'),
    /shift to WGS 84 is not known/,
  ],
  ['EPSG:4214', /within 5 m/],
  ['EPSG:4978', /geocentric/],
  ['+proj=utm +zone=32 +datum=ED5O', /no datum that/],
  ['+proj=merc +ellps=besel', /no ellipsoid that/],
  ['+proj=merc +datum=WGS84 +units=feet', /no unit that/],
  ['+proj=utm +datum=WGS84', /no zone that/],
  ['EPSG:1', /not in the table/],
  ['+proj=nonesuch', /malformed/],
])('%.40s is refused, as an option and in a document', async (name, message) => {
  expect((await attempt(spot(), [reproject({ toCrs: name })])).error).toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
  const { error, text } = await attempt(collectionOf([featureOf(spot())], { crs: named(name) }), [reproject()], {
    onError: 'skip',
  });
  expect([error, text]).toMatchObject([
    { name: 'GeoJSONError', pointer: '/crs', message: expect.stringMatching(message) },
    '',
  ]);
});

test('projected positions without a crs are not passed off as WGS 84', async () => {
  for (const options of [{}, { toCrs: 3857 }])
    expect((await attempt(spot(5e5, 4e6), [reproject(options)])).error.hint).toMatch(/--from-crs/);
});

test('a record that stands alone says its new CRS, and altitudes keep their text', async () => {
  const there = await through('{"type":"Point","coordinates":[3,0,1.50]}', [reproject({ toCrs: 32631 })]);
  expect(there).toMatch(/,1\.50\],"crs":\{"type":"name","properties":\{"name":"urn:ogc:def:crs:EPSG::32631"\}\}\}\n$/);
  expect(JSON.parse(await through(there, [reproject()]))).toEqual(shape('Point', [...ON_EQUATOR, 1.5]));
});

test('a file of 2008 that crosses 180° becomes RFC 7946', async () => {
  const ring = [
    [7e5, 0],
    [7e5, 1e5],
    [9e5, 1e5],
    [9e5, 0],
    [7e5, 0],
  ];
  const input = collectionOf([featureOf(shape('Polygon', [ring]))], { crs: named('EPSG:32660') });
  const { text, findings } = await attempt(input, [
    reproject(),
    cutAntimeridian(),
    rewind(),
    validate({ strict: true, topology: true }),
  ]);
  expect([findings, JSON.parse(text).features[0].geometry.coordinates.length]).toEqual([[], 2]);
});

describe('in a file', () => {
  const linked = (href) => collectionOf([featureOf(spot(5e5, 0))], { crs: { type: 'link', properties: { href } } });

  test('a linked crs is read from below its folder, and from nowhere else', () => {
    const shop = workshop({ 'data/crs/utm.prj': UTM_WKT, 'outside.prj': UTM_WKT, 'data/good': linked('crs/utm.prj') });
    expect(
      JSON.parse(shop.sh('ln -s ../outside.prj data/link.prj; geojson-stream reproject data/good').stdout).features[0]
        .geometry.coordinates,
    ).toEqual(ON_EQUATOR);
    for (const [href, message] of [
      ['../outside.prj', /outside/],
      [shop.at('outside.prj'), /outside/],
      ['link.prj', /outside/],
      ['https://example.invalid/crs', /never fetched/],
    ]) {
      shop.write('data/bad', linked(href));
      expect(shop.sh('geojson-stream reproject data/bad')).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(message),
      });
    }
  });

  test('a crs after the features is honoured, but not through gzip', () => {
    const text = JSON.stringify(
      collectionOf([featureOf(spot(50, 0))], {}, { crs: named('EPSG:3857'), notes: 'x'.repeat(1e6) }),
    );
    const shop = workshop({ plain: text, packed: gzipSync(text) });
    expect(
      JSON.parse(shop.sh('geojson-stream reproject plain').stdout).features[0].geometry.coordinates[0],
    ).toBeCloseTo(0.000449, 6);
    expect(shop.sh('geojson-stream reproject packed -o out')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/--from-crs EPSG:3857/),
    });
    expect(shop.sh('geojson-stream reproject packed --from-crs EPSG:3857').stdout).toBe(
      shop.sh('geojson-stream reproject plain').stdout,
    );
  });
});
