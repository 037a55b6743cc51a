// Parquet, as DuckDB reads ours and as we read DuckDB's.
import fs from 'node:fs';
import Ajv from 'ajv';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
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
import { fuzzTables } from '../support/fuzz-tables.js';
import { lacks } from '../support/programs.js';
import { counties, duck, duckTypes, geoOf, output } from '../support/readers.js';

const POINT = `unhex('0101000000000000000000f03f0000000000000040')`;
const shop = workshop();

async function fromDuck(select, options = '') {
  await duck(`copy (${select}) to '${shop.at('duck.parquet')}' (format parquet ${options && `, ${options}`})`);
  return fs.readFileSync(shop.at('duck.parquet'));
}

const withGeo = (column) => {
  const geo = {
    version: '1.0.0',
    primary_column: 'g',
    columns: { g: { encoding: 'WKB', geometry_types: [], ...column } },
  };
  return fromDuck(`select ${POINT} as g`, `kv_metadata {geo: '${JSON.stringify(geo)}'}`);
};

describe('what we write', () => {
  test('has the counties, their boxes and true metadata', async () => {
    const features = counties();
    shop.write('in', collectionOf(features));
    output(shop, 'geojson-stream cat in -o out.parquet; geojson-stream cat in -o out.csv');
    const file = shop.at('out.parquet');
    const same = `select count(*) as count from '${file}' p join read_csv('${shop.at('out.csv')}', all_varchar = true) c using (id, name)
      where st_aswkb(p.geometry) = st_aswkb(c.geometry::geometry)`;
    expect(await duck(same)).toEqual([{ count: String(features.length) }]);
    const [{ bbox }] = await duck(
      `select [min(bbox.xmin), min(bbox.ymin), max(bbox.xmax), max(bbox.ymax)] as bbox from '${file}'`,
    );
    expect(bbox).toEqual(JSON.parse(output(shop, 'geojson-stream info in --format json')).bbox);
    const covering = {
      bbox: Object.fromEntries(['xmin', 'ymin', 'xmax', 'ymax'].map((side) => [side, ['bbox', side]])),
    };
    expect(await geoOf(file)).toEqual({
      version: '1.1.0',
      primary_column: 'geometry',
      columns: { geometry: { encoding: 'WKB', geometry_types: ['Polygon', 'MultiPolygon'], bbox, covering } },
    });
  });

  test('has row groups of 100,000, each with its statistics', async () => {
    shop.write(
      'in',
      toLines(Array.from({ length: 210_000 }, (_, n) => featureOf(spot(n, 0), { n: n % 3 ? n : null, s: `s${n}` }))),
    );
    output(shop, 'geojson-stream cat in -o out.parquet');
    const statistics = (path) =>
      duck(`select [num_values::text, stats_min_value, stats_max_value, stats_null_count::text, compression] as all
        from parquet_metadata('${shop.at('out.parquet')}') where path_in_schema = '${path}' order by row_group_id`);
    expect((await statistics('n')).map(({ all }) => all.join())).toEqual([
      '100000,1,99998,33334,SNAPPY',
      '100000,100000,199999,33333,SNAPPY',
      '10000,200000,209999,3333,SNAPPY',
    ]);
    expect((await statistics('s'))[0].all.slice(1, 3)).toEqual(['s0', 's99999']);
    expect((await statistics('bbox, xmax'))[2].all.slice(1, 3)).toEqual(['200000.0', '209999.0']);
  });

  test('has dates and times where --columns asks, and no rows if there are none', async () => {
    shop.write('in', featureOf(shape('Point', [1, 2, 3]), { d: '1969-12-31', t: '1969-12-31T23:00:00.000001-02:00' }));
    output(
      shop,
      'geojson-stream cat in -o out.parquet --columns d:date,t:timestamp; geojson-stream cat in --limit 0 -o none.parquet',
    );
    expect(await duckTypes(shop.at('out.parquet'))).toMatchObject({ d: 'DATE', t: 'TIMESTAMP WITH TIME ZONE' });
    expect(await duck(`select d::text as d, epoch_us(t) as t from '${shop.at('out.parquet')}'`)).toEqual([
      { d: '1969-12-31', t: '3600000001' },
    ]);
    expect((await geoOf(shop.at('out.parquet'))).columns.geometry).toMatchObject({
      geometry_types: ['Point Z'],
      bbox: [1, 2, 3, 1, 2, 3],
    });
    expect(await duck(`select * from '${shop.at('none.parquet')}'`)).toEqual([]);
    expect(JSON.parse(output(shop, 'geojson-stream cat none.parquet')).features).toEqual([]);
  });

  const crsOf = async (name) => {
    shop.write('in', collectionOf([featureOf(spot())], {}, { crs: named(name) }));
    const { stderr } = shop.sh('cat in | geojson-stream cat -o out.parquet');
    return [(await geoOf(shop.at('out.parquet'))).columns.geometry.crs, stderr];
  };

  test('says that a CRS is unknown if it cannot state it, and that stays so', async () => {
    expect(await crsOf('ESRI:54009')).toEqual([null, expect.stringMatching(/crs-dropped/)]);
    expect(shop.sh('geojson-stream reproject out.parquet')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/--from-crs/),
    });
  });

  test.skipIf(lacks('GDAL')).each([
    [4269, '-100 40'],
    [3857, '1000000 6000000'],
    [27700, '325150 673500'],
    [2154, '650000 6860000'],
    [2263, '987000 211000'],
    [3035, '4321000 3000000'],
    [5070, '100000 2000000'],
    [28992, '121000 487000'],
    [2056, '2600100 1200100'],
    [3413, '100000 -2000000'],
    [24200, '250100 150100'],
  ])('states EPSG:%i as PROJJSON that is valid, and that GDAL takes to mean the same', async (code, position) => {
    const [crs, stderr] = await crsOf(`EPSG:${code}`);
    const schema = JSON.parse(fs.readFileSync('/usr/share/proj/projjson.schema.json', 'utf8'));
    expect([new Ajv({ strict: false }).validate(schema, crs), stderr]).toEqual([true, '']);
    shop.write('crs.json', crs);
    const [ours, theirs] = ['"$(cat crs.json)"', `EPSG:${code}`].map((from) =>
      output(shop, `echo ${position} | gdaltransform -s_srs ${from} -t_srs EPSG:4326 -output_xy`)
        .split(' ')
        .map(Number),
    );
    expect(Math.hypot(ours[0] - theirs[0], ours[1] - theirs[1])).toBeLessThan(1e-7);
    expect(JSON.parse(output(shop, 'geojson-stream cat out.parquet')).crs).toEqual(
      named(`urn:ogc:def:crs:EPSG::${code}`),
    );
  });
});

