import { textOf } from '../src/json/output.js';
import { kindOf, stringOf } from '../src/json/value.js';
import { refreshBox } from '../src/model/geometry/bounds.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import { SHAPES } from '../src/model/geometry/types.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Gives each member of a GeometryCollection a feature of its own.
 *
 * @example
 * await pipeline(input, parse(), explode({ multi: true }), stringify(), output);
 */
export const explode = defineTransform({
  module: import.meta.url,
  name: 'explode',
  group: 'geometry',
  summary: 'Make one feature of each member of a GeometryCollection',
  details:
    'Collections are unpacked at any depth. Each new feature keeps the id, properties and foreign members, and gets its own share of the per-position arrays. With --part-ids, a feature without an id stays without one.',
  example: 'explode --multi --part-ids fixtures/parks.geojson',
  options: {
    multi: { type: 'boolean', describe: 'Also make one of each part of a MultiPoint, MultiLineString or MultiPolygon' },
    partIds: { type: 'boolean', describe: 'Give the new features the ids ID-0, ID-1, …' },
  },
  keepsExtent: true,
  ordinarily: ({ multi }) => (multi ? undefined : {}),
  // Each part gets a copy of the properties.
  mayStall: () => true,
  create:
    ({ multi = false, partIds = false }) =>
    (feature, emit) => {
      const { geometry } = feature;
      if (!geometry || !(geometry.children.length || (multi && isMulti(geometry)))) return emit(feature);
      const id = partIds ? feature.members.get('id') : undefined;
      const stem = kindOf(id) === 'number' ? textOf(id) : stringOf(id);
      let index = 0;
      for (const piece of piecesOf(geometry, multi)) {
        const part = feature.withGeometry(piece);
        if (stem !== undefined) part.id = `${stem}-${index++}`;
        emit(part);
      }
    },
});

function isMulti({ type, parts }: Geometry): boolean {
  return type !== 'GeometryCollection' && type === SHAPES[type].multi && parts.length > 0;
}

function* piecesOf(geometry: Geometry, multi: boolean): Generator<Geometry> {
  const { type, parts, children } = geometry;
  if (children.length) for (const child of children) yield* piecesOf(inherit(child, geometry), multi);
  else if (!multi || !isMulti(geometry) || type === 'GeometryCollection') yield geometry;
  else if (type !== 'MultiPoint') for (const part of parts) yield geometry.withParts([part], SHAPES[type].single);
  else for (let i = 0; i < parts[0][0].length; i++) yield geometry.withParts([[parts[0][0].pick([i])]], 'Point');
}

/** The collection is going away, so its foreign members, such as a `crs`, go to each member that lacks them. */
function inherit(child: Geometry, collection: Geometry): Geometry {
  const members = child.members.clone();
  collection.members.each((value, name) => {
    if (name === 'geometries' || members.has(name)) return;
    members.set(name, value);
    if (name === 'bbox') refreshBox(members, child);
  });
  return child.withMembers(members);
}
