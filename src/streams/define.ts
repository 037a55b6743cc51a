import { UsageError } from '../base/errors.js';
import { DEFINITION, type Definition } from '../steps/definition.js';
import type { GivenOptions, OptionSpecs } from '../steps/options.js';
import { stepStream } from './step.js';
import type { FeatureStream, StreamOptions } from './verdicts.js';

/** Makes a step: an object stream of plain Features, which `run()` also takes. */
export type Transform<Specs extends OptionSpecs> = (
  ...options: Record<never, never> extends GivenOptions<Specs>
    ? [options?: GivenOptions<Specs> & StreamOptions]
    : [options: GivenOptions<Specs> & StreamOptions]
) => FeatureStream;

/**
 * Defines a step. It then works as a stream, in `run()`, and as the default export of a module given to `map`.
 *
 * @example
 * export default defineTransform({
 *   module: import.meta.url,
 *   name: 'tag',
 *   options: { source: { type: 'string', describe: 'Where the data came from' } },
 *   create: ({ source = 'unknown' }) => (feature, emit) => {
 *     feature.setProperty('source', source);
 *     emit(feature);
 *   },
 * });
 */
export function defineTransform<const Specs extends OptionSpecs = Record<never, never>>(
  definition: Definition<Specs>,
): Transform<Specs> {
  if (typeof definition?.name !== 'string' || typeof definition.create !== 'function') {
    throw new UsageError('defineTransform needs a name and a create function');
  }
  const transform = (options?: unknown): FeatureStream => stepStream(definition as Definition, options);
  return Object.assign(transform, { [DEFINITION]: definition });
}
