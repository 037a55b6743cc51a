// `draw`, as pngjs reads it.
import fs from 'node:fs';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { isInstalled, MAIN, workshop } from '../support/command.js';
import { collectionOf, featureOf, named, parcels, shape, spot, toLines } from '../support/data.js';
import { counties, output } from '../support/readers.js';

const line = (...numbers) =>
  shape(
    'LineString',
    numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]])),
  );
const box = (w, s, e, n) => shape('Polygon', [line(w, s, e, s, e, n, w, n, w, s).coordinates]);

/** The data's pixels are blue, green, yellow or white, and those of the lettering grey. */
function drawn(input, words = '') {
  const shop = workshop({ in: input });
  const { status, stderr } = shop.sh(
    `geojson-stream draw in -o map.png ${words.includes('--size') ? '' : '--size 400x300'} ${words}`,
  );
  expect(status, stderr).toBe(0);
  const bytes = fs.readFileSync(shop.at('map.png'));
  const { width, height, data } = PNG.sync.read(bytes);
  const [inked, lettered] = [[], []];
  for (let i = 0; i < width * height; i++) {
    const [red, green, blue] = data.subarray(4 * i);
    if (green > 60)
      (Math.abs(blue - red) > 30 || red > 240 ? inked : lettered).push([i % width, Math.floor(i / width), green]);
  }
  const span = (axis) =>
    inked.reduce((most, pixel) => Math.max(most, pixel[axis]), 0) -
    inked.reduce((least, pixel) => Math.min(least, pixel[axis]), Infinity);
  const start = bytes.indexOf('Description\0');
  const caption = bytes.toString('latin1', start + 12, start + bytes.readUInt32BE(start - 8));
  return { width, height, inked, lettered, wide: span(0), tall: span(1), caption, stderr };
}

test('north is up, east is right, and the caption has the count and the bounds', () => {
  const { inked, caption, lettered } = drawn(toLines([line(-1, 1, 1, 3), featureOf(null)]));
  const [top, bottom] = [inked[0], inked.at(-1)];
  expect(top[0] - bottom[0]).toBeGreaterThan(200);
  expect(caption).toBe('1 of 2 features, 1°W to 1°E, 1°N to 3°N');
  expect(lettered.filter(([, y]) => y > 275).length).toBeGreaterThan(200);
});

test.each([
  ['at the equator', box(0, -1, 2, 1)],
  ['at 60°', box(0, 59, 4, 61)],
  ['on a grid', collectionOf([featureOf(box(0, 50, 20, 70))], { crs: named('EPSG:27700') })],
  ['on a grid that is not stated', box(5e5, 2e5, 6e5, 3e5)],
  ['across 180°', toLines([line(179, -1, -179, 1), spot(-179, -1)])],
  ['cut at 180°', toLines([box(179, -1, 180, 1), box(-180, -1, -179, 1)])],
])('a square is square %s', (_, input) => {
  const { wide, tall } = drawn(input);
  expect(tall).toBeGreaterThan(240);
  expect(Math.abs(wide - tall)).toBeLessThan(4);
});

test('more is brighter, and one is still seen', () => {
  const { inked } = drawn(
    toLines([
      ...Array(40_000).fill(spot(0, 0)),
      ...Array(50).fill(spot(1, 0)),
      ...Array(20)
        .fill(0)
        .map((_, i) => spot(2, i / 20)),
    ]),
  );
  const [many, some, one] = inked.filter(([, y]) => y === inked.at(-1)[1]).map(([, , green]) => green);
  expect([many > some, some > one, one > 80]).toEqual([true, true, true]);
});

test('a parallel goes round the world', () => {
  expect(drawn(line(-180, 10, 180, 10))).toMatchObject({
    caption: '1 feature, 180°W to 180°E, 10°N',
    wide: expect.closeTo(372, -1),
  });
});

test('clusters far apart are seen, with a word', () => {
  const { inked, stderr } = drawn(
    toLines(Array.from({ length: 40_000 }, (_, i) => spot((i % 2) * 50 + i / 1e9, 0))),
    '--size 1600x1000',
  );
  expect([inked.length > 100, stderr]).toEqual([true, expect.stringMatching(/a few spots.*\n.*--box/)]);
});

