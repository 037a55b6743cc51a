// Checks that two tools did the same work. Outputs are read by JSON.parse, so that our own parser is not the judge.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createInterface } from 'node:readline';

const OPEN = '{"type":"FeatureCollection","features":[';

/** The features of a file that has one a line, or of a collection on one line. */
async function* featuresIn(file) {
  for await (const line of createInterface({ input: fs.createReadStream(file) })) {
    // The npm package geojson-stream puts its first and last features on the lines that open and close the collection.
    const isWhole = line.startsWith(OPEN) && line.endsWith('}]}');
    const text = isWhole ? line : line.replace(OPEN, '').replace(/,$|(?<=\}\})\]\}$/, '');
    if (!/^\{.*\}$/s.test(text)) continue;
    const value = JSON.parse(text);
    yield* value.features ?? [value];
  }
}

/** Each comparison throws if two features differ. */
export const SAME = (ours, theirs) => assert.deepEqual(theirs, ours);

const pathsOf = ({ geometry }) => {
  const descend = (nested) => (typeof nested[0]?.[0] === 'number' ? [nested] : nested.flatMap(descend));
  return geometry ? descend(geometry.type === 'Point' ? [geometry.coordinates] : geometry.coordinates) : [];
};

const doubleArea = (ring) =>
  ring.slice(1).reduce((sum, [x, y], i) => sum + (ring[i][0] - x) * (ring[i][1] + y - 2 * ring[0][1]), 0);

/** Rings that are all but flat may be judged either way by a tool that sums in floating point. */
export const sameRings = (tolerance) => (ours, theirs) => {
  const isNear = (a, b) =>
    a.length === b.length &&
    a.every(([x, y], i) => Math.abs(x - b[i][0]) <= tolerance && Math.abs(y - b[i][1]) <= tolerance);
  const isFlat = (ring) => Math.abs(doubleArea(ring)) < 1e-12;
  const [a, b] = [pathsOf(ours), pathsOf(theirs)];
  assert.deepEqual(theirs.properties, ours.properties);
  assert.ok(
    a.length === b.length &&
      a.every((path, i) => isNear(path, b[i]) || (isFlat(path) && isNear(path, b[i].toReversed()))),
    JSON.stringify(ours.properties),
  );
};

/** For tools that drop or keep different positions, but must stay as near to the original. */
export const sameBounds =
  (tolerance, axes = [0, 1]) =>
  (ours, theirs) => {
    const boundsOf = (feature) =>
      axes.flatMap((axis) =>
        [1, -1].map((sign) =>
          pathsOf(feature)
            .flat()
            .reduce((most, position) => Math.max(most, sign * position[axis]), -Infinity),
        ),
      );
    const [a, b] = [boundsOf(ours), boundsOf(theirs)];
    assert.deepEqual(theirs.properties, ours.properties);
    // A feature that is smaller than the tolerance may be left with no positions.
    assert.ok(
      [a, b].some(([most]) => most === -Infinity) || a.every((value, i) => Math.abs(value - b[i]) <= tolerance),
      `${a} is not near ${b}`,
    );
  };

export function areaOf(geometry) {
  if (geometry?.geometries) return geometry.geometries.reduce((sum, member) => sum + areaOf(member), 0);
  const polygons = { Polygon: [geometry?.coordinates], MultiPolygon: geometry?.coordinates }[geometry?.type] ?? [];
  const size = (ring) => Math.abs(doubleArea(ring)) / 2;
  return polygons.reduce((sum, rings) => rings.reduce((area, ring, i) => area + (i ? -1 : 1) * size(ring), sum), 0);
}

export const sameArea = (tolerance) => (ours, theirs) => {
  const [a, b] = [areaOf(ours.geometry), areaOf(theirs.geometry)];
  assert.deepEqual(theirs.properties, ours.properties);
  assert.ok(Math.abs(a - b) <= tolerance, `the area of ${ours.id} is ${a}, against ${b}`);
};

/** For outputs in any order and under any types: how many features there are, and sums over a property and the positions. */
export async function sumsOf(file, property) {
  const sums = { features: 0, property: 0, positions: 0, x: 0, y: 0 };
  for await (const feature of featuresIn(file)) {
    sums.features++;
    sums.property += Math.round(10 * feature.properties[property]);
    for (const [x, y] of pathsOf(feature).flat()) {
      sums.positions++;
      sums.x += Math.round(1e6 * x);
      sums.y += Math.round(1e6 * y);
    }
  }
  return sums;
}

/** A comparison may say which of the peer's features count. */
export async function assertAgree(ourFile, theirFile, compare) {
  const theirs = (async function* () {
    for await (const feature of featuresIn(theirFile)) if (compare.counts?.(feature) ?? true) yield feature;
  })();
  let count = 0;
  for await (const feature of featuresIn(ourFile)) {
    const { value, done } = await theirs.next();
    assert.ok(!done, `the peer wrote only ${count} features`);
    compare(feature, value);
    count++;
  }
  assert.ok(count > 0 && (await theirs.next()).done, `the peer wrote more than our ${count} features`);
}
