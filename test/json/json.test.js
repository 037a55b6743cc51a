// The scanner against two independent parsers.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { parser } from 'stream-json/parser.js';
import { expect, test } from 'vitest';
import { parse, stringify } from '../../dist/index.js';
import { attempt, featureOf, shape, through } from '../support/data.js';
import { fuzz } from '../support/fuzz.js';

const around = (value) => `{"type":"Feature","geometry":null,"properties":{"v":${value}}}`;
const parseAll = (text, options) =>
  Readable.from([Buffer.from(text)])
    .pipe(parse(options))
    .toArray();
const tokensOf = (text) =>
  Readable.from([text])
    .pipe(parser.asStream({ streamValues: false }))
    .toArray();

const digits = (most) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength: most, size: 'max' });
const numberText = fc
  .tuple(
    fc.constantFrom('', '-'),
    digits(12),
    fc.option(digits(24)),
    fc.option(fc.integer({ min: -330, max: 280 }), { freq: 2 }),
  )
  .map(
    ([sign, whole, fraction, exponent]) =>
      `${sign}${BigInt(whole)}${fraction ? `.${fraction}` : ''}${exponent === null ? '' : `e${exponent}`}`,
  );
const jsonText = fc
  .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom('', ' ', '\t\r'))
  .map(([value, indent]) => JSON.stringify(value, null, indent));

test('values are those of JSON.parse', async () => {
  await fc.assert(
    fc.asyncProperty(jsonText, async (text) => {
      expect(JSON.stringify(await parseAll(around(text), { bigint: false }))).toBe(
        JSON.stringify([JSON.parse(around(text))]),
      );
    }),
  );
});

test('stream-json reads the same tokens, number text included, from the output as from the input', async () => {
  await fc.assert(
    fc.asyncProperty(jsonText, numberText, async (text, number) => {
      const input = around(`[ ${number} , ${text} ]`);
      expect(await tokensOf(await through(input))).toEqual(await tokensOf(input));
    }),
  );
});

test('the verdict on a damaged value is that of JSON.parse and of stream-json', async () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'"\\,:[]0-.eEu \n\0t'));
  await fc.assert(
    fc.asyncProperty(jsonText, edit, async (text, [at, length, inserted]) => {
      const input = around([...text].toSpliced(at % [...text].length, length, inserted).join(''));
      const isValid = await Promise.resolve(input)
        .then(JSON.parse)
        .then(Boolean, () => false);
      expect(await tokensOf(input).then(Boolean, () => false)).toBe(isValid);
      expect((await attempt(input)).error === undefined).toBe(isValid);
    }),
  );
});

test('coordinates are correctly rounded', async () => {
  const double = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => (n / 2 ** 31) * 179.99),
  );
  const texts = fc.oneof(
    numberText,
    double.map(String),
    double.map((value) => value.toPrecision(19)),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(texts, { minLength: 200, maxLength: 200 }), async (numbers) => {
      const [{ geometry }] = await parseAll(
        `{"type":"MultiPoint","coordinates":[${numbers.map((text) => `[${text},0]`)}]}`,
      );
      expect(geometry.coordinates.map(([x]) => x)).toEqual(numbers.map(Number));
    }),
  );
});

test('numbers are printed as JavaScript prints them', async () => {
  const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(22)).map(([whole, places]) => Number(`${whole}e-${places}`));
  const short = fc.tuple(fc.integer(), fc.nat(12)).map(([whole, places]) => whole / 10 ** places);
  const coordinate = fc
    .tuple(fc.maxSafeInteger(), fc.nat(12))
    .map(([whole, places]) => (whole / 2 ** 53) * 10 ** (9 - places));
  const number = fc.oneof(decimal, short, coordinate, fc.double({ noNaN: true, noDefaultInfinity: true }));
  await fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 100, maxLength: 100 }), async (numbers) => {
      const feature = featureOf(
        shape(
          'MultiPoint',
          numbers.map((x) => [x, 0]),
        ),
      );
      const chunks = await Readable.from([feature])
        .pipe(stringify({ format: 'ndjson' }))
        .toArray();
      expect(chunks.join('')).toBe(`${JSON.stringify(feature)}\n`);
    }),
  );
});

test('nesting is allowed to 200 levels and refused beyond', async () => {
  const nested = (levels) => around('['.repeat(levels - 2) + ']'.repeat(levels - 2));
  expect(await through(nested(200))).toBe(`${nested(200)}\n`);
  expect((await attempt(nested(201))).error.message).toMatch(/limit of 200/);
});

test('mutated documents neither crash the framer and scanner nor get past them', () => {
  const { accepted, refused } = fuzz({ seed: 1, cases: 20_000 });
  expect(Math.min(accepted, refused)).toBeGreaterThan(1000);
});