test('a stray is left out, with a word', () => {
  const track = line(...Array.from({ length: 50 }, (_, i) => [8.5 + i / 1e4, 47 + i / 1e4]).flat(), 0, 0);
  const { caption, stderr, tall } = drawn(track);
  expect(caption).toBe('1 feature, 8.5°E to 8.5049°E, 47°N to 47.0049°N, without 1 position far away');
  expect(stderr).toMatch(/bounds of all are 0,0,8.5049,47.0049.*\n.*--box/);
  expect(tall).toBeGreaterThan(240);
  expect(drawn(toLines([...parcels(20), spot(1e300, -1e300)])).caption).toMatch(/0° to 2.5°E.*without 1 position/);
});

test.each([
  [collectionOf([]), '', /blank: no features/],
  [featureOf(null), '', /no feature has a position/],
  [spot(), '--box 5,5,6,6', /nothing in the box/],
  [box(0, 0, 9, 9), '--box 5,5,6,6', /no point or edge in the box/],
  [line(1e39, 1, 2e39, 1e39), '', /too large/],
])('a blank picture says why, on it and beside it: %j %s', (input, words, message) => {
  const { inked, lettered, stderr } = drawn(input, words);
  expect([inked, stderr]).toEqual([[], expect.stringMatching(message)]);
  expect(lettered.some(([, y]) => Math.abs(y - 150) < 5)).toBe(true);
});

test('--box draws that much, also across 180°', () => {
  const { caption, wide, tall } = drawn(toLines([line(160, 0, -160, 0), spot(0, 0)]), '--box 170,-10,-170,10');
  expect([caption, wide > 255 && wide < 275, tall < 4]).toEqual([
    '1 of 2 features, 170°E to 170°W, 10°S to 10°N',
    true,
    true,
  ]);
});

test('the bytes are the same on any number of threads, and from a pipe', () => {
  const shop = workshop({ in: collectionOf([...counties(), ...parcels(60_000)]) });
  output(
    shop,
    'geojson-stream draw in --threads 1 -o a.png; cat in | geojson-stream draw --threads 4 > b.png; geojson-stream draw in --threads 3 -o c.png; cmp a.png b.png; cmp a.png c.png',
  );
  expect(shop.list()).toEqual(['a.png', 'b.png', 'c.png', 'in']);
});

test('it obeys --on-error', () => {
  const input = toLines([spot(), shape('Point', 'x'), spot(3, 4)]);
  const shop = workshop({ in: input });
  expect([shop.sh('geojson-stream draw in -o map.png').status, shop.list()]).toEqual([1, ['in']]);
  expect(drawn(input, '--on-error skip')).toMatchObject({
    caption: expect.stringMatching(/^2 features/),
    stderr: expect.stringMatching(/1 of 3 features rejected/),
  });
});

test.each([
  ['draw --size 100000x100000', /Each side/],
  ['draw --size 0x0', /Each side/],
  ['draw --size big', /such as 1600x1000/],
  ['draw --box 1,1,1,2', /no area/],
  ['draw -o map.jpg', /NAME.png/],
  ['draw -o in.geojson', /NAME.png/],
  ['rewind -o map.png', /then draw/],
])('%s is refused at once', (words, message) => {
  expect(workshop().sh(`geojson-stream ${words} absent`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

describe.skipIf(!isInstalled('script') || process.platform !== 'linux')('on a terminal', () => {
  test('it fills the screen, and no more', () => {
    const command = `stty cols 60 rows 20; "$TEST_NODE" "${MAIN}" draw in --quiet`;
    const lines = output(workshop({ in: box(0, -1, 2, 1) }), `NO_COLOR=1 script -qec '${command}' /dev/null`)
      .trimEnd()
      .split('\r\n');
    expect([lines.length, lines.at(-1)]).toEqual([18, '1 feature · 0° to 2°E, 1°S to 1°N']);
    expect(lines[0]).toMatch(/^ {12,14}[\u2801-\u28ff]{33,35}$/);
  });
});
