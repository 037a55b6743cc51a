// The values of expressions, as set writes them.
import { describe, expect, test } from 'vitest';
import { filter, set } from '../../dist/transforms.js';
import { attempt, collectionOf, featureOf, featuresThrough, named, shape, spot, through } from '../support/data.js';

const PROPERTIES =
  '{"big":9007199254740993,"real":1.50,"e":"\\u00e9","none":null,"o":{"n":[1.0,{"m":2.0}]},"s":" 007 ","word":"n/a","emoji":"😀北京","dollar":"$&"}';
const INPUT = `{"type":"Feature","id":1.0,"properties":${PROPERTIES},"geometry":{"type":"Point","coordinates":[1.10,2]}}`;
const outcomeOf = (expression) => attempt(INPUT, [set({ expression: `v = ${expression}` })]);

test.each([
  ['real', '1.50'],
  ['e', '"\\u00e9"'],
  ['o.n.1.m', '2.0'],
  ['n of o', '[1.0,{"m":2.0}]'],
  ['o.n.length', '2'],
  ['if true then real else 0', '1.50'],
  ['coalesce(absent, none, real)', '1.50'],
  ['($id, $x, $y, $z, $positions, 02.50)', '[1.0,1.10,2,null,1,2.50]'],
  ['absent + 1', 'null'],
  ['big + 1', '9007199254740994'],
  ['big - 9007199254740992', '1'],
  ['-big * 3 mod 1000', '21'],
  ['big / 3', '3002399751580331'],
  ['(big - big mod 1000) / 1000', '9007199254740'],
  ['9007199254740991 + 2', '9007199254740993'],
  ['3037000501 ^ 2', '9223372043074251001'],
  ['10 ^ 30', '1e+30'],
  ['9007199254740990 mod 9007199254740991', '9007199254740990'],
  [
    '(max(big, 9007199254740992), abs(-big), floor(big), round(big, -1))',
    '[9007199254740993,9007199254740993,9007199254740993,9007199254740990]',
  ],
  ['(round(1.005, 2), round(2.5), round(1250, -2), round(1e-7, 20))', '[1.01,3,1300,1e-7]'],
  [
    '(number(s), number("+1.50"), number(""), number(none), number(word, -1), number(real))',
    '[7,1.50,null,null,-1,1.50]',
  ],
  ['(integer("9007199254740993"), integer("1.20e2"), integer(real, null))', '[9007199254740993,120,null]'],
  ['integer("9007199254740993") + 2', '9007199254740995'],
  [
    '(text(big), text(real), text(true), text(o), text(none))',
    '["9007199254740993","1.50","true","{\\"n\\":[1.0,{\\"m\\":2.0}]}",null]',
  ],
  ['(lower("ÄB"), upper(e), trim(s), lower(absent))', '["äb","É","007",null]'],
  ['(substr(emoji, 0, 2), substr(emoji, -1), substr(emoji, 9, 1), substr(big, 0, 4))', '["😀北","京","","9007"]'],
  ['(replace("a-b--c", "-+", ""), replace("ab", "(a)(b)", "$2$1"), replace("ab", "a", dollar))', '["abc","ba","$&b"]'],
  ['(pad(6037, 5), pad(-5, 4), pad("abc", 2))', '["06037","-005","abc"]'],
  ['"a;b"', '"a;b"'],
  ['(constructor, o.toString, e.length, __proto__)', '[null,null,null,null]'],
])('%s is %s', async (expression, json) => {
  const { text, error } = await outcomeOf(expression);
  expect(error ?? text).toBe(`${INPUT.replace('},"geometry"', () => `,"v":${json}},"geometry"`)}\n`);
});

test.each([
  ['1 / 0', /Infinity/],
  ['text(sqrt(-1))', /NaN/],
  ['big / 0', /Infinity/],
  ['big / 2', /9007199254740993 \/ 2 .*rounding/],
  ['big + 0.5', /rounding/],
  ['big ^ 1000000000', /rounding/],
  ['number(word)', /"n\/a" is no number/],
  ['number("0x10")', /is no number/],
  ['integer(real)', /1.50 is no whole number/],
  ['pad(1, 1e9)', /over 1000/],
  ['1; $id = o', /\$id must be text or a number/],
])('%s is an error for its feature', async (expression, message) => {
  expect((await outcomeOf(expression)).error).toMatchObject({
    feature: 0,
    rule: 'transform',
    message: expect.stringMatching(message),
  });
});

