// Guesses where a record starts in the middle of a file, from how its first records are joined. Lines, columns and
// feature numbers count from such a guess, until `rebase` is told where it really lies.

import { GeoJSONError } from '../../base/errors.js';
import { BATCH_BYTES, recycle } from '../../io/buffers.js';
import type { Seekable } from '../../io/seekable.js';
import { openFile } from '../../io/source.js';
import type { Mark, Members, Piece } from '../pieces.js';
import { isInSameList } from '../pieces.js';
import { Framer } from './framer.js';
import type { Handover } from './joint.js';
import { leadOf } from './joint.js';
import type { TextRequest } from './options.js';
import type { TextPart } from './reader.js';
import { readAside, startOf } from './reader.js';

/** So far is a file searched for its first two records, and backwards for a guess. */
const SEARCHED = 16 * 2 ** 20;
const SAMPLE_BYTES = 4096;

/** A guess that nobody confirms is trusted after this many batches' worth of records, 16 MiB. A nested list ends sooner. */
export function evidenceFor({ batchBytes = BATCH_BYTES }: TextRequest): number {
  return 32 * batchBytes;
}

type LateCrs = TextPart['lateCrs'];

export class Middle {
  private constructor(
    private readonly path: string,
    private readonly request: TextRequest,
    private readonly lateCrs: LateCrs,
    /** The pieces that come before the records. */
    readonly opening: readonly Piece[],
    private readonly sample: Omit<Handover, 'unread'>,
  ) {}

  /** For a plain file. Undefined unless it begins with one list, or sequence, of records that are joined in a usual way. */
  static of(path: string, request: TextRequest, lateCrs: LateCrs): Middle | undefined {
    const framer = new Framer({
      ...request,
      file: null,
      lateCrs,
      from: startOf(undefined),
      since: Infinity,
      until: Infinity,
    });
    try {
      const sample = inFile(path, (disk) =>
        firstHandover(disk, framer, Math.min(request.batchBytes ?? Infinity, SAMPLE_BYTES)),
      );
      const opening = framer.take();
      const isInList = sample !== undefined && Math.max(sample.mark.origin.index, sample.mark.origin.item) >= 0;
      return sample && opening.length === Number(isInList)
        ? new Middle(path, request, lateCrs, opening, sample)
        : undefined;
    } catch (error) {
      if (!(error instanceof GeoJSONError)) throw error;
      return undefined;
    } finally {
      framer.release();
    }
  }

  /** The first record at or after an offset, if at least `evidence` bytes before that read as more of the first list. */
  async markAt(offset: number, evidence: number): Promise<Mark | undefined> {
    const from = this.guessBefore(offset - evidence);
    for await (const piece of from ? this.read({ from, since: Infinity, until: offset }) : [])
      return piece.kind === 'mark' && isInSameList(piece.origin, this.sample.mark.origin) ? piece : undefined;
    return undefined;
  }

  /** The collection's members after its features, if at least `evidence` bytes read as those, and nothing follows them. */
  async footer(evidence: number): Promise<Members | undefined> {
    const from = this.sample.mark.header && this.guessBefore(inFile(this.path, ({ size }) => size) - evidence);
    let footer: Members | undefined;
    for await (const piece of from ? this.read({ from }) : []) {
      if (footer || (piece.kind !== 'batch' && piece.kind !== 'footer')) return undefined;
      if (piece.kind === 'batch') recycle(piece.bytes);
      else footer = piece;
    }
    return footer;
  }

  private guessBefore(offset: number): Mark | undefined {
    const { mark, joint } = this.sample;
    const earliest = Math.max(mark.origin.offset, offset - SEARCHED);
    const last = offset - leadOf(joint);
    const found = earliest < last ? inFile(this.path, (disk) => disk.find(joint.needle, last, earliest)) : -1;
    return found < 0 ? undefined : { ...mark, origin: { ...mark.origin, offset: found + leadOf(joint) } };
  }

  private read(part: TextPart): AsyncGenerator<Piece> {
    return readAside(this.path, null, this.request, { ...part, lateCrs: this.lateCrs });
  }
}

function firstHandover(disk: Seekable, framer: Framer, step: number): Handover | undefined {
  for (let at = 0; at < Math.min(disk.size, SEARCHED); at += step) {
    framer.push(disk.read(at, at + step));
    const handover = framer.handOver();
    if (handover) return handover;
  }
  return undefined;
}

function inFile<T>(path: string, action: (disk: Seekable) => T): T {
  const disk = openFile(path) as Seekable;
  try {
    return action(disk);
  } finally {
    disk.close();
  }
}
