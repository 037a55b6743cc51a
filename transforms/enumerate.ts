import { defineTransform } from '../src/streams/define.js';

/**
 * Numbers the features in their order.
 *
 * @example
 * await pipeline(input, parse(), enumerate({ as: 'row', start: 1 }), stringify(), output);
 */
export const enumerate = defineTransform({
  module: import.meta.url,
  name: 'enumerate',
  group: 'order',
  summary: 'Number the features, as the id or as a property',
  details:
    'It counts the features that reach it, over all the inputs. An id or a property that it replaces is counted.',
  example: 'enumerate --as row --start 1 fixtures/parks.geojson --to csv --no-geometry',
  options: {
    as: { type: 'string', label: 'NAME', describe: 'Set this property, and not the id' },
    start: { type: 'integer', min: -1e15, max: 1e15, describe: 'The first number (default 0)' },
  },
  keepsExtent: true,
  stage: { gate: 'all' },
  create({ as = '$id', start = 0 }) {
    const [name, replaced] = as === '$id' ? ['id', 'ids replaced'] : [as, 'properties replaced'];
    return (feature, emit) => {
      const holder = as === '$id' ? feature.members : feature.editProperties();
      if (holder.has(name)) feature.count(replaced);
      holder.set(name, start + feature.ordinal);
      emit(feature);
    };
  },
});
