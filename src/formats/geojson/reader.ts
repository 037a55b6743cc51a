// One input, from bytes to pieces. The framer finds its first records, and any that are unusual. Between those the
// input is cut into stretches at guesses.

import { GeoJSONError } from '../../base/errors.js';
import { Alarm } from '../../io/alarm.js';
import { BATCH_BYTES } from '../../io/buffers.js';
import { Unreadable } from '../../io/chunks.js';
import type { Lookahead } from '../../io/lookahead.js';
import { lookAhead } from '../../io/lookahead.js';
import { openSource } from '../../io/source.js';
import { pointerSegment } from '../../json/locate.js';
import type { Mark, Piece } from '../pieces.js';
import { START } from '../pieces.js';
import { decode, isPlain } from './decode.js';
import { Framer } from './framer.js';
import type { Handover } from './joint.js';
import type { TextInput, TextRequest } from './options.js';
import { readStretches } from './stretches.js';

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

/** For fewer batches than this, the wait for the last stretch costs more than guessing gains. */
const WORTHWHILE = 16;

/** Bad input ends the pieces with a failure. */
export async function* readText(input: TextInput, request: TextRequest, part: TextPart = {}): AsyncGenerator<Piece> {
  const { disk, mayStall, file } = input;
  const { options, mayGuess } = request;
  const { since = 0, until = Infinity, lateCrs } = part;
  let { from = startOf(options.path) } = part;
  const newFramer = (): Framer => new Framer({ ...request, file, lateCrs, from, since, until });
  let framer: Framer | undefined = newFramer();
  let text: Lookahead | undefined;
  try {
    if (disk) disk.position = from.origin.offset;
    const bytes = disk?.chunks() ?? input.chunks;
    const chunks = from.origin.offset ? bytes : await decode(bytes, options);
    const plain = disk && isPlain(disk.read(0, 4), options) ? disk : undefined;
    const last = Math.min(until, plain?.size ?? Infinity);
    text = lookAhead(chunks, plain, mayStall);
    for (let toFrame = 0; ; framer = newFramer()) {
      const notBefore = mayGuess ? Math.max(since, toFrame && from.origin.offset + toFrame) : Infinity;
      const handover = yield* frame(text, framer, { ...part, notBefore, last, mayStall }, request);
      if (!handover) return;
      text.pause(handover.mark.origin.offset, handover.unread);
      framer.release();
      framer = undefined;
      [from, toFrame] = yield* readStretches(text, handover, { until, framed: toFrame }, request);
    }
  } catch (caught) {
    const error = caught instanceof Unreadable ? framer?.errorAtEnd(caught.message, caught.hint) : caught;
    if (!framer || !(error instanceof GeoJSONError)) throw caught;
    if (yield* take(framer, part)) yield { kind: 'failure', finding: error.finding };
  } finally {
    framer?.release();
    text?.close();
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

export function startOf(path: string | undefined): Mark {
  return {
    kind: 'mark',
    origin: { ...START, root: path ? path.split('.').map(pointerSegment).join('') : '' },
    header: undefined,
  };
}

/** Returns whether more is wanted. */
function* take(framer: Framer, { wantsAllMembers }: TextPart): Generator<Piece, boolean> {
  for (const piece of framer.take()) {
    if (piece.kind !== 'mark' || !wantsAllMembers) yield piece;
    if (piece.kind === 'mark' && !(wantsAllMembers && piece.header)) return false;
  }
  return true;
}

/** Decides when a batch is full. It goes on to the end, or to a record from which guesses are worth making. */
async function* frame(
  text: Lookahead,
  framer: Framer,
  part: TextPart & { notBefore: number; last: number; mayStall: boolean },
  { batchBytes = BATCH_BYTES, onBacklog, signal }: TextRequest,
): AsyncGenerator<Piece, Handover | undefined> {
  const { notBefore, last, mayStall } = part;
  const alarm = new Alarm();
  // Since the last cut here. The framer makes its own where records are many.
  let unsent = 0;
  // Stopping early spares this thread compiling the framer.
  let size = notBefore === 0 && last > WORTHWHILE * batchBytes ? Math.ceil(batchBytes / 32) : batchBytes;
  try {
    for (;;) {
      signal?.throwIfAborted();
      const coming = text.next(size);
      if (mayStall && framer.pendingBytes && (await alarm.ringsBefore(coming))) {
        framer.cut(true);
        unsent = 0;
        if (!(yield* take(framer, part))) return undefined;
      }
      const chunk = await coming;
      if (!chunk) break;
      framer.push(chunk);
      onBacklog?.(framer.openBytes);
      unsent = framer.pendingBytes ? unsent + chunk.length : 0;
      const isFull = Math.max(framer.pendingBytes, unsent) >= 0.75 * size;
      const handover = isFull && notBefore < Infinity ? framer.handOver() : undefined;
      if (isFull) {
        framer.cut(false);
        [unsent, size] = [0, batchBytes];
        alarm.clear();
      }
      if (!(yield* take(framer, part))) return undefined;
      const offset = handover?.mark.origin.offset ?? -1;
      if (offset >= notBefore && offset + WORTHWHILE * batchBytes < last) return handover;
    }
    framer.end();
    yield* take(framer, part);
    return undefined;
  } finally {
    alarm.clear();
  }
}
