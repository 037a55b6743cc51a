// What all the tables share: the columns, their names, and what no table can hold.
import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { run } from '../../dist/index.js';
import { workshop } from '../support/command.js';
import { attempt, collectionOf, featureOf, named, parcels, shape, spot, toLines } from '../support/data.js';
import { duckTypes, output } from '../support/readers.js';

const withValue = (json) => `{"type":"Feature","properties":{"a":${json}},"geometry":null}`;
const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);
const asCsv = (input, options) => attempt(input, [], { format: 'csv', ...options });
const FORMATS = { csv: 'csv', parquet: 'parquet', flatgeobuf: 'fgb', postgis: 'sql' };

test('a column has the narrowest type that holds all its values as they are', () => {
  const cases = [
    ['boolean', 'true', 'null', 'false'],
    ['integer', '1', '-9223372036854775808', '9223372036854775807'],
    ['double', '1', '1.0'],
    ['double', '1e3'],
    ['double', '0.5', '9007199254740992', '18446744073709551616'],
    ['text', '0.5', '9007199254740993'],
    ['text', '9007199254740993.0'],
    ['text', '9223372036854775809'],
    ['text', '1e999'],
    ['text', '1e-999'],
    ['text', '"007"', '"2024-05-01"'],
    ['text', 'null'],
    ['text', 'true', '1'],
    ['json', '"a"', '1', '[]'],
  ];
  const lines = cases.flatMap(([, ...values], i) => values.map((value) => withValue(value).replace('"a"', `"${i}."`)));
  const shop = workshop({ in: toLines([...lines, featureOf(null, { id: 'x' }, { id: 1 })]) });
  expect(JSON.parse(output(shop, 'geojson-stream info --format json in')).columns).toEqual([
    { name: 'feature_id', type: 'integer' },
    ...cases.map(([type], i) => ({ name: `${i}.`, type })),
    { name: 'id', type: 'text' },
  ]);
});

test('values that a step makes count as they would be written', async () => {
  const values = { big: 2n ** 63n - 1n, half: 0.5, when: new Date(0), list: [1], none: undefined, word: 'é"' };
  const steps = [(feature) => ({ ...feature, properties: values })];
  const { text } = await attempt(featureOf(null), steps, { format: 'csv', noGeometry: true });
  expect(text).toBe('big,half,when,list,word\r\n9223372036854775807,0.5,1970-01-01T00:00:00.000Z,[1],"é"""\r\n');
});

test('one warning names every mixed column, and numbers keep their text in it', async () => {
  const names = ['p', 'q', 'r', 's', 't'];
  const lines = ['1.50', '"n/a"'].map((json) =>
    withValue(json).replace(
      /"a":[^}]*/,
      names.map((name) => `"${name}":${json}`),
    ),
  );
  const { text, findings } = await asCsv(toLines(lines));
  expect(text).toContain('1.50,1.50');
  expect(findings).toMatchObject([
    { rule: 'column-mixed', message: expect.stringMatching(/"p", "q", "r", "s" and "t"/) },
  ]);
});

test('names that clash get numbers, and never the name of another', async () => {
  const properties = { id: 1, feature_id: 2, name: 3, NAME: 4, name_2: 5, Geom: 6, '': 7, geometry: 8 };
  const result = await asCsv(featureOf(null, properties, { id: 0 }), { geometryField: 'geom' });
  expect(result.text).toBe(
    'feature_id,id,feature_id_2,name,NAME_3,name_2,Geom_2,_2,geometry,geom\r\n0,1,2,3,4,5,6,7,8,\r\n',
  );
  expect(rulesOf(result)).toEqual(['column-renamed']);
});

test('of a repeated property the last is kept, and the other counted', async () => {
  const { text, summary } = await asCsv(withValue('"x","\\u0061":2'));
  expect([text, summary.changes]).toEqual(['a,geometry\r\n2,\r\n', { 'repeated properties dropped': 1 }]);
});

