import type { Role } from './path.js';

export type SimpleType = 'Point' | 'MultiPoint' | 'LineString' | 'MultiLineString' | 'Polygon' | 'MultiPolygon';
export type GeometryType = SimpleType | 'GeometryCollection';

interface Shape {
  /** How many arrays lie around each position. */
  depth: number;
  /** The role of a part's first path. */
  role: Role;
  /** The type of one part. */
  single: SimpleType;
  /** The type of several. */
  multi: SimpleType;
}

export const SHAPES: Record<SimpleType, Shape> = {
  Point: { depth: 0, role: 'points', single: 'Point', multi: 'MultiPoint' },
  MultiPoint: { depth: 1, role: 'points', single: 'Point', multi: 'MultiPoint' },
  LineString: { depth: 1, role: 'line', single: 'LineString', multi: 'MultiLineString' },
  MultiLineString: { depth: 2, role: 'line', single: 'LineString', multi: 'MultiLineString' },
  Polygon: { depth: 2, role: 'exterior', single: 'Polygon', multi: 'MultiPolygon' },
  MultiPolygon: { depth: 3, role: 'exterior', single: 'Polygon', multi: 'MultiPolygon' },
};

type ObjectType = GeometryType | 'Feature' | 'FeatureCollection';

const TYPES = [...Object.keys(SHAPES), 'GeometryCollection', 'Feature', 'FeatureCollection'] as ObjectType[];
const SPELLINGS = new Map<string, ObjectType>(
  TYPES.flatMap((type) => [
    [type, type],
    [type.toLowerCase(), type],
  ]),
);

/** The standard spelling of a GeoJSON type, from any letter case. */
export function standardType(name: unknown): ObjectType | undefined {
  // The commonest three need no look-up.
  if (name === 'Feature' || name === 'Polygon' || name === 'Point') return name;
  return typeof name === 'string' ? (SPELLINGS.get(name) ?? SPELLINGS.get(name.toLowerCase())) : undefined;
}

export function isGeometryType(type: ObjectType | undefined): type is GeometryType {
  return type !== undefined && type !== 'Feature' && type !== 'FeatureCollection';
}

/** Nests something for each path as `coordinates` nests the paths. A Point counts as one path. */
export function nest<P, T>(
  type: SimpleType,
  parts: readonly (readonly P[])[],
  leaf: (path: P) => T,
  list: (items: T[]) => T,
): T {
  if (parts.length === 0) return list([]);
  if (type === 'Polygon') return list(parts[0].map(leaf));
  if (type === 'MultiLineString') return list(parts.map(([line]) => leaf(line)));
  if (type === 'MultiPolygon') return list(parts.map((rings) => list(rings.map(leaf))));
  return leaf(parts[0][0]);
}
