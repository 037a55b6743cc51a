import { wound } from '../src/model/geometry/orientation.js';
import type { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Winds exterior rings counterclockwise and holes clockwise, as RFC 7946 asks.
 *
 * @example
 * await pipeline(input, parse(), rewind({ clockwise: true }), stringify(), output);
 */
export const rewind = defineTransform({
  module: import.meta.url,
  name: 'rewind',
  group: 'mend',
  summary: 'Wind exterior rings counterclockwise and holes clockwise',
  details:
    'Edges are straight in longitude and latitude (RFC 7946 §3.1.1), so a ring that jumps across 180° needs cut-antimeridian first. Lines, and rings of no area, stay as they are.',
  example: 'rewind fixtures/parks.geojson',
  options: {
    clockwise: { type: 'boolean', describe: 'Wind the other way, as d3-geo expects' },
  },
  keepsExtent: true,
  ordinarily: ({ clockwise }) => ({ winds: clockwise ? 'left' : 'right' }),
  create({ clockwise = false }) {
    const wind = (path: Path): Path => wound(path, clockwise);
    return (feature, emit) => {
      feature.editPaths(wind);
      emit(feature);
    };
  },
});
