// One input, from bytes to pieces: decodes it, frames it, and decides when a batch is full.
import { GeoJSONError } from '../../base/errors.js';
import { BATCH_BYTES } from '../../io/buffers.js';
import type { Chunks } from '../../io/chunks.js';
import { Unreadable } from '../../io/chunks.js';
import type { Source } from '../../io/source.js';
import { pointerSegment } from '../../json/locate.js';
import type { Piece } from '../pieces.js';
import { type DecodeOptions, decode } from './decode.js';
import { Framer, type FramerOptions } from './framer.js';

export interface ReadOptions extends DecodeOptions, Omit<FramerOptions, 'root'> {
  batchBytes?: number;
  /** Told the length of each chunk as it comes from the source. */
  onBytes?: (length: number) => void;
  /** Told how much has been read of a record that is not yet whole. */
  onBacklog?: (bytes: number) => void;
}

/** A feature waits no longer than this for its batch to fill. */
const PATIENCE_MS = 25;

export function rootPointer(path: string | undefined): string {
  return path ? path.split('.').map(pointerSegment).join('') : '';
}

/** Bad input ends the pieces with a failure. The source is closed in any case. */
export async function* readPieces(source: Source, options: ReadOptions): AsyncGenerator<Piece> {
  const framer = new Framer({ ...options, root: rootPointer(options.path) });
  try {
    const raw = counted(source.chunks, options.onBytes);
    yield* frame(options.from ? raw : await decode(raw, options), framer, source.mayStall, options);
  } catch (caught) {
    const error = caught instanceof Unreadable ? framer.errorAtEnd(caught.message, caught.hint) : caught;
    if (!(error instanceof GeoJSONError)) throw error;
    yield* framer.take();
    yield { kind: 'failure', finding: error.finding };
  } finally {
    source.close();
    framer.release();
  }
}

async function* frame(
  chunks: Chunks,
  framer: Framer,
  mayStall: boolean,
  { batchBytes = BATCH_BYTES, onBacklog }: ReadOptions,
): AsyncGenerator<Piece> {
  const iterator = chunks[Symbol.asyncIterator]();
  const alarm = new Alarm();
  try {
    for (;;) {
      const coming = iterator.next();
      if (mayStall && framer.pendingBytes && (await alarm.ringsBefore(coming))) {
        framer.cut(true);
        yield* framer.take();
      }
      const { done, value: chunk } = await coming;
      if (done) break;
      for (let at = 0; at < chunk.length; at += batchBytes) {
        framer.push(chunk.subarray(at, at + batchBytes));
        onBacklog?.(framer.openBytes);
        if (framer.pendingBytes >= 0.75 * batchBytes) {
          framer.cut(false);
          alarm.clear();
        }
        for (const piece of framer.take()) yield piece;
      }
    }
    framer.end();
    yield* framer.take();
  } finally {
    alarm.clear();
    // Not awaited: it may be waiting for input, which only closing the source ends.
    iterator.return?.().catch(() => {});
  }
}

/** Rings a while after it is first asked, however often it is asked in the meantime. */
class Alarm {
  private timer: NodeJS.Timeout | undefined;
  private hasRung = false;
  private onRing = (): void => {};

  async ringsBefore(event: Promise<unknown>): Promise<boolean> {
    this.timer ??= setTimeout(() => {
      this.hasRung = true;
      this.onRing();
    }, PATIENCE_MS);
    await new Promise<unknown>((resolve) => {
      this.onRing = () => resolve(undefined);
      event.then(resolve, resolve);
      if (this.hasRung) this.onRing();
    });
    const { hasRung } = this;
    if (hasRung) this.clear();
    return hasRung;
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.hasRung = false;
  }
}

async function* counted(chunks: Chunks, onBytes?: (length: number) => void): Chunks {
  for await (const chunk of chunks) {
    onBytes?.(chunk.length);
    yield chunk;
  }
}
