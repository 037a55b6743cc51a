import { compileTest } from '../src/algorithms/expression/compile.js';
import { hooksOf } from '../src/algorithms/expression/hooks.js';
import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

const compiled = oncePerOptions(({ expression }: { expression: string }) => compileTest(expression));

/**
 * Keeps the features for which an expression is true.
 *
 * @example
 * await pipeline(input, parse(), filter({ expression: 'pop > 5000 and $type == "Point"' }), stringify(), output);
 */
export const filter = defineTransform({
  module: import.meta.url,
  name: 'filter',
  group: 'order',
  summary: 'Keep features for which an expression is true',
  details: 'A comparison with a missing property is false, and a number never equals text.',
  example: `filter 'hectares > 100 and name ~= "Park$"' fixtures/parks.geojson`,
  options: {
    expression: {
      type: 'string',
      label: 'EXPR',
      positional: true,
      describe: 'The test, such as pop > 5000 and kind in ("city", "town")',
    },
  },
  ...hooksOf(compiled),
  create(options) {
    const { holds } = compiled(options);
    return (feature, emit) => {
      if (holds(feature)) emit(feature);
    };
  },
});
