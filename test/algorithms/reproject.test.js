import fs from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { converter } from '../../build/src/algorithms/crs/convert.js';
import { defineName } from '../../build/src/algorithms/crs/lookup.js';
import { cutAntimeridian, reproject, rewind, validate } from '../../dist/transforms.js';
import { ROOT, workshop } from '../support/command.js';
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
} from '../support/data.js';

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

const esri = createRequire(import.meta.url)('@esri/proj-codes');

test.each(GDAL.filter(({ code }) => esri.lookup(code)))(
  'the .prj of EPSG:$code agrees with GDAL, under any name',
  async ({ code, position, wgs84 }) => {
    const { wkt } = esri.lookup(code);
    for (const fromCrs of [wkt, wkt.replace(/".*?"/, '"Mine"')])
      expect(metresBetween(await moved(position, { fromCrs }), wgs84)).toBeLessThan(5);
  },
);

test('the Esri WKT of any code gives what the code gives, or a refusal', () => {
  const listed = createRequire(import.meta.url)('@esri/proj-codes/pe_list_projcs.json').ProjectedCoordinateSystems;
  const wgs84 = defineName('4326');
  const unlessRefused = (from, to, position) => {
    try {
      return converter(from ? defineName(from) : wgs84, to ? defineName(to) : wgs84)(...position);
    } catch (error) {
      expect(error.constructor.name).toBe('CrsError');
      return 'refused';
    }
  };
  let compared = 0;
  const entry = fc.nat(listed.length - 1).map((i) => listed[(i * 7919) % listed.length]);
  fc.assert(
    fc.property(entry, ({ latestWkid, wkt, extent: [{ llon, rlon, slat, nlat }] }) => {
      const place = [llon < rlon ? (llon + rlon) / 2 : llon, (slat + nlat) / 2];
      const position = unlessRefused(undefined, String(latestWkid), place);
      const back = Array.isArray(position) && unlessRefused(wkt, undefined, position);
      if (Array.isArray(back)) expect(metresBetween(back, place), wkt).toBeLessThan(5);
      compared += Array.isArray(back);
    }),
  );
  expect(compared).toBeGreaterThan(fc.readConfigureGlobal().numRuns / 2);
});

