import { compileExpression } from '../src/algorithms/expression/compile.js';
import { defineTransform } from '../src/streams/define.js';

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
    "The expression is over the properties, $id and $type. It has and, or, not, if … then … else, in, not in, == != < <= > >=, ~= for a JavaScript pattern, + - * / ^ mod, and the functions exists, empty, abs, ceil, floor, round, log, log2, log10, sqrt, min and max. Text goes in double quotes; single quotes hold a property's name, and dots make a path. A comparison with a missing property is false, and a number never equals text. The constants are true, false and null.",
  example: `filter 'hectares > 100 and name ~= "Park$"' fixtures/parks.geojson`,
  options: {
    expression: {
      type: 'string',
      label: 'EXPR',
      positional: true,
      describe: 'The test, such as pop > 5000 and kind in ("city", "town")',
    },
  },
  check: ({ expression }) => void compileExpression(expression),
  names: ({ expression }) => compileExpression(expression).names,
  // A pattern can backtrack for ever.
  mayStall: ({ expression }) => expression.includes('~='),
  create({ expression }) {
    const { evaluate } = compileExpression(expression);
    return (feature, emit) => {
      if (evaluate(feature) === true) emit(feature);
    };
  },
});
