// FlatGeobuf, as GDAL reads ours and as we read GDAL's.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import { attempt, collectionOf, featureOf, named, parcels, shape, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';
import { counties, gdal, output } from '../support/readers.js';

const RING = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 0],
];
const EVERY_SHAPE = [
  spot(),
  shape('MultiPoint', RING),
  shape('LineString', RING),
  shape('MultiLineString', [RING]),
  shape('MultiLineString', [RING, RING]),
  shape('Polygon', [RING, RING]),
  shape('MultiPolygon', [[RING, RING], [RING]]),
  { type: 'GeometryCollection', geometries: [spot(), shape('MultiPolygon', [[RING]])] },
];

describe.skipIf(lacks('GDAL'))('with GDAL', () => {
  test.each([1, 16, 17, 257, 3231])('the index of %i counties finds what a search of them all does', (count) => {
    const shop = workshop({
      'in.geojson': collectionOf(
        counties()
          .filter(({ geometry }) => geometry.coordinates.length)
          .slice(0, count),
      ),
    });
    output(shop, 'geojson-stream cat in.geojson -o out.fgb');
    for (const box of ['-180 -90 179 89', '-115 34 -100 37']) {
      const [ours, theirs] = ['out.fgb', 'in.geojson'].map((file) =>
        gdal(shop, `${file} -spat ${box}`)
          .features.map(({ properties, geometry }) => JSON.stringify([properties.name, geometry]))
          .sort(),
      );
      expect([ours.length > 0, ours.join()]).toEqual([true, theirs.join()]);
    }
  });

  test('an index whose leaves go to disk finds each feature, and keeps near ones together', () => {
    const grid = Array.from({ length: 128 * 128 }, (_, n) => featureOf(spot(n % 128, n >> 7), { n }));
    const shop = workshop({ in: toLines(grid) });
    const points = JSON.parse(
      output(shop, 'geojson-stream cat in --to flatgeobuf | tee out.fgb | geojson-stream cat'),
    ).features.map(({ geometry }) => geometry.coordinates);
    expect(new Set(points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1])))).toEqual(
      new Set([1]),
    );
    expect(
      gdal(shop, 'out.fgb -spat 126.5 0.5 127.5 2.5')
        .features.map(({ properties }) => properties.n)
        .sort(),
    ).toEqual([255, 383]);
  });

  test('every geometry and type of column goes there and back', () => {
    const properties = { yes: true, long: 2 ** 40, real: 0.1, text: 'é\n', json: { a: [1] } };
    const shop = workshop({
      'in.geojson': collectionOf(
        EVERY_SHAPE.map((geometry) => featureOf(geometry, properties)),
        { crs: named('urn:ogc:def:crs:EPSG::27700') },
      ),
    });
    output(
      shop,
      'geojson-stream cat in.geojson -o ours.fgb --no-index; ogr2ogr theirs.fgb ours.fgb -lco SPATIAL_INDEX=NO',
    );
    const { features, crs } = shop.json('in.geojson');
    expect(gdal(shop, 'ours.fgb')).toMatchObject({
      crs,
      features: features.map(({ geometry }) => ({ geometry, properties: { ...properties, json: expect.anything() } })),
    });
    expect(JSON.parse(output(shop, 'geojson-stream cat theirs.fgb'))).toMatchObject({
      crs,
      features: features.map(({ geometry }) => ({ geometry, properties: { ...properties, json: expect.anything() } })),
    });
  });

  test('empty geometries do not stop GDAL, and cost the index', () => {
    const types = ['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'];
    const shop = workshop({ in: toLines([...types.map((type) => shape(type, [])), featureOf(null), spot()]) });
    expect(shop.sh('geojson-stream cat in -o out.fgb').stderr).toMatch(/index-left-out/);
    const { stdout, stderr } = shop.sh('ogrinfo -al -q out.fgb');
    expect([stdout.match(/OGRFeature/g).length, stderr]).toEqual([8, '']);
  });

  test('where only some have altitudes the others get 0, and that is said', () => {
    const shop = workshop({ in: toLines([spot(), shape('Point', [1, 2, 3])]) });
    expect(shop.sh('geojson-stream cat in -o out.fgb --no-index').stderr).toMatch(
      /altitude-added[\s\S]*altitude of 0: 1/,
    );
    expect(gdal(shop, 'out.fgb').features.map(({ geometry }) => geometry.coordinates)).toEqual([
      [1, 2, 0],
      [1, 2, 3],
    ]);
  });

  test('a CRS that is unknown is not taken for WGS 84, and WKT is passed on', () => {
    const wkt =
      'PROJCS["own",GEOGCS["g",DATUM["d",SPHEROID["s",6378000,300]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Mollweide"],PARAMETER["central_meridian",7],UNIT["metre",1]]';
    const shop = workshop({
      a: collectionOf([featureOf(spot())], { crs: named('my grid') }),
      b: collectionOf([featureOf(spot())], { crs: named(wkt) }),
    });
    expect(output(shop, 'geojson-stream cat a -o a.fgb; ogrinfo -so -al a.fgb')).toMatch(/WKT:\n(\(unknown\))?\n/);
    expect(output(shop, 'geojson-stream cat b -o b.fgb; ogrinfo -so -al b.fgb')).toMatch(/Mollweide/);
    expect(['a', 'b'].map((name) => JSON.parse(output(shop, `geojson-stream cat ${name}.fgb`)).crs)).toEqual([
      named('unknown'),
      named(wkt),
    ]);
  });

  test("GDAL's narrow types, measures and curves", () => {
    const shop = workshop({
      'in.csv': 'WKT,short,float\n"LINESTRING ZM (0 0 1 2,1 1 3 4)",-5,0.1\n',
      'in.csvt': 'WKT,Integer(Int16),Real(Float32)\n',
      'm.csv': 'WKT,a\n"POINT M (1 2 3)",\n',
      'curve.csv': 'WKT,a\n"CIRCULARSTRING (0 0,1 1,2 0)",\n',
    });
    output(
      shop,
      'for f in in:XYZM m:XYM curve:XY; do IFS=: read f d <<< $f; ogr2ogr $f.fgb $f.csv -dim $d -oo KEEP_GEOM_COLUMNS=NO; done',
    );
    expect(JSON.parse(output(shop, 'geojson-stream cat in.fgb')).features).toEqual([
      featureOf(
        shape('LineString', [
          [0, 0, 1, 2],
          [1, 1, 3, 4],
        ]),
        { short: -5, float: 0.1 },
      ),
    ]);
    expect(shop.sh('geojson-stream cat m.fgb')).toMatchObject({
      stdout: expect.stringContaining('[1,2]'),
      stderr: 'measures (M) dropped: 1\n',
    });
    expect(shop.sh('geojson-stream cat curve.fgb')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/CONVERT_TO_LINEAR/),
    });
  });
});

test('a file that is cut off anywhere is an error, and so is one that goes on', async () => {
  const shop = workshop({ in: toLines(parcels(2)) });
  output(shop, 'geojson-stream cat in -o out.fgb');
  const bytes = fs.readFileSync(shop.at('out.fgb'));
  for (let length = 4; length < bytes.length; length += 4)
    expect((await attempt(bytes.subarray(0, length))).error?.message, `${length}`).toMatch(/ends before/);
  expect((await attempt(Buffer.concat([bytes, bytes]))).error.message).toMatch(/more follows the 2 features/);
  expect((await attempt(bytes, [], { maxFeatureSize: 100 })).error).toMatchObject({ rule: 'limit', feature: 0 });
});
