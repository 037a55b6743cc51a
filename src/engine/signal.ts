import { setMaxListeners } from 'node:events';

/** A signal that follows the caller's, and that any number of files may listen to. */
export function ownSignal(outer: AbortSignal | undefined): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const abort = (): void => controller.abort(outer?.reason);
  setMaxListeners(0, controller.signal);
  if (outer?.aborted) abort();
  outer?.addEventListener('abort', abort);
  return { signal: controller.signal, release: () => outer?.removeEventListener('abort', abort) };
}
