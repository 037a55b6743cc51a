import { isUncut, warnIfParted, warnIfUncut } from '../src/algorithms/overlay/guards.js';
import { JsonObject } from '../src/json/object.js';
import { HOLDER } from '../src/model/feature/arrays.js';
import type { Feature } from '../src/model/feature/feature.js';
import { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Replaces each geometry with its centre.
 *
 * @example
 * await pipeline(input, parse(), centroid({ inside: true }), stringify(), output);
 */
export const centroid = defineTransform({
  module: import.meta.url,
  name: 'centroid',
  group: 'geometry',
  summary: 'Replace each geometry with its centre',
  details:
    'It is the centre in the plane, of the parts of the highest dimension, and may lie outside them. Altitudes and per-position arrays go, and are counted. A Point stays as it is, and a geometry without positions becomes null.',
  example: 'centroid fixtures/parks.geojson',
  options: { inside: { type: 'boolean', describe: 'Take a point that is sure to lie in the geometry' } },
  async create({ inside = false }) {
    const { centreOf } = await import('../src/algorithms/overlay/centre.js');
    const geos = await (await import('../src/algorithms/overlay/geos.js')).loadGeos();
    return (feature, emit) => {
      const { geometry } = feature;
      if (!geometry || (geometry.type === 'Point' && geometry.parts.length)) return emit(feature);
      if (inside || isUncut(feature)) warnIfUncut(feature);
      else warnIfParted(feature);
      const to = centreOf(geometry, geos, inside);
      if (geometry.paths().some((path) => path.hasAltitude())) feature.count('geometries whose altitudes were dropped');
      dropArrays(feature);
      const point = to && Path.join('points', [{ from: undefined, start: 0, count: 1, step: 1, to }]);
      feature.setGeometry(point ? geometry.withParts([[point]], 'Point') : null);
      emit(feature);
    };
  },
});

function dropArrays(feature: Feature): void {
  const arrays = feature.arrays();
  if (arrays.length === 0) return;
  const properties = feature.editProperties();
  const holder = JsonObject.from(properties.get(HOLDER));
  for (const { name, isLoose } of arrays) (isLoose ? properties : holder)?.set(name, undefined);
  if (arrays.some(({ isLoose }) => !isLoose)) properties.set(HOLDER, holder?.entries().size ? holder : undefined);
  feature.count('per-position arrays dropped', arrays.length);
}
