// Cuts an input at guesses, without walking it. The thread that gets a stretch frames it by scanning it, and says how
// far it got. A stretch counts only if the one before got exactly to its start, so a wrong guess costs only time.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_BYTES, borrow } from '../../io/buffers.js';
import type { Loan, Lookahead } from '../../io/lookahead.js';
import { fillFrom } from '../../io/lookahead.js';
import { OPEN_BRACE } from '../../json/ascii.js';
import { END, INPUT, NODE_SIZE } from '../../json/layout.js';
import { hasMember, scan } from '../../json/tape.js';
import { workspace } from '../../json/workspace.js';
import type { Batch, Mark, Reach } from '../pieces.js';
import { follow } from '../pieces.js';
import { MOST_RECORDS } from './cutter.js';
import type { Handover } from './joint.js';
import { leadOf } from './joint.js';
import type { TextRequest } from './options.js';
import { LoadedRecords } from './records.js';

/** Records, each with its separator. Its `bytes` are only room for the output. */
export interface Stretch extends Batch {
  loan: Loan;
  separator: Uint8Array;
}

const LONGEST = 64 * 2 ** 20;

/** After so many bytes were looked at in vain, this many times as many are framed before the next guess. */
const CAUTION = 8;

/** Returns the mark that the framer is to go on from, and the offset before which it is not to stop again. */
export async function* readStretches(
  text: Lookahead,
  { mark, joint }: Handover,
  until: number,
  { batchBytes = BATCH_BYTES, maxFeatureSize, signal, onBacklog }: TextRequest,
): AsyncGenerator<Stretch, [from: Mark, notBefore: number]> {
  const { needle, separator, recordBytes } = joint;
  const size = Math.min(batchBytes, Math.ceil(MOST_RECORDS * recordBytes));
  let { origin } = mark;
  let isAstray = false;
  let settled: Promise<void> | undefined;
  for (let start = origin.offset; !isAstray; ) {
    signal?.throwIfAborted();
    const limit = Math.min(until, start + Math.min(LONGEST, maxFeatureSize)) - leadOf(joint);
    let found = -1;
    // In steps, so that a thread can get ready for a large record while that is coming.
    for (
      let at = start + size;
      found < 0 && at < limit && (at === start + size || text.searched >= at);
      at += batchBytes
    ) {
      onBacklog?.(at - start);
      found = await text.find(needle, at, Math.min(at + batchBytes, limit));
    }
    if (found < 0) break;
    const end = found + leadOf(joint);
    let done: () => void;
    settled = new Promise((resolve) => (done = resolve));
    const settle: Batch['settle'] = (reach) => {
      done();
      if (isAstray) return undefined;
      const own = origin;
      if (reach) origin = follow(origin, reach);
      text.pass(origin.offset);
      isAstray = origin.offset !== end;
      return origin.offset > own.offset || !reach ? own : undefined;
    };
    yield {
      kind: 'batch',
      format: 'geojson',
      origin: { ...mark.origin, offset: start },
      bytes: borrow(end - start),
      loan: text.lend(start, end),
      separator,
      settle,
    };
    start = end;
    // Signals and workers need their turn.
    await nextTurn();
  }
  await settled;
  return [{ ...mark, origin }, origin.offset + 1 + CAUTION * Math.max(text.searched - origin.offset, 0)];
}

/** Ends before the first record of which the framer might make anything else: it alone knows what to do with those. */
export class StretchRecords extends LoadedRecords {
  private readonly separator: Uint8Array;
  private readonly limit: number;
  private readonly isWhole: boolean;
  /** The address of the first record that has not been read. */
  private ahead = INPUT;

  constructor({ bytes: { length }, loan, separator, origin }: Stretch) {
    super(origin);
    this.separator = separator;
    this.limit = INPUT + length;
    this.isWhole = fillFrom(loan, workspace.roomFor(length)) === length;
  }

  next(): boolean {
    const { ahead, limit, separator } = this;
    if (ahead === limit || !this.isWhole || this.record >= 4 * MOST_RECORDS) return false;
    if (!scan(ahead, limit, false) || (this.origin.index < 0 && hasMember(NODE_SIZE, 'features'))) return false;
    const { bytes, nodes } = workspace;
    const end = nodes[NODE_SIZE + END];
    const next = end + separator.length;
    for (let i = 0; i < separator.length; i++) if (bytes[end + i] !== separator[i]) return false;
    if (next > limit || (next < limit && bytes[next] !== OPEN_BRACE)) return false;
    this.record++;
    this.start = ahead;
    this.end = end;
    this.ahead = next;
    this.isScanned = true;
    return true;
  }

  reach(): Reach {
    const { ahead, origin, record } = this;
    return { offset: origin.offset + ahead - INPUT, ...this.lineColumnAt(ahead), feature: record + 1 };
  }
}
