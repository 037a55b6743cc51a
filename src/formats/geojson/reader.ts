// One input, from bytes to pieces: decodes it, frames it, and decides when a batch is full.

import { GeoJSONError } from '../../base/errors.js';
import { Alarm } from '../../io/alarm.js';
import { BATCH_BYTES } from '../../io/buffers.js';
import type { Chunks } from '../../io/chunks.js';
import { Unreadable } from '../../io/chunks.js';
import { openSource } from '../../io/source.js';
import { pointerSegment } from '../../json/locate.js';
import type { Mark, Piece } from '../pieces.js';
import { START } from '../pieces.js';
import { decode } from './decode.js';
import { Framer } from './framer.js';
import type { TextInput, TextRequest } from './options.js';

/** Which part of an input is read. The offsets are those of its text in UTF-8. */
export interface TextPart {
  /** Only for a file whose bytes are that text. */
  from?: Mark;
  /** Records that start before this are passed over. */
  since?: number;
  /** The pieces end with the mark of the first record that starts here or later. */
  until?: number;
  /** They go on instead without the records, if that is in a collection. */
  wantsAllMembers?: boolean;
  /** Each `crs` that follows its collection's features, by the collection's offset. */
  lateCrs?: ReadonlyMap<number, unknown>;
}

/** Bad input ends the pieces with a failure. */
export async function* readText(input: TextInput, request: TextRequest, part: TextPart = {}): AsyncGenerator<Piece> {
  const { options, maxFeatureSize, goesOn, allowsNullFeatures } = request;
  const { from = startOf(options.path), since = 0, until = Infinity, lateCrs } = part;
  const framer = new Framer({
    file: input.file,
    maxFeatureSize,
    goesOn,
    allowsNullFeatures,
    lateCrs,
    from,
    since,
    until,
  });
  function* take(): Generator<Piece, boolean> {
    for (const piece of framer.take()) {
      if (piece.kind !== 'mark') yield piece;
      else if (!part.wantsAllMembers || !piece.header) {
        if (!part.wantsAllMembers) yield piece;
        return false;
      }
    }
    return true;
  }
  try {
    if (input.disk) input.disk.position = from.origin.offset;
    const chunks = from.origin.offset ? input.chunks : await decode(input.chunks, options);
    yield* frame(chunks, framer, take, input.mayStall, request);
  } catch (caught) {
    const error = caught instanceof Unreadable ? framer.errorAtEnd(caught.message, caught.hint) : caught;
    if (!(error instanceof GeoJSONError)) throw error;
    if (yield* take()) yield { kind: 'failure', finding: error.finding };
  } finally {
    framer.release();
  }
}

/** Reads a file for the reader's own ends, apart from the run's count of bytes. */
export async function* readAside(
  path: string,
  file: string | null,
  request: TextRequest,
  part: TextPart,
): AsyncGenerator<Piece> {
  const source = await openSource(path);
  try {
    yield* readText({ ...source, file }, { ...request, mayGuess: false, onBacklog: undefined }, part);
  } finally {
    source.close();
  }
}

function startOf(path: string | undefined): Mark {
  return {
    kind: 'mark',
    origin: { ...START, root: path ? path.split('.').map(pointerSegment).join('') : '' },
    header: undefined,
  };
}

async function* frame(
  chunks: Chunks,
  framer: Framer,
  take: () => Generator<Piece, boolean>,
  mayStall: boolean,
  { batchBytes = BATCH_BYTES, onBacklog, signal }: TextRequest,
): AsyncGenerator<Piece> {
  const iterator = chunks[Symbol.asyncIterator]();
  const alarm = new Alarm();
  try {
    for (;;) {
      signal?.throwIfAborted();
      const coming = iterator.next();
      if (mayStall && framer.pendingBytes && (await alarm.ringsBefore(coming))) {
        framer.cut(true);
        if (!(yield* take())) return;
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
        if (!(yield* take())) return;
      }
    }
    framer.end();
    yield* take();
  } finally {
    alarm.clear();
    // Not awaited: it may be waiting for input, which only closing the source ends.
    iterator.return?.().catch(() => {});
  }
}
