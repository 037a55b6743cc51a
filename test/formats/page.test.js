// The page of findings, in a real browser.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { RULES } from '../../build/src/algorithms/rules/table.js';
import { launchBrowser } from '../support/browser.js';
import { ROOT, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, parcels, shape, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';
import { counties } from '../support/readers.js';

const HOSTILE = `"'></code></li></script><img src=x onerror=alert(1)>&amp;`;
const BOW_TIE = shape('Polygon', [
  [
    [0, 0],
    [2, 2],
    [2, 0],
    [0, 2],
    [0, 0],
  ],
]);
const NAME = "-<b>it's $(touch run).json";

const commandsIn = (page) =>
  [...page.matchAll(/<code>(.*?)<\/code>/g)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );

test('it is the same on any number of threads, counts all and shows fifty', () => {
  const shop = workshop({ in: toLines([...parcels(60_000), spot(0, 99)]) });
  for (const threads of [1, 3])
    expect(shop.sh(`geojson-stream check in --threads ${threads} -o ${threads}.html`).status).toBe(1);
  const page = shop.text('1.html');
  expect(shop.text('3.html') === page).toBe(true);
  expect(page).toMatch(/latitude-range <small>1<.*winding <small>the first 50 of 60,000<.*/s);
  expect([page.match(/class="sketch"/g).length, page.includes('60,000 warnings')]).toEqual([51, true]);
});

test('it stays under 5 MB with every rule broken often, by large shapes with long names', () => {
  const noise = (i) => ((i * 7919) % 1009) / 10 - 50;
  const scribble = shape(
    'LineString',
    Array.from({ length: 3000 }, (_, i) => [noise(i * i), noise(i * i * 3 + i)]),
  );
  const records = Object.keys(RULES).flatMap((rule) =>
    Array(60).fill(fs.readFileSync(`${ROOT}fixtures/rules/${rule}.fails.json`, 'utf8').trim()),
  );
  const named = Array(60).fill(
    featureOf(scribble, { coordinateProperties: { ['<'.repeat(5000)]: [] } }, { id: '"'.repeat(5000) }),
  );
  const name = `${`${"'<".repeat(120)}/`.repeat(6)}in`;
  const shop = workshop({ [name]: toLines([...named, ...records]) });
  shop.sh('geojson-stream check --topology --profile oracle-nosql */*/*/*/*/*/in -o page.html');
  expect(fs.statSync(shop.at('page.html')).size).toBeLessThan(5e6);
  expect(shop.text('page.html').match(/<details/g).length).toBeGreaterThan(20);
});

test.each([
  'topology',
  'winding',
  'ring-open',
  'latitude-range',
  'duplicate-position',
  'coordinate-properties',
  'bbox-mismatch',
])('the command for %s deals with it', (rule) => {
  const shop = workshop({ [NAME]: fs.readFileSync(`${ROOT}fixtures/rules/${rule}.fails.json`) });
  const [command] = commandsIn(shop.sh('geojson-stream cat --jsonc then check --topology --format html ./-*').stdout);
  expect(command).toMatch(/^geojson-stream cat then .* --jsonc /);
  const { stdout } = shop.sh(`${command} && geojson-stream check --topology --format json *.geojson`);
  expect([fromLines(stdout), shop.list().filter((name) => /\.geojson$|^run$/.test(name)).length]).toEqual([[], 1]);
});

test('it shows what the steps before made, and offers no command that would do harm or fail', () => {
  const across = shape('Polygon', [
    [
      [170, 0],
      [175, 5],
      [-170, 2],
      [-175, 1],
      [172, 9],
      [170, 0],
    ],
  ]);
  const shop = workshop({
    in: toLines([spot(50, 50), spot(60, 60)]),
    'tie.mjs': `export default (f) => (f.geometry.coordinates[0] > 55 ? null : { ...f, geometry: ${JSON.stringify(BOW_TIE)} });`,
    across,
    cut: JSON.stringify(collectionOf(parcels(1))).slice(0, -20),
  });
  const pageOf = (words) => shop.sh(`geojson-stream ${words} --topology --format html`).stdout;
  expect(pageOf('map tie.mjs then check in')).toMatch(
    /1 of 1 feature must.*>1 error<.*0° to 2°E, 0° to 2°N.*class="mark"/s,
  );
  expect(commandsIn(pageOf('check across'))[0]).toMatch(/ cut-antimeridian then make-valid /);
  expect(commandsIn(pageOf('check cut'))).toEqual([]);
});

describe.skipIf(lacks('Chromium'))('in Chromium', () => {
  const shop = workshop({
    [NAME]: toLines([
      featureOf(BOW_TIE, {}, { id: HOSTILE }),
      featureOf(spot(), { coordinateProperties: { [HOSTILE]: [] } }),
      `{"type":${JSON.stringify(HOSTILE)}}`,
    ]),
    'counties.json': collectionOf(counties()),
    'clean.json': collectionOf([]),
  });
  let browser;
  beforeAll(async () => {
    shop.sh(
      'geojson-stream check --topology ./-* -o hostile.html; for n in counties clean; do geojson-stream check --topology $n.json -o $n.html; done',
    );
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(name, width) {
    const page = await browser.newPage({ viewport: { width, height: 700 } });
    const events = [];
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => events.push(`${event} ${what.text?.()}`));
    page.on(
      'request',
      (request) => request.isNavigationRequest() || request.url().startsWith('data:') || events.push(request.url()),
    );
    await page.goto(`file://${shop.at(name)}`);
    return { page, events };
  }

  test.each(['hostile', 'counties', 'clean'])('%s loads nothing, logs nothing, and fits a phone', async (name) => {
    const { page, events } = await open(`${name}.html`, 320);
    expect([events, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([[], 320]);
  });

  test('text stays text', async () => {
    const { page } = await open('hostile.html', 1000);
    const text = await page.innerText('body');
    expect([text.split(JSON.stringify(HOSTILE)).length > 3, text.includes(NAME)]).toEqual([true, true]);
    expect(await page.locator('img, script, b:not(.tiles b)').count()).toBe(0);
  });

  test('a fault is marked where it is', async () => {
    const { page } = await open('hostile.html', 1000);
    const [mark, area] = await Promise.all(['.mark', '.area'].map((name) => page.locator(name).first().boundingBox()));
    expect(Math.abs(mark.x + mark.width / 2 - area.x - area.width / 2)).toBeLessThan(1);
    expect(await page.locator('.map path.error').count()).toBe(1);
  });

  test('the keyboard leads to a rule, and folds it', async () => {
    const { page } = await open('counties.html', 1000);
    for (const key of ['Tab', 'Tab', 'Enter', 'Tab']) await page.keyboard.press(key);
    expect(await page.innerText(':focus')).toMatch(/warning winding/);
    await page.keyboard.press('Enter');
    expect(await page.locator('details[open]').count()).toBe(2);
  });
});
