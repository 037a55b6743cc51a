// The scripts, as a real PostGIS loads them.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, named, parcels, shape, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';
import { counties, startPostgis } from '../support/readers.js';

describe.skipIf(lacks('PostGIS'))('PostGIS', () => {
  let server;
  beforeAll(async () => {
    server = await startPostgis();
  });
  afterAll(() => server?.stop());

  /** A folder whose scripts reach an empty database. */
  function database(files) {
    const shop = workshop(files);
    const sh = (script) => shop.sh(`${server.prefix} ${script}`);
    sh(`psql -qc 'drop table if exists features, parcels; drop schema if exists "G is" cascade; create schema "G is"'`);
    return {
      ...shop,
      sh,
      load: (words) =>
        expect(sh(`geojson-stream ${words} --to postgis -q | psql -q`)).toMatchObject({ status: 0, stderr: '' }),
      ask: (sql) =>
        fromLines(shop.sh(`${server.prefix} psql -At`, `select to_jsonb(answer) from (${sql}) answer`).stdout),
    };
  }
  const COLUMN = "select type, srid, coord_dimension as axes from geometry_columns where f_table_name = 'features'";

  test('holds the counties to the last bit, and we read its own exports back', () => {
    const features = counties();
    const db = database({ in: collectionOf(features) });
    db.load('cat in');
    expect(db.ask(COLUMN)).toEqual([{ type: 'GEOMETRY', srid: 4326, axes: 2 }]);
    expect(db.ask("select count(*) from pg_indexes where tablename = 'features' and indexdef like '%gist%'")).toEqual([
      { count: 1 },
    ]);
    const exported = db.sh(
      `psql -c 'copy features to stdout csv header' | geojson-stream cat --from csv --to ndjson`,
    ).stdout;
    expect(exported).toBe(
      toLines(features.map(({ id, properties, geometry }) => featureOf(geometry, { id, ...properties }))),
    );
  });

  test.each([
    'ST_AsEWKT(g)',
    "encode(ST_AsEWKB(g, 'XDR'), 'hex')",
    'ST_AsBinary(g)',
    'ST_AsText(g)',
    'ST_AsGeoJSON(g)',
  ])('%s reads as what it says', (form) => {
    const db = database();
    const shapes = [
      'POINT(1 2 3)',
      'MULTIPOINT(1 2,3 4)',
      'POLYGON EMPTY',
      'GEOMETRYCOLLECTION(POINT(1 2 3),MULTILINESTRING((0 0 1,1.5 1 2)))',
    ];
    const rows = `select ${form} as geom from (select ('SRID=27700;' || unnest(array['${shapes.join("','")}']))::geometry as g) t`;
    const { features, crs } = JSON.parse(
      db.sh(`psql -c "copy (${rows}) to stdout csv header" | geojson-stream cat --from csv`).stdout,
    );
    expect(features.map(({ geometry: { crs, ...geometry } }) => geometry)).toEqual(
      db.ask(`select unnest(array['${shapes.join("','")}'])::geometry::jsonb as g`).map(({ g }) => g),
    );
    expect(crs).toEqual(/EWK/.test(form) ? named('urn:ogc:def:crs:EPSG::27700') : undefined);
  });

  test('names and text stay text, in any encoding of the client', () => {
    const long = 'é'.repeat(40);
    const text = "\\.\n\\! touch ran\r\t\\N :PORT ' 北京";
    const properties = {
      "\";\n\\! touch ran\n:'PORT'": text,
      xmin: '',
      [`${long}a`]: 1,
      [`${long}b`]: 2,
      json: { a: text },
    };
    const db = database({ in: featureOf(null, properties) });
    expect(db.sh(`geojson-stream cat in --to postgis --table 'G is.a"b' | PGCLIENTENCODING=SJIS psql -q`).status).toBe(
      0,
    );
    const [first] = Object.keys(properties);
    expect(db.ask('select * from "G is"."a""b"')).toEqual([
      { [first]: text, xmin_2: '', ['é'.repeat(31)]: 1, [`${'é'.repeat(30)}_2`]: 2, json: { a: text }, geometry: null },
    ]);
    expect(db.list()).toEqual(['in']);
  });

  test.each([
    ['one type', [spot()], { type: 'POINT', axes: 2 }],
    ['altitudes', [shape('Point', [1, 2, 3])], { type: 'POINT', axes: 3 }],
    ['some altitudes', [spot(), shape('Point', [1, 2, 3]), shape('Polygon', [])], { type: 'GEOMETRY' }],
    [
      'an open ring',
      [
        shape('Polygon', [
          [
            [0, 0],
            [1, 0],
            [1, 1],
          ],
        ]),
      ],
      { type: 'POLYGON' },
    ],
  ])('the column suits %s, with --columns and a late crs too', (_, shapes, column) => {
    for (const words of ['', '--columns a:timestamp']) {
      const db = database({
        in: collectionOf(
          shapes.map((one) => featureOf(one, { a: '2024-05-01 10:00' })),
          {},
          { crs: named('EPSG:27700') },
        ),
      });
      db.load(`cat ${words} < <(cat in)`);
      expect(db.ask(COLUMN)).toMatchObject([{ ...column, srid: 27700 }]);
      expect(db.ask('select count(*) from features where ST_SRID(geometry) = 27700')).toEqual([
        { count: shapes.length },
      ]);
    }
  });

  test('--append adds rows, but not in another CRS, and parts load in any order', () => {
    const db = database({ in: toLines(parcels(30)), grid: collectionOf(parcels(1), { crs: named('EPSG:27700') }) });
    expect(db.sh("geojson-stream cat in --split-count 10 -o '{}.sql' && cat $(ls -r *.sql) | psql -q").status).toBe(0);
    db.load('cat in --append');
    for (const words of ['in', 'grid --append'])
      expect(db.sh(`geojson-stream cat ${words} --to postgis | psql -q`).status).toBe(3);
    expect(db.ask('select count(*) from features')).toEqual([{ count: 60 }]);
  });

  test.each([
    ['at the first feature', 'geojson-stream cat <(echo "{") --to postgis'],
    ['at the last', 'geojson-stream cat in nul --to postgis'],
    ['at the last, with rows sent', 'geojson-stream cat in nul --to postgis --columns label:json'],
    ['and is cut off between rows', 'geojson-stream cat in --to postgis | head -n 100'],
    ['and is cut off before its commit', 'geojson-stream cat in --to postgis | head -n -2'],
  ])('a run that fails %s commits nothing, and psql fails too', (_, command) => {
    const db = database({ in: toLines(parcels(20_000)), nul: featureOf(spot(), { label: ['\0'] }) });
    expect(db.sh(`set +o pipefail; ${command} | psql -q`).status).toBe(3);
    expect(db.ask("select to_regclass('features') as name")).toEqual([{ name: null }]);
  });

  test('the recipe loads every county', () => {
    const [, recipe] = /## PostGIS[\s\S]*?```sh.*\n(.*)\n```/.exec(fs.readFileSync(`${ROOT}docs/recipes.md`, 'utf8'));
    const db = database({ 'counties.geojson': collectionOf(counties()) });
    expect(
      db.sh(`geojson-stream reproject --to-crs EPSG:3857 counties.geojson -o parcels.geojson && ${recipe}`).status,
    ).toBe(0);
    expect(
      db.ask(
        'select count(*), max(ST_SRID(geometry)) as srid, max(ST_XMax(geometry)) < 181 as degrees, bool_and(ST_IsValid(geometry)) as valid from parcels',
      ),
    ).toEqual([{ count: 3231, srid: 4326, degrees: true, valid: true }]);
  });
});
