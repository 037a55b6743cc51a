// How every stream here tells of findings and bad features.
import type { EventEmitter } from 'node:events';
import { type Finding, GeoJSONError } from '../errors.js';

export interface StreamOptions {
  /** `fail` ends the stream at a bad feature. `skip` emits `reject` and goes on; it is the default if that event has a listener. */
  onError?: 'fail' | 'skip';
}

/**
 * What a stream's `reject` event carries.
 *
 * @example
 * validate().on('reject', ({ feature, findings }: Reject) => console.error(feature, findings[0].message));
 */
export interface Reject {
  /** Its number among the features that this stream was given, from 0. */
  feature: number;
  findings: Finding[];
  /** From `parse`: the line that the record starts on. */
  line?: number;
  /** From `parse`: the record's source text. */
  text?: string;
  /** From a step: the object that was written to it. */
  value?: unknown;
}

/** @internal The `crs` of the collection that a plain feature came from. It is kept aside, as a Feature has no place for it. */
export const outerCrs = new WeakMap<object, unknown>();

/** @internal */
export function goesOn(stream: EventEmitter, { onError }: StreamOptions): boolean {
  return onError ? onError === 'skip' : stream.listenerCount('reject') > 0;
}

/** @internal Emits a record's findings. If one is an error, it rejects the record or throws. */
export function announce(
  stream: EventEmitter,
  options: StreamOptions,
  findings: Finding[],
  source: Partial<Reject>,
): void {
  for (const finding of findings) stream.emit('finding', finding);
  const errors = findings.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  if (!goesOn(stream, options)) throw new GeoJSONError(errors[0]);
  stream.emit('reject', { feature: errors[0].feature, findings: errors, ...source });
}
