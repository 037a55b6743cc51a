import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../src/base/errors.js';
import { quote } from '../src/base/words.js';
import { sizeOf } from '../src/io/inputs.js';
import { CONCURRENCY, DEFAULT_CONCURRENCY, Slots, sharedCount } from '../src/steps/calls.js';
import { definitionOf, makeStep } from '../src/steps/definition.js';
import { applyPlain } from '../src/steps/plain.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Runs the default export of a module: a `defineTransform` result, or a function on plain Features.
 *
 * @example
 * await run({ input: 'big.geojson', steps: [map({ module: './my-step.mjs' })], output: 'out.geojson' });
 */
export const map = defineTransform({
  module: import.meta.url,
  name: 'map',
  group: 'properties',
  summary: 'Run your own JavaScript on each feature',
  details:
    "The module's default export is a defineTransform result, or a function that takes just a plain Feature and returns one, several or null. The function may be async; the features keep their order, and a rejection is an error for its feature. Values that it leaves as they were keep their text. Each thread loads the module for itself, so use --threads 1 if it keeps state.",
  example: 'map fixtures/shout.mjs fixtures/parks.geojson',
  options: {
    module: { type: 'string', label: 'MODULE', positional: true, isPath: true, describe: 'The path of an ES module' },
    ...CONCURRENCY,
  },
  runsUserCode: true,
  prepare: sharedCount,
  async create({ module, concurrency = DEFAULT_CONCURRENCY }, inFlight) {
    const exported = await importDefault(module);
    const definition = definitionOf(exported);
    if (definition?.stage) throw new UsageError(`${definition.name} needs the features in order, so map cannot run it`);
    if (definition) return definition.create(makeStep(definition, {}).options);
    const slots = new Slots(concurrency, inFlight as Int32Array | undefined);
    if (typeof exported === 'function') return applyPlain(path.basename(module), exported as never, slots);
    throw new UsageError(
      `${quote(module)} has no function as its default export`,
      'Write, for example: export default (feature) => feature;',
    );
  },
});

async function importDefault(module: string): Promise<unknown> {
  const isUrl = module.startsWith('file:');
  if (!isUrl) sizeOf(module);
  try {
    return (await import(isUrl ? module : pathToFileURL(module).href)).default;
  } catch (cause) {
    throw new UsageError(`cannot load ${quote(module)}: ${messageOf(cause)}`, undefined, { cause });
  }
}
