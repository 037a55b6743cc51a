// Cuts an input at guesses, without walking it. The thread that gets a stretch frames it by scanning it, and says how
// far it got. A stretch counts only if the one before got exactly to its start, so a wrong guess costs only time.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_BYTES, borrow } from '../../io/buffers.js';
import type { Lookahead } from '../../io/lookahead.js';
import type { Batch, Mark, Origin } from '../pieces.js';
import { follow } from '../pieces.js';
import type { Handover, Joint } from './joint.js';
import { leadOf } from './joint.js';
import type { TextRequest } from './options.js';
import { MOST_RECORDS, type Stretch } from './records.js';

const LONGEST = 64 * 2 ** 20;

/** After so many bytes were looked at in vain, this many times as many are framed before the next guess. */
const CAUTION = 16;
/** Only a thread that knows its place can print findings. Where a stretch has more than this, framing is quicker. */
const MOST_PLACES = 100;
/** In batches. Each time that guessing gets less far than the framer did, the framer gets twice as long, up to this. */
const MOST_FRAMED = 2048;

/**
 * `framed` is how many bytes the framer has just done. Returns the mark that it is to go on from, and how many it is
 * to do before it hands over again.
 */
export async function* readStretches(
  text: Lookahead,
  { mark, joint }: Handover,
  { until, framed }: { until: number; framed: number },
  request: TextRequest,
): AsyncGenerator<Stretch, [from: Mark, toFrame: number]> {
  const { batchBytes = BATCH_BYTES, signal } = request;
  const chain = new Chain(mark.origin, text);
  for (let start = mark.origin.offset; await chain.hasRoom(); ) {
    signal?.throwIfAborted();
    const end = await guessAfter(start, text, joint, until, request);
    if (end < 0) break;
    yield {
      kind: 'batch',
      format: 'geojson',
      origin: { ...mark.origin, offset: start },
      bytes: borrow(end - start),
      loan: text.lend(start, end),
      separator: joint.separator,
      settle: chain.add(end),
    };
    start = end;
  }
  const origin = await chain.end();
  const gained = origin.offset - mark.origin.offset;
  const wasted = Math.max(text.searched - origin.offset, chain.hasManyPlaces ? CAUTION * batchBytes : 1);
  const doubled = gained < framed ? Math.min(2 * framed, MOST_FRAMED * batchBytes) : 0;
  return [{ ...mark, origin }, Math.max(CAUTION * wasted, doubled)];
}

/** Where a record seems to start, about a batch further on. -1 if none does. */
async function guessAfter(
  start: number,
  text: Lookahead,
  joint: Joint,
  until: number,
  { batchBytes = BATCH_BYTES, maxFeatureSize, onBacklog }: TextRequest,
): Promise<number> {
  const first = start + Math.min(batchBytes, Math.ceil(MOST_RECORDS * joint.recordBytes));
  const limit = Math.min(until, start + Math.min(LONGEST, maxFeatureSize)) - leadOf(joint);
  // In steps, so that a thread can get ready for a large record while that is coming.
  for (let at = first; at < limit && (at === first || text.searched >= at); at += batchBytes) {
    onBacklog?.(at - start);
    const found = await text.find(joint.needle, at, Math.min(at + batchBytes, limit));
    if (found >= 0) return found + leadOf(joint);
  }
  return -1;
}

/** The stretches that are under way, each of which confirms the next. */
class Chain {
  hasManyPlaces = false;
  private isAstray = false;
  private added = 0;
  private settled = 0;
  private onSettled = (): void => {};

  /** `origin` stays the true one of the first stretch that is not settled. */
  constructor(
    private origin: Origin,
    private readonly text: Lookahead,
  ) {}

  /** False once no more are to be added. Few are risked at first, and more with each that proves right. */
  async hasRoom(): Promise<boolean> {
    // Signals and workers need their turn.
    await nextTurn();
    await this.until(() => this.added < 2 * (this.settled + 1));
    return !this.isAstray && !this.hasManyPlaces;
  }

  add(end: number): Batch['settle'] {
    this.added++;
    return (reach, places) => {
      this.settled++;
      this.onSettled();
      if (this.isAstray) return undefined;
      const own = this.origin;
      if (reach) this.origin = follow(own, reach);
      this.text.pass(this.origin.offset);
      this.isAstray = this.origin.offset !== end;
      this.hasManyPlaces ||= places > MOST_PLACES;
      return reach?.feature === 0 ? undefined : own;
    };
  }

  /** Where the last that counts has ended. */
  async end(): Promise<Origin> {
    await this.until(() => this.settled === this.added);
    return this.origin;
  }

  private async until(holds: () => boolean): Promise<void> {
    while (!holds()) await new Promise<void>((resolve) => (this.onSettled = resolve));
  }
}
