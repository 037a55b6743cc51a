import { boxOf, crosses, readBox } from '../src/geometry/bounds.js';
import { defineTransform } from '../src/steps/define.js';

/**
 * Keeps the features whose bounding box meets a box.
 *
 * @example
 * await pipeline(input, parse(), intersects({ box: [170, -50, -170, -30] }), stringify(), output);
 */
export const intersects = defineTransform({
  module: import.meta.url,
  name: 'intersects',
  summary: 'Keep features whose bounding box meets a box',
  details:
    "Touching counts. A box with west above east crosses 180°; numbers beyond ±180 are not wrapped. A feature's box is measured from its positions, and crosses 180° only if its own bbox does, as after bbox --antimeridian. Features without positions are dropped.",
  example: 'intersects -0.2,51.4,-0.16,51.6 fixtures/parks.geojson',
  options: {
    box: { type: 'box', label: 'W,S,E,N', positional: true, describe: 'The box, as west,south,east,north' },
  },
  create:
    ({ box: [west, south, east, north] }) =>
    (feature, emit) => {
      const box = boxOf(feature.geometry, feature.members.has('bbox') && crosses(readBox(feature.members.get('bbox'))));
      if (!box) return;
      const far = box.length / 2;
      if (box[1] <= north && box[far + 1] >= south && overlaps(box[0], box[far], west, east)) emit(feature);
    },
});

/** Whether two ranges of longitude meet. One whose start is above its end runs across 180°. */
function overlaps(aStart: number, aEnd: number, bStart: number, bEnd: number): boolean {
  if (aStart <= aEnd && bStart <= bEnd) return aStart <= bEnd && bStart <= aEnd;
  return (aStart > aEnd && bStart > bEnd) || aStart <= bEnd || bStart <= aEnd;
}
