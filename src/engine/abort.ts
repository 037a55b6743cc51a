import { setMaxListeners } from 'node:events';
import { finished, Readable, Writable } from 'node:stream';
import type { Output } from '../io/outputs.js';
import type { Input } from '../io/source.js';
import { stepExited } from './threads/helper.js';

export interface Ends {
  inputs: readonly Input[];
  output: Output | undefined;
  signal?: AbortSignal;
}

/** What each run under way does if the process exits. */
const onExit = new Set<(status: number) => void>();
process.on('exit', (status) => {
  for (const action of onExit) action(status);
});

/**
 * A signal that fires with the caller's, when one of the caller's streams fails, or when the process exits, whatever
 * the run is waiting for. `release` lets go of them all, and ends the inputs that were never reached.
 */
export function watchEnds(
  { inputs, output, signal: outer }: Ends,
  isInStep: () => boolean,
): { signal: AbortSignal; release(): void } {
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
  const exit = (status: number): void => {
    controller.abort();
    if (!isInStep()) return;
    process.exitCode = status || 2;
    process.stderr.write(`geojson-stream: ${stepExited(status).message}\n`);
  };
  onExit.add(exit);
  const release = (): void => {
    onExit.delete(exit);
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

/** Runs an action, and then discards what it did not commit. An abort discards at once, as the process may be ending. */
export async function discarding<T>(
  output: { discard(): void },
  signal: AbortSignal,
  action: () => Promise<T>,
): Promise<T> {
  const discard = (): void => output.discard();
  signal.addEventListener('abort', discard);
  try {
    signal.throwIfAborted();
    return await action();
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    signal.removeEventListener('abort', discard);
    discard();
  }
}
