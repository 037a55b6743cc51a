import { setMaxListeners } from 'node:events';
import { finished, Readable, Writable } from 'node:stream';
import type { Input } from '../read/source.js';
import type { Output } from '../write/sink.js';

export interface Ends {
  inputs: readonly Input[];
  output: Output | undefined;
  signal?: AbortSignal;
}

/**
 * A signal that fires with the caller's, or when one of the caller's streams fails, whatever the run is waiting for.
 * `release` lets go of them all, and ends the inputs that were never reached.
 */
export function watchEnds({ inputs, output, signal: outer }: Ends): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const follow = (): void => controller.abort(outer?.reason);
  const fail = (error?: Error | null): void => void (error && controller.abort(error));
  // Every file of a batch job listens.
  setMaxListeners(0, controller.signal);
  if (outer?.aborted) follow();
  outer?.addEventListener('abort', follow);
  const streams = inputs.filter((input) => input instanceof Readable);
  for (const stream of streams) stream.on('error', (error) => error.name === 'AbortError' || fail(error));
  const unwatch = output instanceof Writable ? finished(output, { readable: false }, fail) : undefined;
  const release = (): void => {
    outer?.removeEventListener('abort', follow);
    unwatch?.();
    for (const stream of streams) stream.destroy();
  };
  return { signal: controller.signal, release };
}

/** Settles as the promise does, or rejects as soon as the signal fires. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
  });
}
