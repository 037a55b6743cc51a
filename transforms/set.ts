import { compileAssignments } from '../src/algorithms/expression/compile.js';
import { notFinite } from '../src/algorithms/expression/functions.js';
import { hooksOf } from '../src/algorithms/expression/hooks.js';
import { kindOf, type Value } from '../src/json/value.js';
import { Fault, sortOf } from '../src/model/fault.js';
import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

const compiled = oncePerOptions(({ expression }: { expression: string }) => compileAssignments(expression));

/**
 * Sets properties, or the id, to the values of expressions.
 *
 * @example
 * await pipeline(input, parse(), set({ expression: 'density = pop / $area; $id = code' }), stringify(), output);
 */
export const set = defineTransform({
  module: import.meta.url,
  name: 'set',
  group: 'properties',
  summary: 'Set properties, or the id, from expressions',
  details:
    'They are set in order, so each can use those before it. A value that is only copied keeps its text. A missing result is null, and removes $id. A result that is not finite is an error for that feature.',
  example: `set 'label = upper(name); m2 = round($area)' then select label,m2 fixtures/parks.geojson --to csv --no-geometry`,
  options: {
    expression: {
      type: 'string',
      label: "'NAME = EXPR; …'",
      positional: true,
      describe: 'The assignments. NAME may be $id',
    },
  },
  keepsExtent: true,
  ...hooksOf(compiled),
  create(options) {
    const { assignments } = compiled(options);
    return (feature, emit) => {
      for (const { name, evaluate } of assignments) {
        const value = evaluate(feature) ?? null;
        if (typeof value === 'number' && !Number.isFinite(value)) throw notFinite(value);
        if (name === undefined) feature.members.set('id', asId(value));
        else feature.editProperties().set(name, value);
      }
      emit(feature);
    };
  },
});

function asId(value: Value): Value {
  const kind = kindOf(value);
  if (kind === 'string' || kind === 'number') return value;
  if (kind === 'null') return undefined;
  throw new Fault('transform', `$id must be text or a number, not ${sortOf(value)}`, 'Write text(…) around it.');
}
