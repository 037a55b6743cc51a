// Any features, written as a table and read back. Other readers must see the same, and chunks must not matter.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from '../../dist/index.js';
import { geometries } from '../support/arbitraries.js';
import { workshop } from '../support/command.js';
import { attempt, featureOf, featuresThrough, shape, toLines } from '../support/data.js';
import { fuzzTables } from '../support/fuzz-tables.js';
import { duck } from '../support/readers.js';

const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0 || 0);
const text = fc.string({ unit: fc.constantFrom(...'a7 ,;\t"\r\n\\=é🌍\0'), minLength: 1, maxLength: 6 });
const COLUMNS = {
  boolean: fc.boolean(),
  integer: fc.maxSafeInteger(),
  double: number.filter((value) => Math.abs(value) < 2 ** 53 || Math.abs(value) >= 1e21),
  text,
  json: fc.oneof(fc.array(fc.oneof(text, fc.integer())), fc.record({ a: text })),
};
const properties = fc.record(
  Object.fromEntries(Object.entries(COLUMNS).map(([name, values]) => [name, fc.option(values)])),
);
const empty = fc.constantFrom(
  ...['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'].map((type) => shape(type, [])),
  { type: 'GeometryCollection', geometries: [] },
);
const tables = fc.constantFrom(2, 3).chain((axes) => {
  const geometry = fc.oneof(
    { arbitrary: geometries(fc.array(number, { minLength: axes, maxLength: axes }), false), weight: 6 },
    empty,
    fc.constant(null),
  );
  return fc.array(
    fc.tuple(geometry, properties).map((pair) => JSON.parse(JSON.stringify(featureOf(...pair)))),
    { minLength: 1, maxLength: 20 },
  );
});

const shop = workshop();

async function written(features, format, options) {
  await run({ input: Readable.from([toLines(features)]), output: shop.at('table'), format, ...options });
  return fs.readFileSync(shop.at('table'));
}

test.each([
  ['parquet', {}, {}],
  ['flatgeobuf', { noIndex: true }, {}],
  ['csv', { rawText: true }, { from: 'csv', columns: Object.keys(COLUMNS).map((name) => `${name}:${name}`) }],
  ['rows', {}, { from: 'rows' }],
])('%s gives back what went in, in chunks of any size', async (format, writing, reading) => {
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(1, 2, 3, 7, 64, Infinity), async (features, chunkSize) => {
      const bytes = await written(features, format, writing);
      const size = bytes.length > 3000 ? 50 * chunkSize : chunkSize;
      expect(await featuresThrough(bytes, [], { ...reading, chunkSize: size })).toEqual(features);
    }),
    { numRuns: fc.readConfigureGlobal().numRuns / 2 },
  );
});

test('with an index, FlatGeobuf gives back the same features in another order', async () => {
  const sorted = (features) => features.map((feature) => JSON.stringify(feature)).sort();
  await fc.assert(
    fc.asyncProperty(
      fc.array(geometries(fc.tuple(number, number)), { minLength: 1, maxLength: 40, size: 'max' }),
      async (shapes) => {
        const features = shapes.map((geometry, n) => featureOf(geometry, { n }));
        expect(sorted(await featuresThrough(await written(features, 'flatgeobuf')))).toEqual(sorted(features));
      },
    ),
    { numRuns: 30 },
  );
});

test('DuckDB sees the same values in Parquet, within the bounds that its statistics give', async () => {
  await fc.assert(
    fc.asyncProperty(tables, async (features) => {
      await written(features, 'parquet');
      const table = `read_parquet('${shop.at('table')}')`;
      const rows = await duck(
        `select "boolean", "integer"::double as "integer", "double"::double as "double", "text", "json" from ${table}`,
      );
      expect(rows.map((row) => ({ ...row, json: JSON.parse(row.json) }))).toEqual(
        features.map(({ properties }) => properties),
      );
      for (const name of ['boolean', 'integer', 'double', 'text']) {
        for (const bound of ['min', 'max']) {
          const [{ value }] = await duck(
            `select ${bound}("${name}")::text as value from (select * from ${table} offset 0)`,
          );
          const literal = `'${value?.replaceAll('\0', "' || chr(0) || '")}'`;
          if (value !== null)
            expect(await duck(`select 1 from ${table} where "${name}" = ${literal} limit 1`)).toHaveLength(1);
        }
      }
    }),
    { numRuns: 25 },
  );
});

test('csv-parse splits any CSV as we do', async () => {
  const cell = fc
    .tuple(text, fc.boolean())
    .map(([value, quoted]) => (quoted || /[",;\t\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value));
  const dialect = fc.tuple(fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n', '\r'), fc.boolean());
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(cell, cell), { minLength: 1 }),
      dialect,
      fc.integer({ min: 1, max: 40 }),
      async (rows, [delimiter, end, isEnded], chunkSize) => {
        const csv =
          [['a', 'x', 'y', 'b'], ...rows.map(([a, b]) => [a, 1, 2, b])].map((row) => row.join(delimiter)).join(end) +
          (isEnded ? end : '');
        const features = await featuresThrough(csv, [], { from: 'csv', chunkSize });
        expect(features.map(({ properties }) => properties)).toEqual(
          parse(csv, { delimiter, columns: true }).map(({ a, b }) => ({ a, b })),
        );
        const { error } = await attempt(`${csv}${isEnded ? '' : end}ragged`, [], { from: 'csv', chunkSize });
        expect(error.line).toBe(csv.split(/\r\n|\r|\n/).length + Number(!isEnded));
      },
    ),
  );
});

test('damaged WKB, WKT and tables give an error or valid JSON, and nothing worse', async () => {
  const { cases, accepted } = await fuzzTables({ cases: 1500, seed: 1 });
  expect([accepted > cases / 20, accepted < cases * 0.9]).toEqual([true, true]);
});
