import { createRequire } from 'node:module';
import { type Duplex, PassThrough } from 'node:stream';
import { UsageError } from '../errors.js';
import { STEPS } from '../steps/definition.js';

const EVENTS = ['finding', 'reject', 'header', 'footer'];

/**
 * Joins streams into one, which passes on their `finding`, `reject`, `header` and `footer` events.
 * An error or an early end in any of them ends them all. If all are steps, `run()` takes the result as a step too.
 *
 * @example
 * const clean = compose(repair(), validate(), bbox());
 * await pipeline(input, parse(), clean, stringify(), output);
 */
export function compose(
  ...streams: (Duplex | NodeJS.ReadWriteStream | readonly (Duplex | NodeJS.ReadWriteStream)[])[]
): Duplex {
  const parts = streams.flat() as Duplex[];
  if (!parts.every((part) => typeof part?.pipe === 'function')) {
    throw new UsageError(
      'compose takes Node streams',
      'Call a step, as in rewind(). Wrap anything else in Duplex.from().',
    );
  }
  const steps = parts.map((part) => (part as { [STEPS]?: unknown[] })[STEPS]);
  while (parts.length < 2) parts.push(new PassThrough({ objectMode: true }));
  const pumpify = createRequire(import.meta.url)('pumpify') as typeof import('pumpify');
  const whole: Duplex = new pumpify.obj(parts);
  // pumpify waits for every part to close before it reports, and then gives the first error that it saw there,
  // which may be a neighbour's "premature close". So each part's own error goes straight to the whole.
  for (const part of parts) part.prependListener('error', (error) => whole.destroy(error));
  whole.on('close', () => {
    for (const part of parts) part.destroy();
  });
  // A part hears of a listener only when there is one, since a listener for `reject` makes it skip.
  whole.on('newListener', (event) => {
    if (!EVENTS.includes(event) || whole.listenerCount(event)) return;
    for (const part of parts) part.on(event, (detail: unknown) => whole.emit(event, detail));
  });
  return steps.includes(undefined) ? whole : Object.assign(whole, { [STEPS]: steps.flat() });
}
