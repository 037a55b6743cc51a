// rename, flatten, enumerate and join.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadTable } from '../../build/src/engine/join-table.js';
import { enumerate, flatten, join, rename, select, set } from '../../dist/transforms.js';
import { workshop } from '../support/command.js';
import { attempt, featureOf, featuresThrough, fromLines, parcels, spot, through, toLines } from '../support/data.js';
import { output } from '../support/readers.js';

const withText = (properties) => `{"type":"Feature","properties":${properties},"geometry":null}\n`;

test.each([
  [[rename({ names: 'a=b,b=a' })], '{ "a": 1.0, "\\u0078": [ 0 ], "b": "\\/" }', '{"b":1.0,"\\u0078":[0],"a":"\\/"}'],
  [[rename({ names: 'a=c, b = c' })], '{"2":0,"b":1,"1":0}', '{"2":0,"c":1,"1":0}'],
  [[rename({ names: 'a=__proto__' })], '{"x":1,"a":2,"x":3}', '{"x":1,"__proto__":2,"x":3}'],
  [[rename({ names: 'a=b' }), select({ properties: 'x', invert: true })], '{"x":1,"a":2,"x":3}', '{"b":2}'],
  [
    [set({ expression: 'n = a; x = 0' }), rename({ names: 'a=b' }), set({ expression: 'b = n + b' })],
    '{"a":1.0,"x":5}',
    '{"b":2,"x":0,"n":1.0}',
  ],
  [[rename({ names: 'a=b' })], 'null', 'null'],
  [
    [flatten()],
    '{"t":{"a":1.0,"u":{"v":[{"w":1}],"e":{}}},"z":1,"coordinateProperties":{"x":[]}}',
    '{"t.a":1.0,"t.u.v":[{"w":1}],"t.u.e":{},"z":1,"coordinateProperties":{"x":[]}}',
  ],
  [[flatten({ separator: '_' })], '{"a":{"b":1},"a_b":{"c":2}}', '{"a_b":1,"a_b_c":2}'],
  [[enumerate({ as: 'n', start: -1 })], 'null', '{"n":-1}'],
])('%#: keeps the text of what it only moves', async (steps, before, after) => {
  expect(await through(withText(before), steps)).toBe(withText(after));
});

test.each([
  [rename({ names: 'a=b' }), '{"b":null,"a":1}'],
  [rename({ names: 'a=c,b=c' }), '{"a":1,"b":2}'],
  [flatten(), '{"a":{"b":1},"a.b":2}'],
  [flatten(), '{"a":{"b.c":1,"b":{"c":2}}}'],
])('%#: a clash is an error for its feature', async (step, properties) => {
  expect((await attempt(withText(properties), [step])).error).toMatchObject({ rule: 'name-clash', feature: 0 });
});

test.each(['a', 'a=', 'a=b=c', 'a=b,a=c'])('rename %s is refused', (names) =>
  expect(() => rename({ names })).toThrow(/rename/),
);

test('enumerate counts the ids that it replaces', async () => {
  const { text, summary } = await attempt(toLines([featureOf(null, {}, { id: 'a' }), spot()]), [enumerate()]);
  expect([fromLines(text).map(({ id }) => id), summary.changes]).toEqual([[0, 1], { 'ids replaced': 1 }]);
});

