import { compileFilter } from '../src/filter/expression.js';
import { defineTransform } from '../src/steps/define.js';

/**
 * Keeps the features for which an expression is true.
 *
 * @example
 * await pipeline(input, parse(), filter({ expression: 'pop > 5000 and $type == "Point"' }), stringify(), output);
 */
export const filter = defineTransform({
  module: import.meta.url,
  name: 'filter',
  summary: 'Keep features for which an expression is true',
  details:
    "The expression is filtrex, over the properties, $id and $type. Text goes in double quotes; single quotes hold a property's name. A comparison with a missing property is false, and a number never equals text. The constants are true, false and null.",
  example: `filter 'hectares > 100 and name ~= "Park$"' fixtures/parks.geojson`,
  options: {
    expression: {
      type: 'string',
      label: 'EXPR',
      positional: true,
      describe: 'The test, such as pop > 5000 and kind in ("city", "town")',
    },
  },
  check: ({ expression }) => void compileFilter(expression),
  create({ expression }) {
    const test = compileFilter(expression);
    return (feature, emit) => {
      if (test(feature)) emit(feature);
    };
  },
});
