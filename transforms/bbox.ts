import { BoxPlan } from '../src/model/collection.js';
import { boxOf, setBox } from '../src/model/geometry/bounds.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Sets `bbox` on each feature. In `run()` it sets the collection's too; for a stream, pass `bbox` to `stringify`.
 *
 * @example
 * await pipeline(input, parse(), bbox(), stringify({ bbox: true }), output);
 */
export const bbox = defineTransform({
  module: import.meta.url,
  name: 'bbox',
  group: 'geometry',
  summary: 'Set bbox on each feature and on the collection',
  details:
    "A box has six numbers if every position has an altitude, and otherwise four. A feature without positions gets none. The collection's box follows its features; with --antimeridian it covers them all but may not be the narrowest.",
  example: 'bbox fixtures/parks.geojson',
  options: {
    antimeridian: { type: 'boolean', describe: 'Take the box across 180° (west > east) where that is narrower' },
  },
  keepsExtent: true,
  ordinarily: ({ antimeridian }) => (antimeridian ? undefined : { addsBox: true }),
  create:
    ({ antimeridian = false }) =>
    (feature, emit) => {
      const box = boxOf(feature.geometry, antimeridian);
      feature.refreshBoxes();
      setBox(feature.members, box);
      emit(feature);
    },
  collection(collection, { antimeridian }) {
    collection.box = antimeridian ? BoxPlan.SetNarrowest : BoxPlan.Set;
  },
});
