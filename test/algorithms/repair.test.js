import { describe, expect, test } from 'vitest';
import { precision, repair, simplify, stripAltitude, validate } from '../../dist/transforms.js';
import { attempt, collectionOf, featureOf, featuresThrough, named, shape, spot, through } from '../support/data.js';

const TRIANGLE = '[[0,0],[1,0],[1,1],[0,0]]';
const geometry = (type, coordinates) => `{"type":"${type}","coordinates":${coordinates}}`;

test.each([
  [
    '{"type":"Feature","id":null,"properties":[],"geometry":null}',
    '{"type":"Feature","properties":{},"geometry":null}',
  ],
  [
    '{"features":null,"name":"n","type":"FeatureCollection"}',
    '{"features":[\n],"name":"n","type":"FeatureCollection"}',
  ],
  [geometry('MultiPolygon', `[[],[[]],[${TRIANGLE},[]]]`), geometry('MultiPolygon', `[[${TRIANGLE}]]`)],
  [geometry('MultiPoint', '[[0,0],[],[1.0,1]]'), geometry('MultiPoint', '[[0,0],[1.0,1]]')],
  [geometry('MultiLineString', '[[],[[0,0],[1.0,1]]]'), geometry('MultiLineString', '[[[0,0],[1.0,1]]]')],
  [geometry('LineString', '[[0,0,5.0,null],[1,1,6,7]]'), geometry('LineString', '[[0,0,5.0],[1,1,6]]')],
  [geometry('LineString', '[[0,0,NaN,8],["1",1,6,9]]'), geometry('LineString', '[[0,0],[1,1]]')],
  [geometry('Point', '[1,2,"NaN"]'), geometry('Point', '[1,2]')],
  [geometry('Point', '[180.00001,-90.00000000000001]'), geometry('Point', '[180,-90]')],
  ['{"type":"Point","bbox":[0,-91,9,91],"coordinates":[1,2]}', '{"type":"Point","bbox":[1,2,1,2],"coordinates":[1,2]}'],
])('%s is mended, and counted', async (input, output) => {
  const { text, summary } = await attempt(input, [repair(), validate({ strict: true })], { nanToNull: true });
  expect([text, Object.keys(summary.changes).length > 0]).toEqual([`${output}\n`, true]);
});

test.each([
  geometry('Point', '[180.0001,90.0001]'),
  geometry('Polygon', `[[],${TRIANGLE.replace('[1,0],[1,1]', '[1,1],[1,0]')}]`),
  geometry('Polygon', '[]'),
  geometry('Point', '[null,2,null]'),
  geometry('Point', '[[1,2],[3,4],null]'),
  `{"type":"Point","coordinates":[180.000001,0],"crs":${JSON.stringify(named('EPSG:3857'))}}`,
  '{"type":"Feature","properties":[1],"geometry":null,"features":null}',
])('%s has no one right answer, and stays', async (input) =>
  expect(await through(input, [repair()])).toBe(`${input}\n`),
);

test("a collection's box follows positions that were brought into range", async () => {
  const input = collectionOf([featureOf(spot(0, 90.000001))], { bbox: [0, 90.000001, 0, 90.000001] });
  expect(JSON.parse(await through(input, [repair()])).bbox).toEqual([0, 90, 0, 90]);
});

test('--null-unreadable keeps the feature', async () => {
  const input = featureOf(shape('Point', [null, null]), { a: 1 });
  expect(await featuresThrough(input, [repair({ nullUnreadable: true }), validate()])).toEqual([
    featureOf(null, { a: 1 }),
  ]);
});

test('a repeat with another time is a pause, and one with the same time is not', async () => {
  const track = (xs, times) =>
    featureOf(
      shape(
        'LineString',
        xs.map((x) => [x, 0]),
      ),
      { coordinateProperties: { times } },
    );
  const input = track([0, 1, 1, 1, 1, 2], [1, 2, 2, 3, null, 4]);
  expect((await attempt(input, [validate()])).findings).toMatchObject([
    { message: expect.stringMatching(/first of 2/) },
  ]);
  expect(await featuresThrough(input, [repair(), validate({ strict: true })])).toEqual([
    track([0, 1, 1, 2], [1, 2, 3, 4]),
  ]);
});

describe('strip-altitude', () => {
  const line = geometry('LineString', '[[1.0,2,null],[3,4,"high",{}],[5,6,7.0]]');

  test('does not mind what it strips', async () => {
    expect(await through(line, [stripAltitude()])).toBe(`${geometry('LineString', '[[1.0,2],[3,4],[5,6]]')}\n`);
    expect(await through(line, [stripAltitude({ keepAs: 'z' })])).toContain('"z":[null,"high",7.0]');
  });

  test('still refuses a bad x or y', async () => {
    expect((await attempt(geometry('Point', '[1,null,3]'), [stripAltitude()])).error.rule).toBe('coordinates');
  });
});

test.each([
  [
    () => precision({ decimals: 0 }),
    [
      [0, 0],
      [10, 0.6],
      [5, 0.49],
      [0, 0],
    ],
  ],
  [
    () => simplify({ tolerance: 5 }),
    [
      [0, 0],
      [1, -2],
      [9, -2],
      [10, 0],
      [9, -1.9],
      [5, 2.1],
      [4.9, -1.9],
      [0, 0],
    ],
  ],
])('a ring keeps its winding when its area changes sign: %#', async (step, ring) => {
  const area = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0);
  for (const given of [ring, ring.toReversed()]) {
    const [{ geometry }] = await featuresThrough(shape('Polygon', [given]), [step()]);
    expect(Math.sign(area(geometry.coordinates[0]))).toBe(Math.sign(area(given)));
  }
});
