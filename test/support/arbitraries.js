// Random GeoJSON for property tests.
import fc from 'fast-check';
import { featureOf, shape } from './data.js';

/** Geometries of every type, from an arbitrary position. With `isTidy` every ring is closed. */
export function geometries(position, isTidy = true) {
  const line = fc.array(position, { minLength: 2, maxLength: 6 });
  const corners = fc.array(position, { minLength: 3, maxLength: 6 });
  const closed = corners.map((ring) => [...ring, ring[0]]);
  const several = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const rings = several(isTidy ? closed : fc.oneof(closed, corners));
  const nestings = {
    Point: position,
    MultiPoint: several(position),
    LineString: line,
    MultiLineString: several(line),
    Polygon: rings,
    MultiPolygon: several(rings),
  };
  const simple = fc.oneof(
    ...Object.entries(nestings).map(([type, nested]) => nested.map((coordinates) => shape(type, coordinates))),
  );
  const groupOf = (member) => several(member).map((members) => ({ type: 'GeometryCollection', geometries: members }));
  return fc.oneof(
    { arbitrary: simple, weight: 4 },
    { arbitrary: groupOf(fc.oneof(simple, simple, groupOf(simple))), weight: 1 },
  );
}

const degrees = (limit) => fc.integer({ min: -limit * 1000, max: limit * 1000 }).map((n) => n / 1000);
const small = fc.integer({ min: 0, max: 3 });

export const worldPosition = fc.tuple(degrees(180), degrees(80));
/** Few values, so that repeats and rings of no area are common. */
export const gridPosition = fc.oneof(fc.tuple(small, small), fc.tuple(small, small, small));

export function features(geometry) {
  return fc.record({ geometry, n: small }).map((made) => featureOf(made.geometry, { n: made.n }, { id: made.n }));
}

/** Calls back for each position of a geometry, and nests the answers as `coordinateProperties` does. */
export function mapPositions(geometry, visit) {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.map((member) => mapPositions(member, visit));
  const descend = (nested) => (typeof nested[0] === 'number' ? visit(nested) : nested.map(descend));
  return descend(geometry.type === 'Point' ? [geometry.coordinates] : geometry.coordinates);
}
