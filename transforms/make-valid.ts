import { warnIfUncut } from '../src/algorithms/overlay/guards.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Makes each geometry valid by OGC's rules, and wound by those of RFC 7946.
 *
 * @example
 * await pipeline(input, parse(), makeValid(), stringify(), output);
 */
export const makeValid = defineTransform({
  module: import.meta.url,
  name: 'make-valid',
  group: 'mend',
  summary: 'Make geometries valid, as PostGIS judges them',
  details:
    'What is valid keeps its text, and is wound by the right-hand rule. A bow tie becomes two triangles, a hole outside its shell a part of its own, and overlapping parts their union. Polygons stay polygons: what has collapsed is dropped and counted, and a feature with nothing left keeps a null geometry.',
  example: 'make-valid fixtures/rules/topology.fails.json',
  mayStall: () => true,
  async create() {
    const { madeValid } = await import('../src/algorithms/overlay/valid.js');
    const geos = await (await import('../src/algorithms/overlay/geos.js')).loadGeos();
    return (feature, emit) => {
      warnIfUncut(feature);
      const valid = feature.geometry?.mapLeaves((leaf) => madeValid(leaf, feature, geos));
      if (valid === null) feature.count('geometries with nothing left');
      feature.setGeometry(valid ?? null);
      emit(feature);
    };
  },
});