describe('join', () => {
  const shop = workshop({
    'codes.csv': 'Table B01;;\nFIPS;name;lat\n06037;Los Angeles;34\n6075;San Francisco;\n;nobody;0\n',
    'latin.txt': Buffer.from('k,v\n1,Köln\n', 'latin1'),
    'rows.json': '[{"k":1.0,"v":{"n":[9007199254740993,"\\u00e9"]},"w":1.50}]',
    'features.geojson': featureOf(spot(), { v: 'x' }, { id: 1 }),
    'twice.csv': 'k,v\n1,a\n1,b\n',
    'ragged.csv': 'k,v\n1\n2,b\n',
  });
  const step = (file, options) => join({ file: shop.at(file), on: 'k', ...options });

  test('gives what a plain one does, in a run and as a stream', async () => {
    const key = fc.oneof(
      fc.constantFrom(null, true, 'true', '', '01', '1', 'é', 1.5, '1.5', [1]),
      fc.integer({ min: -2, max: 30 }),
    );
    const textOf = (one) => (one === null || Array.isArray(one) ? undefined : String(one));
    const rows = fc.uniqueArray(fc.record({ k: key, v: fc.jsonValue({ maxDepth: 2 }) }), {
      minLength: 1,
      maxLength: 40,
      selector: ({ k }) => String(k),
    });
    await fc.assert(
      fc.asyncProperty(rows, fc.array(key), fc.constantFrom('keep', 'drop'), async (made, keys, unmatched) => {
        const table = JSON.parse(JSON.stringify(made));
        shop.write('table.ndjson', toLines(table));
        const input = keys.map((k) => featureOf(null, { k }));
        const expected = keys.flatMap((k) => {
          const row = textOf(k) === undefined ? undefined : table.find((row) => textOf(row.k) === textOf(k));
          return row ? featureOf(null, { k, t_v: row.v }) : unmatched === 'keep' ? featureOf(null, { k }) : [];
        });
        expect(await featuresThrough(toLines(input), [step('table.ndjson', { unmatched, prefix: 't_' })])).toEqual(
          expected,
        );
        expect(
          await Readable.from(input)
            .pipe(step('table.ndjson', { unmatched, prefix: 't_' }))
            .toArray(),
        ).toEqual(expected);
      }),
      { numRuns: 60 },
    );
  });

  test('the threads share one table, of any format', () => {
    shop.write('many', toLines(parcels(50_000)));
    const script = `geojson-stream set 'twice = 2 * $id' then select twice many -o table.parquet
      geojson-stream join <(cat table.parquet) --on '$id=id' many --threads 3 --unmatched reject`;
    expect(fromLines(output(shop, script)).filter(({ id, properties }) => properties.twice === 2 * id)).toHaveLength(
      50_000,
    );
  });

  test.each([
    ['codes.csv', { on: 'k=FIPS' }, '{"k":6075.0}', '{"k":6075.0,"name":"San Francisco","lat":null}'],
    ['codes.csv', { on: 'o.k=FIPS', fields: 'FIPS' }, '{"o":{"k":"06037"}}', '{"o":{"k":"06037"},"FIPS":"06037"}'],
    ['codes.csv', { on: 'k=FIPS' }, '{"k":6037}', '{"k":6037}'],
    ['codes.csv', { on: 'k=FIPS' }, '{"k":6075,"name":null,"lat":1}', '{"k":6075,"name":"San Francisco","lat":1}'],
    ['latin.txt', { tableFrom: 'csv', tableEncoding: 'latin1' }, '{"k":1}', '{"k":1,"v":"Köln"}'],
    ['rows.json', {}, '{"k":"1","w":1.5}', '{"k":"1","w":1.5,"v":{"n":[9007199254740993,"\\u00e9"]}}'],
    ['features.geojson', { on: 'k=$id' }, '{"k":1}', '{"k":1,"v":"x"}'],
  ])('%s with %j', async (file, options, before, after) => {
    expect(await through(withText(before), [step(file, options)])).toBe(withText(after));
  });

  test('later steps can read what it added', async () => {
    expect(
      await through(withText('{"k":1}'), [
        step('rows.json'),
        flatten(),
        set({ expression: 'w = v.n' }),
        select({ properties: 'w' }),
      ]),
    ).toBe(withText('{"w":[9007199254740993,"\\u00e9"]}'));
  });

  test('a feature without a match is counted or refused, and another value is never overwritten', async () => {
    const input = withText('{"k":2}') + withText('{"k":1,"v":"y"}');
    const { summary, findings } = await attempt(input, [step('features.geojson', { on: 'k=$id' })], {
      onError: 'skip',
    });
    expect([summary.changes, findings[0].message]).toEqual([
      { 'features without a match': 1 },
      expect.stringMatching(/"v" is "y".*"x"/),
    ]);
    expect((await attempt(input, [step('rows.json', { unmatched: 'reject' })])).error.message).toMatch(/the key "2"/);
  });

  test.each([
    ['twice.csv --on k', /twice.csv" has the key "1" in more than one row/],
    ['codes.csv --on fips', /no field "fips".*\n {2}Did you mean FIPS/],
    ['codes.csv --on FIPS --fields pop', /no field "pop"/],
    ['ragged.csv --on k --on-error skip', /ragged.csv:2/],
    ['absent.csv --on k', /cannot read absent.csv/],
    ['twice.csv', /needs --on/],
  ])('join %s is bad usage, before any output', (words, message) => {
    expect(shop.sh(`geojson-stream join ${words} --to ndjson features.geojson`)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('a table that cannot fit is refused, with the way out', async () => {
    const loading = loadTable(shop.at('codes.csv'), { key: 'FIPS', settings: {}, mostBytes: 40 }, () => {});
    await expect(loading).rejects.toThrow(/does not fit in memory[\s\S]*--fields/);
  });

  test("--resume notices another table, which is found from the job file's folder", () => {
    const job = {
      version: 1,
      inputs: ['in.ndjson'],
      steps: [{ join: { file: 't.csv', on: 'k' } }],
      outDir: 'out',
      resume: true,
    };
    const own = workshop({ 'j/job.json': job, 'j/in.ndjson': withText('{"k":1}') });
    for (const value of ['a', 'b']) {
      own.write('j/t.csv', `k,v\n1,${value}\n`);
      expect(output(own, 'geojson-stream batch j/job.json; cat j/out/in.ndjson')).toBe(
        withText(`{"k":1,"v":"${value}"}`),
      );
    }
  });
});
