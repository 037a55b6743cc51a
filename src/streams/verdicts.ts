// How every stream here tells of findings and bad features.
import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Feature, Geometry } from 'geojson';
import { type Finding, GeoJSONError, withHint } from '../base/errors.js';

/** Warnings that the output lacks something. With no listener they go to the process. */
const NEVER_SILENT = ['crs-dropped', 'transfer-limit'];

export interface StreamOptions {
  /** `fail` ends the stream at a bad feature. `skip` emits `reject` and goes on; it is the default if that event has a listener. */
  onError?: 'fail' | 'skip';
  /** For `sort` and `unique`: the folder for what does not fit in memory. By default the system's. */
  tempDir?: string;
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

/**
 * A stream whose output is Features: what `parse` and every step return.
 *
 * @example
 * const features: FeatureStream = createReadStream('parks.geojson').pipe(parse()).pipe(rewind());
 * for await (const feature of features) console.log(feature.geometry?.type);
 */
export interface FeatureStream<Item = Feature<Geometry | null>> extends Duplex {
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Item>;
  on(event: 'data', listener: (feature: Item) => void): this;
  on(event: 'finding', listener: (finding: Finding) => void): this;
  on(event: 'reject', listener: (reject: Reject) => void): this;
  on(event: 'header' | 'footer', listener: (members: Record<string, unknown>) => void): this;
  on(event: 'error', listener: (error: Error) => void): this;
  // biome-ignore lint/suspicious/noExplicitAny: this is Node's own signature for any other event.
  on(event: string | symbol, listener: (...details: any[]) => void): this;
}

/** @internal */
export function goesOn(stream: EventEmitter, { onError }: StreamOptions): boolean {
  return onError ? onError === 'skip' : stream.listenerCount('reject') > 0;
}

/** @internal Emits a record's findings. If one is an error, it rejects the record or throws. */
export function announce(
  stream: EventEmitter,
  options: StreamOptions,
  findings: readonly Finding[],
  source: Partial<Reject>,
): void {
  for (const finding of findings) {
    const isHeard = stream.emit('finding', finding);
    if (!isHeard && NEVER_SILENT.includes(finding.rule))
      process.emitWarning(withHint(finding.message, finding.hint), 'GeoJSONWarning');
  }
  const errors = findings.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return;
  if (!goesOn(stream, options)) throw new GeoJSONError(errors[0]);
  stream.emit('reject', { feature: errors[0].feature, findings: errors, ...source });
}
