import { JsonObject } from '../src/json/object.js';
import { kindOf, List, toPlain } from '../src/json/value.js';
import { Fault } from '../src/model/fault.js';
import { HOLDER } from '../src/model/feature/arrays.js';
import { crsName } from '../src/model/feature/crs.js';
import type { Feature } from '../src/model/feature/feature.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import { Path } from '../src/model/geometry/path.js';
import { SHAPES, type SimpleType } from '../src/model/geometry/types.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Gives each geometry a Multi* type, for a table that takes only one.
 *
 * @example
 * await pipeline(input, parse(), multi(), stringify(), output);
 */
export const multi = defineTransform({
  module: import.meta.url,
  name: 'multi',
  group: 'geometry',
  summary: 'Make single geometries Multi*',
  details:
    'A GeometryCollection of one kind becomes a single Multi*, and any foreign members of the geometries in it are dropped and counted. One of several kinds stays as it is, and is counted: explode takes it apart. Per-position arrays follow. Polygons that touch make an invalid MultiPolygon, so put make-valid after it.',
  example: 'multi fixtures/parks.geojson',
  keepsExtent: true,
  create: () => (feature, emit) => {
    const { geometry } = feature;
    const types = new Set(geometry?.leaves().map(({ type }) => SHAPES[type as SimpleType].multi));
    const [type] = types;
    if (types.size > 1) feature.count('GeometryCollections of several kinds left as they are');
    else if (geometry && type && type !== geometry.type) {
      if (geometry.type === 'Point') wrapLoneValues(feature);
      for (const child of geometry.children) countMembers(child, feature);
      const parts = geometry.leaves().flatMap(({ parts }) => parts);
      const points = type === 'MultiPoint' && parts.length > 0 && parts.map(([path]) => path.run(0, path.length));
      feature.setGeometry(geometry.withParts(points ? [[Path.join('points', points)]] : parts, type));
    }
    emit(feature);
  },
});

/** A Point's value may have no array around it. */
function wrapLoneValues(feature: Feature): void {
  const holder = JsonObject.from(feature.properties?.get(HOLDER));
  const lone = [...(holder?.entries() ?? [])].filter(([, value]) => kindOf(value) !== 'array');
  for (const [name, value] of lone) holder?.set(name, new List([value]));
  if (lone.length) feature.editProperties().set(HOLDER, holder);
}

function countMembers({ members, children }: Geometry, feature: Feature): void {
  if (members.has('crs') && crsName(toPlain(members.get('crs'))) !== crsName(feature.crs)) {
    const message = 'a member of the GeometryCollection has a crs of its own';
    throw new Fault('crs', message, 'Put the reproject step first.', members.placeOf('crs'));
  }
  for (const name of members.entries().keys())
    if (!['type', 'coordinates', 'geometries', 'bbox', 'crs'].includes(name)) feature.count('foreign members dropped');
  for (const child of children) countMembers(child, feature);
}
