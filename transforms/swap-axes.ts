import type { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Swaps x and y, for a file that has its latitudes first.
 *
 * @example
 * await pipeline(input, parse(), swapAxes(), stringify(), output);
 */
export const swapAxes = defineTransform({
  module: import.meta.url,
  name: 'swap-axes',
  group: 'mend',
  summary: 'Swap x and y',
  details:
    'The numbers keep their text, and each bbox follows. Positions keep their order, so rings come to run the other way round: add rewind if they were right before.',
  example: 'swap-axes fixtures/run.geojson',
  create: () => (feature, emit) => {
    feature.editPaths(swap);
    emit(feature);
  },
});

function swap(path: Path): Path {
  return path.swapped();
}