test('assignments run in order, take any name, and can remove the id', async () => {
  const expression = "a = 1; 'two words' = a + 1; __proto__ = 'two words'; '$x' = 5; b = $x; $id = absent;";
  const { text, findings } = await attempt(featureOf(spot(), null, { id: 1 }), [set({ expression })]);
  expect(text).toBe(
    `{"type":"Feature","properties":{"a":1,"two words":2,"__proto__":2,"$x":5,"b":5},"geometry":${JSON.stringify(spot())}}\n`,
  );
  expect(findings).toMatchObject([{ rule: 'unknown-property', message: expect.stringMatching(/"absent"/) }]);
});

test.each([
  ['a == 1', 'a == 1', 2],
  ['a = 1 b = 2', 'a = 1 b = 2', 6],
  ['名前 = uper(a)', '名前 = uper(a)', 7],
  ['a = 1;\n$area = 2', 'a = 1; $area = 2', 7],
  ['a = pad(1)', 'a = pad(1)', 4],
  ['a = replace(b, "(", "")', 'a = replace(b, "(", "")', 15],
  ['a = (1 +', 'a = (1 +', 8],
])('%j is refused, with a caret under the fault', (expression, shown, column) => {
  expect(() => set({ expression })).toThrow(`\n  ${shown}\n  ${' '.repeat(column)}^\n  `);
});

test('text that stands for a number is warned of', async () => {
  const rulesOf = async (step) =>
    (await attempt(featureOf(null, { n: '12', word: 'a' }), [step])).findings.map(({ rule }) => rule);
  for (const step of [
    filter({ expression: 'n > 5' }),
    set({ expression: 'm = n * 2' }),
    set({ expression: 'm = word + 1' }),
  ])
    expect(await rulesOf(step)).toEqual(['text-as-number']);
  expect(await rulesOf(filter({ expression: 'word > 5 or number(n) > 5' }))).toEqual([]);
});

describe('$area and $length', () => {
  const square = (size) => [
    [0, 0],
    [size, 0],
    [size, size],
    [0, size],
    [0, 0],
  ];
  const measures = set({ expression: 'm = ($area, $length)' });
  const measured = async (geometry) => (await featuresThrough(featureOf(geometry), [measures]))[0].properties.m;

  test('are those of the ellipsoid', async () => {
    // An eighth of it, between the pole and the equator.
    const [area, length] = await measured(
      shape('Polygon', [
        [
          [0, 0],
          [0, 90],
          [90, 0],
          [0, 0],
        ],
      ]),
    );
    expect([Math.round((8 * area) / 1e6), Math.round(length)]).toEqual([
      510_065_622,
      Math.round(2 * 10_001_965.729 + 40_075_016.686 / 4),
    ]);
  });

  test('take holes away however they are wound, and cross 180°', async () => {
    const [[outer], [inner]] = [
      await measured(shape('Polygon', [square(2)])),
      await measured(shape('Polygon', [square(1)])),
    ];
    expect((await measured(shape('Polygon', [square(2).toReversed(), square(1).toReversed()])))[0]).toBeCloseTo(
      outer - inner,
      1,
    );
    expect((await measured(shape('Polygon', [square(2).map(([x, y]) => [x ? -179 : 179, y])])))[0]).toBeCloseTo(
      outer,
      1,
    );
    expect([await measured(shape('MultiPoint', square(1))), await measured(null)]).toEqual([
      [0, 0],
      [null, null],
    ]);
  });

  test('refuse metres, wherever the crs stands', async () => {
    const [features, crs] = [[featureOf(shape('Polygon', [square(1)]))], named('EPSG:27700')];
    for (const input of [
      collectionOf(features, { crs }),
      collectionOf(features, {}, { crs }),
      shape('Polygon', [square(1000)]),
    ])
      await expect(through(input, [measures])).rejects.toThrow(/reproject/);
  });
});
