import { expect, test } from 'vitest';
import { filter } from '../../dist/transforms.js';
import { attempt, toLines } from '../support/data.js';

const INPUT = toLines([
  '{"type":"Feature","id":"a","properties":{"n":5,"s":"Oslo","ok":true,"tags":["x","y"],"addr":{"city":"Bern"},"two words":1,"größe":2,"none":[],"地址":{"市":"北京"}},"geometry":{"type":"Point","coordinates":[0,0]}}',
  '{"type":"Feature","id":"b","properties":{"n":9007199254740993,"s":"say \\"in (\\"","ok":false,"addr.city":"Rome"},"geometry":null}',
  '{"type":"Feature","id":"c","properties":{"n":null,"s":7},"geometry":null}',
  '{"type":"Feature","id":"d","properties":null,"geometry":null}',
]);

test.each([
  ['n > 1', 'ab'],
  ['n != 5', 'bc'],
  ['n < 6 or $id == "d"', 'ad'],
  ['not (n > 1)', 'cd'],
  ['n == null', 'c'],
  ['not exists(n)', 'cd'],
  ['n == 9007199254740993', 'b'],
  ['n == 9007199254740992', ''],
  ['sqrt(n - 5) + 1 == 1', 'a'],
  ['n > .5 and -n > -1e1', 'a'],
  ['größe == 2', 'a'],
  ['ok', 'a'],
  ['not ok', 'bcd'],
  ['ok == false', 'b'],
  ['s < "P"', 'a'],
  ['s ~= "^[A-Z]"', 'a'],
  ['s == "say \\"in (\\""', 'b'],
  ['s in ("Oslo", 7)', 'ac'],
  ['s not in ("Oslo")', 'bc'],
  ['"x" in tags', 'a'],
  ['addr.city in ("Bern", "Rome")', 'ab'],
  ['city of addr == "Bern"', 'a'],
  ["'two words' == 1", 'a'],
  ['$type == "Point"', 'a'],
  ['$type == null', 'bcd'],
  ['not s == "Oslo"', 'bcd'],
  ['not(n > 1) and not s in (7)', 'd'],
  ['1 < n <= 5', 'a'],
  ['-2 ^ 2 * 3 + n mod 7 == -7', 'ab'],
  ['if ok then n == 5 else s == 7', 'ac'],
  ['none in ("x", "y") or none in tags', ''],
  ['none not in ("x")', 'a'],
  ['地址.市 == "北京"', 'a'],
  ['s ~= "^\\p{Lu}\\-?s" and s ~= "\\\\p{Ll}$"', 'a'],
  ['exists(constructor) or exists(addr.toString)', ''],
])('%s keeps %j', async (expression, ids) => {
  const { text, summary } = await attempt(INPUT, [filter({ expression })]);
  expect([...text.matchAll(/"id":"(.)"/g)].map(([, id]) => id).join('')).toBe(ids);
  expect(summary.dropped).toBe(4 - ids.length);
});

test.each([
  ['n >', /n >/],
  ['n = 1', /==/],
  ['exist(n)', /Did you mean exists/],
  ['s ~= "("', /regular expression/],
  ['n % 2 == 0', /mod/],
  ['process.exit(1)', /no function/],
])('%s is refused before any input is read', (expression, message) =>
  expect(() => filter({ expression })).toThrow(message),
);

test('text where a truth value is needed is an error for that feature', async () => {
  expect((await attempt(INPUT, [filter({ expression: 's and true' })])).error).toMatchObject({
    id: 'a',
    rule: 'transform',
  });
});

test.each([
  ['s == "7"', 1],
  ['s in ("7", "8")', 1],
  ['s == "8"', 0],
])('%s warns %i times of text that would be equal as a number', async (expression, count) => {
  expect((await attempt(INPUT, [filter({ expression })])).summary.warnings).toBe(count);
});
