import { guard } from '../src/algorithms/overlay/guards.js';
import { SHAPE } from '../src/algorithms/overlay/options.js';
import type { Shape } from '../src/algorithms/overlay/shape.js';
import { UsageError } from '../src/base/errors.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Keeps what is inside a shape.
 *
 * @example
 * await pipeline(input, parse(), clip({ file: 'city.geojson' }), stringify(), output);
 */
export const clip = defineTransform({
  module: import.meta.url,
  name: 'clip',
  group: 'geometry',
  summary: 'Keep what is inside a box or the polygons of a file',
  details:
    'The boundary counts as inside. A geometry keeps its dimension, and a feature with nothing left is dropped. Lines keep their direction and order, and get interpolated altitudes, times and values at each cut. What is not cut keeps its text, and a polygon that is cut must be valid, and comes out wound by the right-hand rule.',
  example: 'clip 8.5405,47.36,8.543,47.37 fixtures/run.geojson',
  options: { ...SHAPE, invert: { type: 'boolean', describe: 'Keep what is outside, and features without positions' } },
  restsOn: ({ file }) => (file === undefined ? undefined : 'crs'),
  mayStall: () => true,
  check({ box }) {
    if (box && (box[0] === box[2] || box[1] === box[3]))
      throw new UsageError('the box of clip has no area', 'Write it as west,south,east,north.');
  },
  prepare: async ({ box, file }, warn) =>
    (await import('../src/engine/load-shape.js')).loadShape({ box, file, isUnited: true }, warn),
  async create({ invert = false }, shape) {
    const { loadClipper } = await import('../src/algorithms/overlay/clip.js');
    const clipper = await loadClipper(shape as Shape, !invert);
    return (feature, emit) => {
      const { geometry } = feature;
      if (!geometry) return invert ? emit(feature) : undefined;
      guard(feature, shape as Shape);
      const kept = geometry.mapLeaves((leaf) => clipper.clip(leaf, feature));
      if (!kept || !(invert || kept.paths().length)) return;
      feature.setGeometry(kept);
      emit(feature);
    };
  },
});
