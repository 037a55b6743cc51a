import fs from 'node:fs';
import { gpx, kml, tcx } from '@tmcw/togeojson';
import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { explode, repair, rewind, slice, stripAltitude } from '../../dist/transforms.js';
import { ROOT, workshop } from '../support/command.js';
import { attempt, featureOf, featuresThrough, shape, spot } from '../support/data.js';

const east = (...xs) => xs.map((x) => [x, 0]);
const trackOf = (type, coordinates, coordinateProperties) =>
  featureOf(shape(type, coordinates), { coordinateProperties });
const timed = (...seconds) =>
  trackOf('LineString', east(...seconds.keys()), { times: seconds.map((second) => second * 1000) });
const xsOf = async (input, options) =>
  (await featuresThrough(input, [slice(options)])).map(({ geometry }) => geometry.coordinates.map(([x]) => x));

describe('files from converters', () => {
  test.each([
    [
      'two-segments.gpx',
      gpx,
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'point-and-tracks.kml',
      kml,
      [
        [1, 2],
        [3, 4, 5],
      ],
    ],
    [
      'lap-with-cadence.tcx',
      tcx,
      [
        [1, 2],
        [3, 4],
      ],
    ],
  ])('%s is exploded and sliced, and passes check', (name, convert, kept) => {
    const xml = new DOMParser().parseFromString(
      fs.readFileSync(`${ROOT}fixtures/converters/${name}`, 'utf8'),
      'text/xml',
    );
    const shop = workshop({ 'in.json': convert(xml) });
    const script =
      'geojson-stream explode --multi then slice --since 2024-05-01T10:00:05Z in.json -o out.json && geojson-stream check --ignore mixed-dimensions out.json';
    expect(shop.sh(script)).toEqual({ status: 0, stdout: '', stderr: '' });
    const lines = shop.json('out.json').features.filter(({ geometry }) => geometry.type === 'LineString');
    expect(lines.map(({ geometry }) => geometry.coordinates.map(([x]) => x))).toEqual(
      kept.map((line) => line.map((i) => Number(`8.54${i}`))),
    );
    expect(lines.map(({ properties }) => properties.coordinateProperties.times)).toEqual(
      kept.map((line) => line.map((i) => `2024-05-01T10:00:${i}0Z`)),
    );
  });
});

test('start and end are those of Array.slice', async () => {
  const index = fc.integer({ min: -9, max: 9 });
  await fc.assert(
    fc.asyncProperty(index, index.filter(Boolean), async (start, end) => {
      fc.pre(start < end || start < 0 !== end < 0);
      const kept = [0, 1, 2, 3, 4, 5].slice(start, end);
      expect(await xsOf(shape('MultiPoint', east(0, 1, 2, 3, 4, 5)), { start, end })).toEqual(
        kept.length ? [kept] : [],
      );
    }),
  );
});

test.each([
  ['until is exclusive', { since: 10_000, until: 30_000 }, [[1, 2]]],
  ['until is inclusive with interpolate', { since: 10_000, until: 30_000, interpolate: true }, [[1, 2, 3]]],
  ['interpolate adds both ends', { since: 5000, until: 25_000, interpolate: true }, [[0.5, 1, 2, 2.5]]],
  ['indices count before times apply', { start: 2, since: 5000, interpolate: true }, [[2, 3, 4, 5]]],
  ['a pause of just the gap does not split', { maxGap: '100s' }, [[0, 1, 2, 3, 4, 5]]],
  ['nothing is added inside a pause', { since: 80_000, interpolate: true, maxGap: '1m' }, [[4, 5]]],
  [
    'pieces share their ends, within each stretch',
    { maxGap: '1m', maxPoints: 3 },
    [
      [0, 1, 2],
      [2, 3],
      [4, 5],
    ],
  ],
  ['a date is midnight in UTC', { since: '1970-01-01', until: '1970-01-01T01:00:15+01:00' }, [[0, 1]]],
])('%s', async (_, options, expected) => {
  expect(await xsOf(timed(0, 10, 20, 30, 130, 140), options)).toEqual(expected);
});