describe('--columns', () => {
  test.each([
    ['integer', '"007"', '7'],
    ['integer', '1.20e2', '120'],
    ['integer', '"  "', ''],
    ['double', '"+.5"', '0.5'],
    ['boolean', '"TRUE"', 'true'],
    ['text', '1.0', '1.0'],
    ['json', '"a"', '"a"'],
    ['date', '"2024-02-29"', '2024-02-29'],
    ['timestamp', '"2024-05-01 10:00:00.1234560+0200"', '2024-05-01T10:00:00.123456+02:00'],
    ['timestamp', '"2024-05-01"', '2024-05-01T00:00:00Z'],
    ['timestamp', '"1714557600000"', '2024-05-01T10:00:00.000Z'],
    ['timestamp', '1714557600000', '2024-05-01T10:00:00.000Z'],
  ])('%s takes %s', async (type, json, cell) => {
    expect(parse((await asCsv(withValue(json), { columns: `a:${type}` })).text)[1][0]).toBe(cell);
  });

  test.each([
    ['integer', '1.5'],
    ['integer', '9223372036854775808'],
    ['integer', '"1,000"'],
    ['integer', 'true'],
    ['double', '9007199254740993'],
    ['double', '1e999'],
    ['double', '[1]'],
    ['boolean', '2'],
    ['date', '"2023-02-29"'],
    ['date', '"2024-05-01T10:00:00Z"'],
    ['timestamp', '"2024-05-01T10:00:00.1234567Z"'],
    ['timestamp', '1714557600'],
    ['timestamp', '20240501100000'],
  ])('%s refuses %s, for that feature', async (type, json) => {
    const { summary, findings } = await asCsv(toLines([withValue(json), withValue('null')]), {
      columns: `a:${type}`,
      onError: 'skip',
    });
    expect(summary).toMatchObject({ rejected: 1, written: 1 });
    expect(findings).toMatchObject([
      { rule: 'column-type', pointer: '/properties/a', message: expect.stringContaining(json) },
    ]);
  });

  test('fixes the order, takes the id, and names what it leaves out', async () => {
    const input = featureOf(null, { a: 1, b: 2, c: 3 }, { id: 'x' });
    const { text, findings } = await asCsv(input, { columns: 'b:text,new:date,id:text' });
    expect(text).toBe('b,new,id,geometry\r\n2,,x,\r\n');
    expect(findings).toMatchObject([{ rule: 'column-left-out', message: expect.stringMatching(/"a" and "c"/) }]);
    expect((await asCsv(input, { columns: 'a:text,b:text,c:text' })).findings[0].message).toMatch(/"\$id"/);
  });

  test.each(['a', 'a:int', 'a:text,a:date'])('refuses %s', async (columns) => {
    expect((await asCsv('', { columns })).error.name).toBe('UsageError');
  });

  test('needs no spool, but for FlatGeobuf', () => {
    const shop = workshop({ in: toLines(parcels(20_000)) });
    const statusOf = (words) => shop.sh(`TMPDIR=absent geojson-stream cat in -q ${words} | wc -c`).status;
    for (const format of ['csv', 'parquet', 'postgis'])
      expect([statusOf(`--to ${format} --columns id:integer`), statusOf(`--to ${format}`)]).toEqual([0, 2]);
  });
});

describe.each(Object.keys(FORMATS))('%s', (format) => {
  test.each([
    ['a fourth number', shape('Point', [1, 2, 3, 4]), {}, '/geometry/coordinates'],
    [
      'mixed dimensions',
      shape('LineString', [
        [0, 0, 1],
        [1, 1],
      ]),
      {},
      '/geometry/coordinates/1',
    ],
    ['half a character', null, { a: '\ud800' }, '/properties/a'],
  ])('refuses %s, and lets it into no column', async (_, geometry, properties, pointer) => {
    const good = featureOf(spot(), { b: 1 });
    const { text, findings } = await attempt(toLines([featureOf(geometry, { ...properties, c: 1 }), good]), [], {
      format,
      onError: 'skip',
    });
    expect(findings).toMatchObject([{ rule: 'unwritable', pointer }]);
    expect(text).toBe((await attempt(good, [], { format })).text);
  });

  test('warns once of foreign members', async () => {
    const input = collectionOf(
      [1, 2].map(() => featureOf({ ...spot(), m: 1 }, {}, { title: 't', bbox: [1, 2, 1, 2] })),
      { name: 'n' },
    );
    expect((await attempt(input, [], { format })).findings).toMatchObject([
      { rule: 'foreign-dropped', message: expect.stringMatching(/"title", "m" and "name"$/) },
    ]);
  });

  test('refuses features in two CRSs, and warns of one that it cannot state', async () => {
    const inCrs = (name) => featureOf(spot(), {}, { crs: named(name) });
    expect((await attempt(toLines([inCrs('EPSG:3857'), featureOf(spot())]), [], { format })).error.rule).toBe('crs');
    expect(rulesOf(await attempt(inCrs('my grid'), [], { format }))).toEqual(['crs-dropped']);
    expect(rulesOf(await attempt(toLines([inCrs('CRS84'), featureOf(spot())]), [], { format }))).toEqual([]);
  });

  test('refuses too many columns long before the end of the input', async () => {
    let made = 0;
    async function* endless() {
      for (;;) yield toLines(Array.from({ length: 500 }, () => featureOf(null, { [made++]: 1 })));
    }
    const output = workshop().at('out');
    await expect(run({ input: endless(), output, format })).rejects.toThrow(
      /over [\d,]+ columns[\s\S]*select.*--columns/,
    );
  });

  test('is the same bytes on any threads, in shards, in gzip and from a pipe', () => {
    const extension = FORMATS[format];
    const shop = workshop({ 'in.ndjson': toLines([...parcels(50_000), featureOf(spot(), { late: [1] })]) });
    output(
      shop,
      `geojson-stream cat in.ndjson --threads 1 -o one.${extension}
      cat in.ndjson | geojson-stream cat --threads 3 --to ${format} | cmp - one.${extension}
      geojson-stream cat in.ndjson -o z.${extension}.gz; zcat z.*.gz | cmp - one.${extension}
      geojson-stream cat in.ndjson --to ${format} --out-dir o --shard-size 2MB; cmp o/in.${extension} one.${extension}`,
    );
  });

  test('keeps its parts within --split-size', () => {
    const shop = workshop({ in: toLines(parcels(10_000)) });
    output(shop, `geojson-stream cat in --to ${format} --split-size 300kB -o 'parts/{}'`);
    const sizes = shop.list('parts').map((name) => fs.statSync(shop.at(`parts/${name}`)).size);
    expect([sizes.length > 2, Math.max(...sizes) <= 300_000]).toEqual([true, true]);
  });
});

