// The results of one shard, on disk. Replaying the shards of a file in order gives the assembler just what a single
// run would have, which is why the joined output is the same bytes.
//
// A file is a row of frames. Each is two little-endian 32-bit lengths, a `Frame` in V8's serial form, and the bytes
// that the output encoded. The last is the trailer, and the file ends with its length in four more bytes.

import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import type { Finding } from '../base/errors.js';
import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { Counted, Reject, Result, Take } from '../engine/results.js';
import { convertCauses, packThrown, unpackThrown } from '../engine/threads/thrown.js';
import type { Batch, Mark, Origin, Piece } from '../formats/pieces.js';
import { rebase } from '../formats/pieces.js';
import type { AtomicFile } from '../io/atomic.js';
import { borrow, recycle } from '../io/buffers.js';
import { readRange } from '../io/inputs.js';
import { readAt } from '../io/seekable.js';
import type { Extent } from '../model/geometry/extent.js';
import { STATE_VERSION } from './state.js';

/** Version 2. These are stored, so a change to them or to what they hold needs another version. */
type Frame =
  | { type: 'piece'; piece: Exclude<Piece, Batch> }
  | {
      type: 'features';
      origin: Origin | undefined;
      counts: Counted;
      /** The output's own. */
      total: unknown;
      findings: Finding[];
      /** Text is lines that are whole already. */
      rejects: (Reject | string)[];
      hasFeatures: boolean;
      foreign: Finding | undefined;
      validated: Extent | undefined;
      linked: Record<string, string> | undefined;
    }
  | { type: 'trailer'; version: number; trailer: Trailer };

/** What the plan needs to know of a finished shard. */
export interface Trailer {
  /** The guess that it started from, if that was one. Its places, and those of `next`, count from there. */
  guess?: Origin;
  /** Where the next shard starts. Undefined if this one met the end of the input, or something that ends it early. */
  next?: Mark;
  /** The digest of each file that the input links to. */
  linked: Record<string, string>;
}

export const SHARD_SUFFIX = `.v${STATE_VERSION}.shard`;

export function writeResult(file: AtomicFile, result: Result): void {
  if (result.kind !== 'outcome') return void writeFrame(file, { type: 'piece', piece: result });
  const { bytes, counts, total, findings, rejects, hasFeatures, foreign, validated, linked } = result.outcome;
  convertCauses(findings, packThrown);
  writeFrame(
    file,
    {
      type: 'features',
      origin: result.origin,
      counts,
      total,
      findings,
      rejects: rejects.map((reject) => (reject instanceof Uint8Array ? Buffer.from(reject).toString() : reject)),
      hasFeatures,
      foreign,
      validated,
      linked,
    },
    bytes,
  );
  recycle(bytes);
}

export function writeTrailer(file: AtomicFile, trailer: Trailer): void {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(writeFrame(file, { type: 'trailer', version: STATE_VERSION, trailer }));
  file.write(length);
}

/** Returns the length of the frame without its lengths and bytes. */
function writeFrame(file: AtomicFile, frame: Frame, bytes: Uint8Array = new Uint8Array(0)): number {
  const [lengths, serial] = [Buffer.alloc(8), serialize(frame)];
  lengths.writeUInt32LE(serial.length, 0);
  lengths.writeUInt32LE(bytes.length, 4);
  file.write(Buffer.concat([lengths, serial]));
  file.write(bytes);
  return serial.length;
}

/** Undefined if the shard is not there, or is damaged. */
export function readTrailer(file: string): Trailer | undefined {
  try {
    const { size } = fs.statSync(file);
    const frame: Frame = deserialize(
      readRange(file, size - 4 - readRange(file, size - 4, size).readUInt32LE(), size - 4),
    );
    return frame.type === 'trailer' ? frame.trailer : undefined;
  } catch {
    return undefined;
  }
}

/** `base` is where a shard that started from a guess really does. */
export async function replay(file: string, take: Take, base?: Origin): Promise<void> {
  const guess = base && readTrailer(file)?.guess;
  if (base && !guess) throw damaged(file);
  for await (const [frame, bytes] of framesOf<Frame>(file)) {
    if (frame.type === 'trailer') return;
    if (frame.type === 'piece') await take(frame.piece);
    else {
      const { type, origin, ...outcome } = frame;
      convertCauses(outcome.findings, unpackThrown);
      const rejects = outcome.rejects.map((reject) => (typeof reject === 'string' ? Buffer.from(reject) : reject));
      await take({
        kind: 'outcome',
        origin: base && guess && origin ? rebase(origin, guess, base) : origin,
        outcome: { ...outcome, bytes, rejects },
      });
    }
  }
}

/** The frames of a shard of any version, each with its bytes in a borrowed buffer. */
export async function* framesOf<Stored>(file: string): AsyncGenerator<[Stored, Uint8Array]> {
  const fd = fs.openSync(file, 'r');
  const { size } = fs.fstatSync(fd);
  let at = 0;
  const next = (length: number): Uint8Array => {
    const bytes = at + length <= size ? borrow(length) : undefined;
    if (!bytes || readAt(fd, bytes, at) < length) throw damaged(file);
    at += length;
    return bytes;
  };
  try {
    while (at < size) {
      const lengths = Buffer.from(next(8));
      const serial = next(lengths.readUInt32LE(0));
      const frame = deserialize(serial);
      recycle(serial);
      yield [frame, next(lengths.readUInt32LE(4))];
      await nextTurn();
    }
  } finally {
    fs.closeSync(fd);
  }
}

function damaged(file: string): UsageError {
  return new UsageError(`the shard ${quote(file)} is damaged`, 'Run the job again.');
}