describe('what we read', () => {
  const TYPES = [
    ['(-9223372036854775808)::bigint', '-9223372036854775808'],
    ['18446744073709551615::ubigint', '18446744073709551615'],
    ['4294967295::uinteger', '4294967295'],
    ['(-128)::tinyint', '-128'],
    ['0.1::float', '0.1'],
    ['2::double', '2.0'],
    ['(-0.05)::decimal(4,2)', '-0.05'],
    ['(-12345678901234567890.123456789)::decimal(38,9)', '-12345678901234567890.123456789'],
    ["date '0001-01-01'", '"0001-01-01"'],
    ["timestamptz '1969-12-31 23:59:59.999999+00'", '"1969-12-31T23:59:59.999999Z"'],
    ["timestamp_ns '2024-05-01 10:00:00.000000001'", '"2024-05-01T10:00:00.000000001"'],
    ["timestamp_ms '2024-05-01 10:00:00'", '"2024-05-01T10:00:00"'],
    ["time '01:02:03.5'", '"01:02:03.500"'],
    ["uuid '00112233-4455-6677-8899-aabbccddeeff'", '"00112233-4455-6677-8899-aabbccddeeff"'],
    ["'\\xff\\x00'::blob", '"ff00"'],
    [`'{ "n": 9007199254740993 }'::json`, '{"n":9007199254740993}'],
    [`'a"' || chr(10) || 'é'`, '"a\\"\\né"'],
    ['[[1, null], [], null]', '[[1,null],[],null]'],
    ["[{a: [1, 2], b: {c: 'x'}}, null, {a: [], b: null}]", '[{"a":[1,2],"b":{"c":"x"}},null,{"a":[],"b":null}]'],
    ["map {1: ['a'], 2: null}", '{"1":["a"],"2":null}'],
    ['true', 'true'],
    ["date 'infinity'", '"infinity"'],
    ["timestamp '-infinity'", '"-infinity"'],
    ["interval '1 month 2 days 3.5 seconds'", '"P1M2DT3.5S"'],
  ];
  const EVERY_TYPE = `select ${TYPES.map(([sql], i) => `case when n % 3 < 2 then ${sql} end as c${i}`)}, 'POINT (1 2)'::geometry as g from range(6) t(n)`;

  test.each(['snappy', 'gzip', 'zstd', 'brotli', 'lz4', 'uncompressed', 'zstd, parquet_version v2'])(
    'every type, in %s',
    async (codec) => {
      const lines = [0, 1, 2, 0, 1, 2].map((n) => {
        const members = TYPES.map(([, json], i) => `"c${i}":${n < 2 ? json : 'null'}`);
        return `{"type":"Feature","properties":{${members}},"geometry":${JSON.stringify(spot())}}`;
      });
      expect(await through(await fromDuck(EVERY_TYPE, `compression ${codec}`), [], { format: 'ndjson' })).toBe(
        toLines(lines),
      );
    },
  );

  test.each(['v1', 'v2'])('many pages and row groups, in version %s, and a finding gives the row', async (version) => {
    const select = `select n, 'k' || n % 700 as few, 'u' || n as many, n / 4 as real, range(n % 3) as list, n % 7 = 0 as flag,
      ('POINT (' || if(n = 25000, 999, 1) || ' 2)')::geometry as g from range(30000) t(n)`;
    await fromDuck(select, `row_group_size 10000, parquet_version ${version}`);
    const rows = fromLines(output(shop, 'geojson-stream cat duck.parquet --to ndjson')).map(({ properties }) =>
      JSON.stringify(properties),
    );
    const expected = (n) => ({
      n,
      few: `k${n % 700}`,
      many: `u${n}`,
      real: n / 4,
      list: [0, 1].slice(0, n % 3),
      flag: n % 7 === 0,
    });
    expect(rows.join()).toBe(Array.from({ length: 30_000 }, (_, n) => JSON.stringify(expected(n))).join());
    expect(shop.sh('geojson-stream check duck.parquet').stdout).toMatch(/^duck.parquet:25001:1: .*feature 25000/);
  });

  test("Parquet's own geometry type, with its CRS, in pages of version 2", async () => {
    const schema = [
      { name: 'root', num_children: 1 },
      {
        name: 'g',
        type: 'BYTE_ARRAY',
        repetition_type: 'OPTIONAL',
        logical_type: { type: 'GEOMETRY', crs: 'srid:27700' },
      },
    ];
    const bytes = Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'g', data: [spot(), null] }], schema }));
    expect(JSON.parse(await through(bytes))).toEqual(
      collectionOf([featureOf(spot()), featureOf(null)], { crs: named('urn:ogc:def:crs:EPSG::27700') }),
    );
  });

  test('plain Parquet, by the names of its columns', async () => {
    expect(await featuresThrough(await fromDuck("select 'a' as name, 1.5 as lon, 2 as lat"))).toEqual([
      featureOf(spot(1.5, 2), { name: 'a' }),
    ]);
    expect(await featuresThrough(await fromDuck(`select ${POINT} as geom`))).toEqual([featureOf(spot())]);
    expect((await attempt(await fromDuck('select 1 as a'))).error.message).toMatch(/"a"[\s\S]*--geometry-field/);
  });

  test('NaN is an error for its row, unless it is to be null', async () => {
    const bytes = await fromDuck("select 'nan'::double as a, 'POINT (1 2)'::geometry as g");
    expect((await attempt(bytes)).error).toMatchObject({
      pointer: '/properties/a',
      hint: expect.stringMatching(/--nan-to-null/),
    });
    expect(await featuresThrough(bytes, [], { nanToNull: true })).toEqual([featureOf(spot(), { a: null })]);
  });

  test('another encoding is refused, and spherical edges get a warning', async () => {
    expect((await attempt(await withGeo({ encoding: 'point' }))).error.message).toMatch(/"point"[\s\S]*WKB/);
    expect((await attempt(await withGeo({ edges: 'spherical' }))).findings).toMatchObject([
      { rule: 'spherical-edges' },
    ]);
  });

  test('an unknown codec, a changed byte, a false length and a lost name are errors', async () => {
    shop.write('in', featureOf(spot(), { word: 'unmistakable' }));
    output(shop, 'geojson-stream cat in -o out.parquet');
    const messageAfter = async (change) => {
      const bytes = fs.readFileSync(shop.at('out.parquet'));
      change(bytes);
      return (await attempt(bytes)).error.message;
    };
    expect(await messageAfter((bytes) => bytes.write('x', bytes.indexOf('unmistakable')))).toMatch(/checksum/);
    expect(await messageAfter((bytes) => bytes.writeUInt32LE(2 ** 31, bytes.length - 8))).toMatch(/footer is damaged/);
    // This gives the name the number of a field that Parquet does not have.
    expect(await messageAfter((bytes) => bytes.writeUInt8(0xf8, bytes.indexOf('\x18\x04word')))).toMatch(
      /column has no name/,
    );
    expect(await messageAfter((bytes) => bytes.write('word\x15\x06', bytes.indexOf('word\x15\x02')))).toMatch(
      /"word" is compressed with LZO/,
    );
  });

  test('damage to a file without checksums gives an error or valid JSON', async () => {
    const more = [];
    for (const codec of ['uncompressed', 'snappy, parquet_version v2', 'zstd'])
      more.push(['parquet', await fromDuck(EVERY_TYPE, `compression ${codec}`)]);
    expect((await fuzzTables({ cases: 600, seed: 3, more })).accepted).toBeLessThan(600);
  });
});