// The positions are GDAL's.
test.each([
  [3413, [-190690.46, -2179601.92], [-50, 70]],
  [3031, [1419227.92, -819391.62], [120, -75]],
  [31370, [148679.45, 171066.81], [4.35, 50.85]],
  [2100, [473511.08, 4205569.56], [23.7, 38]],
  [102629, [604499.33, 545655.69], [-86, 32]],
  [54009, [8492765.18, 4789399.15], [100, 40]],
])('the .prj of %i is placed', async (code, position, wgs84) => {
  expect(metresBetween(await moved(position, { fromCrs: esri.lookup(code).wkt }), wgs84)).toBeLessThan(1);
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
  'urn:ogc:def:crs,crs:EPSG::32631,crs:EPSG::5773',
  'EPSG:32631+5773',
  'http://www.opengis.net/def/crs-compound?1=http://www.opengis.net/def/crs/EPSG/0/32631&2=http://www.opengis.net/def/crs/EPSG/0/5773',
  'EPSG:5971',
  'urn:ogc:def:crs:ESRI::32631',
  `${UTM_WKT},VERTCS["EGM96",VDATUM["EGM96"],PARAMETER["Direction",1.0],UNIT["Meter",1.0]]`,
  `COMPD_CS["both",${UTM_WKT},VERT_CS["h",VERT_DATUM["h",2005],AUTHORITY["EPSG","5773"]]]`,
  // This keeps the code that it had before it was edited.
  UTM_WKT.replace(/]$/, ',AUTHORITY["EPSG","32632"]]'),
  "+proj=tmerc +lon_0=2d60'E +k=0.9996 +x_0=5e+05 +datum=WGS84",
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
  ['EPSG:4087', /eqc on an ellipsoid/],
  ['EPSG:4978', /geocentric/],
  ['+proj=utm +zone=32 +datum=ED5O', /no datum that/],
  ['+proj=merc +ellps=besel', /no ellipsoid that/],
  ['+proj=merc +datum=WGS84 +units=feet', /no unit that/],
  ['+proj=utm +datum=WGS84', /no zone that/],
  ['+proj=merc +datum=WGS84 +geoc', /pass over/],
  ['+proj=merc +datum=WGS84 +lon_0=east', /malformed at/],
  [UTM_WKT.replace('D_WGS_1984', 'D_Of_My_Own'), /shift to WGS 84 is not known/],
  [UTM_WKT.replace('Scale_Factor', 'Stretch'), /cannot be converted/],
  [UTM_WKT.slice(0, -9), /malformed/],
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

test.each([
  [{ fromCrs: '+proj=sinu +R=6371007.181' }, [8895604.2, 7783653.6], /outside the map/],
  [{ fromCrs: '+proj=sinu +R=6371007.181' }, [0, 11e6], /outside the map/],
  [{ fromCrs: 'ESRI:54009' }, [17e6, 8e6], /outside the map/],
  [{ fromCrs: 'EPSG:6933' }, [0, 8e6], /outside the map/],
  [{ toCrs: '+proj=ortho +R=6371000' }, [120, 0], /that part of the globe/],
  [{ toCrs: 'EPSG:3857' }, [0, -90], /pole/],
  [{ toCrs: 'EPSG:3413' }, [0, -90], /pole/],
  [{ toCrs: 'EPSG:2154' }, [0, -90], /pole/],
  [{ toCrs: 'EPSG:3857' }, [0, 90.5], /latitude 90.5/],
])('%j does not clamp %j', async (options, position, message) => {
  expect((await attempt(spot(...position), [reproject(options)])).error.message).toMatch(message);
});

test.each([
  ['ESRI', 54009, /(?<=Central_Meridian",)[\d.]+/, 150],
  ['ESRI', 102003, /(?<=Standard_Parallel_1",)[\d.]+/, 20],
  ['EPSG', 5070, /(?<=Standard_Parallel_2",)[\d.]+/, 60],
  ['EPSG', 32631, /(?<=Scale_Factor",)[\d.]+/, 0.999],
  ['EPSG', 5514, /(?<=False_Easting",)[\d.]+/, 1000],
])('the id %s:%i counts for nothing once %s is edited', async (authority, code, parameter, value) => {
  const edited = esri.lookup(code).wkt.replace(parameter, value);
  const [plain, withId] = await Promise.all(
    [edited, edited.replace(/]$/, `,AUTHORITY["${authority}","${code}"]]`)].map(
      async (fromCrs) => (await attempt(spot(-7e5, -1e6), [reproject({ fromCrs })])).text,
    ),
  );
  expect(withId).toBe(plain);
  expect(withId).not.toBe(await through(spot(-7e5, -1e6), [reproject({ fromCrs: `${authority}:${code}` })]));
});

test('a position on the next copy of a cylindrical map is wrapped', async () => {
  const world = 2 * Math.PI * 6378137;
  expect((await moved([(world * 190) / 360, 0], { fromCrs: 3857 }))[0]).toBeCloseTo(-170, 9);
  expect((await moved([190, 0], { toCrs: 3857 }))[0]).toBeCloseTo((world * -170) / 360, 3);
});

test('a compound CRS is its horizontal part to the rules, to info and to a merge', () => {
  const file = (name) => collectionOf([featureOf(spot(35, 139))], { crs: named(name) });
  const [a, b] = [25832, 25833].map((code) => file(`urn:ogc:def:crs,crs:EPSG::${code},crs:EPSG::7837`));
  const shop = workshop({ a, b, c: file('EPSG:5555'), d: file('EPSG:4326+5773') });
  const statuses = ['cat a b', 'cat a c', 'check a', 'check d'].map(
    (words) => shop.sh(`geojson-stream ${words}`).status,
  );
  expect([statuses, JSON.parse(shop.sh('geojson-stream info --format json c').stdout).crs]).toEqual([
    [1, 0, 0, 1],
    'EPSG:25832',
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

  test('links of one name merge only if they say the same, and --resume notices a change to one', () => {
    const other = UTM_WKT.replace('Meridian",3.0', 'Meridian",9.0');
    const shop = workshop({ 'a/in': linked('p'), 'a/p': UTM_WKT, 'b/in': linked('p'), 'b/p': other });
    expect(shop.sh('geojson-stream cat a/in b/in').status).toBe(1);
    const again = () =>
      shop.sh('geojson-stream reproject b/in --out-dir out --resume --report report') &&
      shop.json('report').files[0].status;
    expect([again(), again()]).toEqual(['done', 'skipped']);
    shop.write('b/p', UTM_WKT);
    expect([again(), shop.json('out/in').features[0].geometry.coordinates]).toEqual(['done', ON_EQUATOR]);
    expect(shop.sh('geojson-stream cat a/in b/in').status).toBe(0);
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
