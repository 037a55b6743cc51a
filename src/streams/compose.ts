import { createRequire } from 'node:module';
import { type Duplex, finished, PassThrough, Writable } from 'node:stream';
import { UsageError } from '../base/errors.js';
import { STEPS } from '../steps/definition.js';

const EVENTS = ['finding', 'reject', 'header', 'footer'];

/**
 * Joins streams into one, which passes on their `finding`, `reject`, `header` and `footer` events.
 * An error in any of them ends them all. If one ends its output early, the rest of the input is passed over. If all are steps, `run()` takes the result as a step too.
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
  const whole = join(parts);
  // A part hears of a listener only when there is one, since a listener for `reject` makes it skip.
  whole.on('newListener', (event) => {
    if (!EVENTS.includes(event) || whole.listenerCount(event)) return;
    for (const part of parts) part.on(event, (detail: unknown) => whole.emit(event, detail));
  });
  return steps.includes(undefined) ? whole : Object.assign(whole, { [STEPS]: steps.flat() });
}

/** pumpify gives the two ends one face. Its own piping is not used, since that takes an early end for a failure. */
function join(parts: readonly Duplex[]): Duplex {
  const pumpify = createRequire(import.meta.url)('pumpify') as typeof import('pumpify');
  const whole = new pumpify.obj();
  const [first, last] = [parts[0], parts[parts.length - 1]];
  /** The parts up to this one have no more to give. */
  let spent = -1;
  for (const [i, part] of parts.entries()) {
    part.prependListener('error', (error) => i > spent && whole.destroy(error));
    finished(part, { writable: !part.readable }, (error) => error && i > spent && whole.destroy());
    part.prependListener('end', () => {
      if (i <= spent || part.writableEnded !== false) return;
      spent = i;
      // Whatever writes to the whole must be able to finish, or a pipeline would fail.
      if (whole.writable) whole.setWritable(new Writable({ objectMode: true, write: (_, __, done) => done() }));
      for (const before of parts.slice(0, i)) before.destroy();
    });
    if (i) parts[i - 1].pipe(part);
  }
  // With no output to wait for, the whole has finished only when its last part has.
  if (!last.readable) {
    whole.on('prefinish', () => last.writableFinished || whole.cork());
    last.on('finish', () => whole.uncork());
  }
  whole.on('close', () => {
    for (const part of parts) part.destroy();
  });
  whole.setWritable(first.writable ? first : (null as never));
  whole.setReadable(last.readable ? last : (null as never));
  finished(whole, () => whole.destroy());
  return whole;
}