test('an added time has the form of its neighbours', async () => {
  const input = trackOf('LineString', east(0, 1), { times: ['2024-05-01T12:00:00+02:00', '2024-05-01T10:00:03Z'] });
  const [{ properties }] = await featuresThrough(input, [slice({ since: '2024-05-01T10:00:01Z', interpolate: true })]);
  expect(properties.coordinateProperties.times).toEqual(['2024-05-01T10:00:01Z', '2024-05-01T10:00:03Z']);
});

test('points keeps a lone position, and other geometries pass', async () => {
  expect(await featuresThrough(timed(0, 1), [slice({ start: 1, points: true })])).toEqual([
    featureOf(spot(1, 0), { times: 1000 }),
  ]);
  const others = [featureOf(spot()), featureOf(null), featureOf(shape('LineString', []))];
  expect(await featuresThrough(others, [slice({ since: 0 })])).toEqual(others);
});

test.each([
  [{}],
  [{ interpolate: true }],
  [{ since: 5, until: 5 }],
  [{ start: 3, end: 2 }],
  [{ points: true, maxPoints: 5 }],
  [{ maxPoints: 1 }],
  [{ since: '2024-02-30' }],
  [{ maxGap: '5' }],
])('%j is a usage error', (options) => {
  expect(() => slice(options)).toThrow(expect.objectContaining({ name: 'UsageError' }));
});

test('a line without times cannot be sliced by time', async () => {
  expect((await attempt(shape('LineString', east(0, 1)), [slice({ until: 5 })])).error.message).toMatch(/no times/);
});

test('an array that does not fit stops only a step that moves positions', async () => {
  const ring = [
    [0, 0, 1],
    [0, 1, 1],
    [1, 0, 1],
    [0, 0, 1],
  ];
  const input = trackOf('Polygon', [ring], { depth: [[1, 2, 3]] });
  for (const step of [stripAltitude(), rewind({ clockwise: true })])
    expect((await attempt(input, [step])).error).toBeUndefined();
  expect((await attempt(input, [rewind()])).error).toMatchObject({
    pointer: '/properties/coordinateProperties/depth/0',
    hint: expect.stringMatching(/repair --drop-misaligned/),
  });
  expect(await featuresThrough(input, [repair({ dropMisaligned: true })])).toEqual([
    trackOf('Polygon', [ring.toReversed()], {}),
  ]);
});

test('a lone array goes to the one member that it fits, or to none', async () => {
  const groupOf = (...lines) =>
    featureOf(
      { type: 'GeometryCollection', geometries: lines.map((line) => shape('LineString', line)) },
      { coordTimes: [7, 8], coordinateProperties: { heart: [1, 2] } },
    );
  expect(
    (await featuresThrough(groupOf(east(0, 1, 2), east(3, 4)), [explode()])).map(({ properties }) => properties),
  ).toEqual([{ coordinateProperties: {} }, { coordTimes: [7, 8], coordinateProperties: { heart: [1, 2] } }]);
  expect((await attempt(groupOf(east(0, 1), east(3, 4)), [explode()])).error.message).toMatch(/more than one member/);
});

test('an added course turns the shorter way', async () => {
  const input = trackOf('LineString', east(0, 1), { times: [0, 1000], courses: [350, 30] });
  const [{ properties }] = await featuresThrough(input, [slice({ since: 500, interpolate: true })]);
  expect(properties.coordinateProperties.courses).toEqual([10, 30]);
});

test('a time without a zone is UTC to slice, and a new one has none either', async () => {
  const at = (...seconds) => seconds.map((second) => `2020-01-01T10:00:${second}`);
  const steps = [slice({ since: '2020-01-01T11:00:15+01:00', until: '2020-01-01T10:00:25', interpolate: true })];
  const [{ properties }] = await featuresThrough(
    trackOf('LineString', east(0, 1, 2), { times: at(10, 20, 30) }),
    steps,
  );
  expect(properties.coordinateProperties.times).toEqual(at(15, 20, 25));
});

test.each([
  [[1.6e9, 1.7e9], ['times-unit']],
  [[1.6e9, 1.7e12], []],
])('the times %j are warned of as %j', async (times, rules) => {
  const { findings } = await attempt(trackOf('LineString', east(0, 1), { times }), [slice({ maxGap: '5m' })]);
  expect(findings.map(({ rule }) => rule)).toEqual(rules);
});
