import { Fields } from '../src/algorithms/expression/fields.js';
import { hooksOf } from '../src/algorithms/expression/hooks.js';
import { writeOrder, writeSpatialOrder } from '../src/algorithms/keys/order.js';
import { UsageError } from '../src/base/errors.js';
import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

const compiled = oncePerOptions(({ by = [], spatial }: { by?: string[]; spatial?: boolean }) => {
  if (by.length === 0 && !spatial)
    throw new UsageError('sort needs --by or --spatial', 'Write, for example: sort --by state,-population');
  const fields = new Fields();
  return {
    fields,
    keys: by.map((name) => ({ read: fields.reader(name.replace(/^-(?=.)/, '')), isDescending: /^-./.test(name) })),
  };
});

/**
 * Puts the features in order.
 *
 * @example
 * await pipeline(input, parse(), sort({ by: ['state', '-population'] }), stringify(), output);
 */
export const sort = defineTransform({
  module: import.meta.url,
  name: 'sort',
  group: 'order',
  summary: 'Put the features in order, by properties or by place',
  details:
    'Numbers come first, then text by code point, then the rest. Nulls come last in both directions, and equal features keep their order. With both options, place decides among equals.',
  example: 'sort --by -name fixtures/parks.geojson --to csv --no-geometry',
  options: {
    by: {
      type: 'list',
      label: 'A,-B',
      describe: 'Properties, or any name that an expression has. A minus means descending',
    },
    spatial: { type: 'boolean', describe: 'Follow a Hilbert curve, so that near features lie together' },
  },
  ...hooksOf(compiled),
  stage: {
    gate: 'sorted',
    key(options) {
      const { keys } = compiled(options);
      return (feature) => {
        for (const { read, isDescending } of keys) writeOrder(read(feature), isDescending);
        if (options.spatial) writeSpatialOrder(feature.geometry);
      };
    },
  },
  ordinarily: () => ({}),
  create: () => (feature, emit) => emit(feature),
});