test('the parts of a split share one schema, and one warning', async () => {
  const shop = workshop({
    in: toLines([1, 'a', null].map((a, part) => featureOf(spot(), { part, a, [`only${part}`]: true }))),
  });
  const { warningsByRule } = await run({ input: shop.at('in'), output: shop.at('{}.parquet'), splitBy: 'part' });
  expect(warningsByRule).toEqual({ 'column-mixed': 1 });
  for (const part of [0, 1, 2])
    expect(await duckTypes(shop.at(`${part}.parquet`))).toMatchObject({
      a: 'VARCHAR',
      only0: 'BOOLEAN',
      only2: 'BOOLEAN',
    });
});

describe('a run that cannot finish leaves the old table and nothing else', () => {
  const shop = workshop({ in: toLines(parcels(20_000)), 'out.fgb': 'old' });
  const expectUntouched = () => expect([shop.text('out.fgb'), shop.list()]).toEqual(['old', ['in', 'out.fgb']]);

  test.each([
    [
      'on a full disk',
      'trap "" XFSZ; ulimit -f 1000; geojson-stream cat in -o out.fgb',
      /temporary file.*--temp-dir.*limit/,
    ],
    [
      'without its temporary folder',
      'geojson-stream cat in -o out.fgb --temp-dir absent',
      /--temp-dir absent: no such/,
    ],
  ])('%s', (_, script, message) => {
    expect(shop.sh(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expectUntouched();
  });

  test('after a signal', async () => {
    const child = shop.start('cat', '-o', 'out.fgb');
    await new Promise((resolve) => child.stdin.write(shop.text('in'), resolve));
    child.kill('SIGTERM');
    await new Promise((resolve) => child.on('exit', resolve));
    expectUntouched();
  });
});

test.each([
  ['--table t', /--table needs --to postgis/],
  ['--to csv --no-index', /--no-index needs --to flatgeobuf/],
  ['--columns a:text', /--columns needs --to csv.* or --from csv/],
  ['--to postgis --table a.b.c', /SCHEMA.NAME/],
  ['-o out.tsv', /\.tsv/],
])('cat %s is bad usage', (words, message) => {
  expect(workshop({ in: '' }).sh(`geojson-stream cat in ${words}`)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('a job file takes the options of tables', () => {
  const job =
    'version: 1\ninputs: [in.csv]\nsteps: [cat]\noutput: out.csv\nnoGeometry: true\ncolumns: ["n:integer"]\ntempDir: .';
  const shop = workshop({ 'job/job.yaml': job, 'job/in.csv': 'n,x,y\n007,1,2\n' });
  expect(output(shop, 'geojson-stream batch job/job.yaml; cat job/out.csv')).toBe('n\r\n7\r\n');
});
