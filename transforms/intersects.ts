import { boxTest } from '../src/algorithms/overlay/meets-box.js';
import { SHAPE } from '../src/algorithms/overlay/options.js';
import type { Shape } from '../src/algorithms/overlay/shape.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Keeps the features that meet a box or the polygons of a file.
 *
 * @example
 * await pipeline(input, parse(), intersects({ box: [170, -50, -170, -30] }), stringify(), output);
 */
export const intersects = defineTransform({
  module: import.meta.url,
  name: 'intersects',
  group: 'order',
  summary: 'Keep features that meet a box or the polygons of a file',
  details:
    "Touching counts, and a feature without positions meets nothing. A file, or --exact, tests the geometry itself. Otherwise each point, line and polygon is tested by its own box, and crosses 180° if its feature's bbox does, as after bbox --antimeridian, or if it is no rectangle and has an edge that jumps by over 350°. A box with west above east crosses 180°; numbers beyond ±180 are not wrapped.",
  example: 'intersects -0.2,51.4,-0.16,51.6 fixtures/parks.geojson',
  options: {
    ...SHAPE,
    exact: { type: 'boolean', describe: 'With a box, test the geometry and not its box' },
    invert: { type: 'boolean', describe: 'Keep all the other features' },
  },
  restsOn: ({ file }) => (file === undefined ? undefined : 'crs'),
  prepare: async ({ box, file, exact }, warn) =>
    box && !exact ? undefined : (await import('../src/engine/load-shape.js')).loadShape({ box, file }, warn),
  async create({ box, invert = false }, shape) {
    const meets =
      box && !shape ? boxTest(box) : (await import('../src/algorithms/overlay/meets.js')).shapeTest(shape as Shape);
    return (feature, emit) => {
      if (meets(feature) !== invert) emit(feature);
    };
  },
});
