// The parser gives the same features and the same errors wherever the chunks of its input end.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { attempt, collectionOf, featureOf, parcels, spot, toLines } from '../support/data.js';

const two = parcels(2);
const [a, b] = two.map((feature) => JSON.stringify(feature));
const pretty = JSON.stringify(collectionOf(two, { name: '"features":[' }, { more: { features: [] } }), null, 1);

/** The result, after checking that it is the same at every chunk size. */
async function atEverySize(input, options) {
  const bytes = Buffer.from(input);
  const read = async (chunkSize) => {
    const { text, error, findings } = await attempt(bytes, [], { format: 'ndjson', chunkSize, ...options });
    return { text, error: error && { ...error, message: error.message }, findings };
  };
  const whole = await read(bytes.length);
  for (let size = 1; size < bytes.length; size++) expect(await read(size), `chunks of ${size}`).toEqual(whole);
  return whole;
}

const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

describe('good input', () => {
  test.each([
    ['a collection on one line', JSON.stringify(collectionOf(two))],
    ['an indented collection', pretty],
    ['a collection indented by nothing', pretty.replace(/^ +/gm, '')],
    [
      'features before type, with escapes in its name',
      `{"f\\u0065atur\\u0065s"\r\n :\t[${a},${b}],"type":"FeatureCollection"}`,
    ],
    ['an array', `[ ${a} , ${b} ]`],
    ['an array of a collection and a feature', `[{"features":[${a}]},${b}]`],
    ['lines, the last without its end', `\n${a}\r\n\r\n${b}`],
    ['RFC 8142', `\x1e${a}\n\x1e${JSON.stringify(two[1], null, 1)}\n`],
    ['records with nothing between them', `${a}[]{"features":[]}${b}`],
    ['a mark before each record', `\ufeff${a}\n\ufeff${b}\n`],
    ['gzip of two members, padded with zeros', Buffer.concat([gzipSync(a), gzipSync(b), Buffer.alloc(9)])],
    ['UTF-16LE', Buffer.from(`\ufeff${a}\r\n${b}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(a + b, 'utf16le').swap16()],
    ['UTF-32LE', utf32(`\ufeff[${a},${b}]`)],
    ['UTF-32BE without a mark', utf32(a + b).swap32()],
    ['comments and trailing commas', `// é "\n[/* * / */${a},/**/${b}, // ]\n]//`, { jsonc: true }],
    ['a path through an array', `{"x":{"r":0},"é":[1,{"r":[${a},${b}]}],"z":[true]}`, { path: 'é.1.r' }],
    [
      'a path in each of two pages',
      `\ufeff{"page":${a}}\n{"n":"}","p\\u0061ge":{"features":[${b}]}}`,
      { path: 'page' },
    ],
  ])('%s', async (_, input, options) => {
    expect(await atEverySize(input, options)).toEqual({ text: toLines(two), error: undefined, findings: [] });
  });

  test('a Feature with a features member is no collection', async () => {
    const feature = featureOf(spot(), {}, { features: [1] });
    expect((await atEverySize(JSON.stringify(feature))).text).toBe(toLines([feature]));
  });

  test('NaN and Infinity, but not inside strings', async () => {
    const around = (values) => `{"type":"Feature","geometry":null,"properties":{"NaN":[${values},"\\"NaN",-1e-2]}}\n`;
    expect((await atEverySize(around('NaN,-Infinity,Infinity'), { nanToNull: true })).text).toBe(
      around('null,null,null'),
    );
  });

  test('a Shift JIS character that ends in the backslash byte', async () => {
    const around = (name) =>
      Buffer.concat([Buffer.from('{"type":"Feature","geometry":null,"id":"'), Buffer.from(name), Buffer.from('"}\n')]);
    expect((await atEverySize(around([0x95, 0x5c]), { encoding: 'shift_jis' })).text).toBe(around('表').toString());
  });
});

describe('bad input is placed', () => {
  const open = '{"type":"FeatureCollection","features":[\n';
  const bad = (value) => `{"id":5,"é":${value}}`;
  test.each([
    ['a bad number', `${open}${a},\n${bad('-.5')}]}`, [3, 14, 1, '/features/1/é'], /expected a digit/],
    ['a mark does not count as a column', `\ufeff${bad('tru')}`, [1, 13, 0, '/é'], /expected a value/],
    ['a raw tab in a string', bad('"\t"'), [1, 14, 0, '/é'], /control character/],
    ['a missing comma', `${open}${a}\n ${b}]}`, [3, 2, 1, '/features/1'], /expected "," or "]"/],
    ['a trailing comma', `[${a},\n]`, [2, 1, 1, '/1'], /--jsonc/],
    ['a comment between features', `[\n// note\n${a}]`, [2, 1, 0, '/0'], /--jsonc/],
    ['an end before the list ends', `${open}${a},\n`, [3, 1, 1, '/features/1'], /cut off/],
    ['an end after the list', `${open}${a}\n],"n":`, [3, 7, null, '/n'], /cut off/],
    ['a bad header', '{"name":\n01,"features":[]}', [2, 1, null, '/name'], /needless zero/],
    ['features twice', '{"features":[],\n"features":[]}', [2, 12, null, '/features'], /twice/],
    ['null in a list', `${open}null]}`, [2, 1, 0, '/features/0'], /expected a Feature but found null/],
    ['text after the end', `${open}]}\nEOF`, [3, 1, 0, ''], /"EOF"/],
    ['an overlong form in UTF-8', Buffer.from('{"a":"\xc0\xaf"}', 'latin1'), [1, 7, 0, '/a'], /--encoding/],
    ['half a character in UTF-16', Buffer.from('{"a":"\ud83c"}', 'utf16le'), [1, 7, 0, '/a'], /encoding/],
  ])('%s', async (_, input, [line, column, feature, pointer], message) => {
    const { error } = await atEverySize(input);
    expect(error).toMatchObject({
      name: 'GeoJSONError',
      line,
      column,
      feature,
      pointer,
      message: expect.stringMatching(message),
    });
  });

  test.each([
    ['a fault in the value', '{"r":\n [{"id":NaN}]}', { line: 2, column: 9, pointer: '/r/0/id' }],
    [
      'a fault around it',
      `{"r":[],\n"x":[1 2]}`,
      { line: 2, column: 8, message: expect.stringMatching(/around --path/) },
    ],
    ['a path that is not there', '{"rows":[],"n":1}', { hint: 'The members at the top are "rows", "n".' }],
  ])('with --path, %s', async (_, input, expected) => {
    expect((await atEverySize(input, { path: 'r' })).error).toMatchObject(expected);
  });
});

describe('under skip', () => {
  const skip = { onError: 'skip' };

  test('a line that is cut anywhere costs one record', async () => {
    for (let length = 1; length < a.length; length++) {
      const cut = a.slice(0, length).toWellFormed();
      for (const [input, kept] of [
        [toLines([a, cut, b, a]), [a, b, a]],
        [toLines([cut, b]), [b]],
        [`\x1e${a}\n\x1e${cut}\x1e${b}`, [a, b]],
      ]) {
        const { text, summary } = await attempt(input, [], skip);
        expect([text, summary?.rejected], cut).toEqual([toLines(kept), 1]);
      }
    }
  });

  test.each([
    ['an open string', toLines([a, '{"type":"Feat', b])],
    ['an open member', toLines([a, '{"geometry":', b])],
    ['a brace too many', toLines([a, '{"properties":{}},"geometry":null}', b])],
    ['lines of a log', toLines([a, '[note] paused', 'resumed', b])],
    ['an indented line', toLines([a, '{"type":"Feat', b]).replace(/^(?=.)/gm, ' \t')],
    ['a line that ends in CR', `${a}\r{bad\r${b}\r`],
    [
      'a stray quote in an indented collection',
      JSON.stringify(collectionOf([two[0], { a: 'STRAY', b: [{}] }, two[1]]), null, 1).replace('STRAY', '5"'),
    ],
    ['bad syntax in a collection', `{"features":[${a},{"a":[1 2]},${b}]}`],
    ['a cut line in a collection', `{"features":[\n${a},\n{"type":"Feature","properties":{"a":"x\n${b}\n]}`],
    ['a number in a collection', `{"features":[${a},12.5,${b}]}`],
  ])('%s costs one record', async (_, input) => {
    const { text, error, findings } = await atEverySize(input, skip);
    expect([text, error, findings.map(({ feature }) => feature)]).toEqual([toLines(two), undefined, [1]]);
  });

  test('a collection that is cut anywhere after its type is fatal', async () => {
    const whole = JSON.stringify(collectionOf(two, { name: 'x' }, { n: 1 }));
    for (let length = 27; length < whole.length; length++) {
      const { error, text } = await attempt(whole.slice(0, length), [], skip);
      expect(error?.rule, whole.slice(0, length)).toBe('syntax');
      expect(() => JSON.parse(text)).toThrow();
    }
  });
});

describe('--jsonc and raw text in strings', () => {
  const raw = (text) => `{"type":"Feature","properties":{"a":"${text}"},"geometry":null}`;
  const values = ({ text }) => text.match(/(?<="a":").*?(?="})/g);

  test('tabs and breaks are read in a collection, and later lines keep their numbers', async () => {
    const result = await atEverySize(`{"features":[${raw('x\ty\r\n\n z')},\n${raw('\n')},\n5]}`, {
      jsonc: true,
      onError: 'skip',
    });
    expect([values(result), result.findings[0].line]).toEqual([['x\\ty\\r\\n\\n z', '\\n'], 6]);
  });

  test('a break still ends a record where each line is one, or where another record follows', async () => {
    const lines = await atEverySize(toLines([raw('\t'), raw('x\ny'), raw('z')]), { jsonc: true, onError: 'skip' });
    expect([values(lines), lines.findings.length]).toEqual([['\\t', 'z'], 1]);
    const list = await atEverySize(`{"features":[\n${raw('x"')},\n${raw('z')}\n]}`, { jsonc: true, onError: 'skip' });
    expect([values(list), list.findings.length]).toEqual([['z'], 1]);
  });
});
