// Work on its way through the threads. Its results are handed on in the order in which it was added.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Batch, Piece } from '../formats/pieces.js';
import { recycle } from '../io/buffers.js';
import { readBack } from '../io/spool.js';
import type { ReadContext } from './read-inputs.js';
import { blankOutcome, type Outcome, type Overflow, type Take } from './results.js';

// Adding waits while more than this is under way, which is what keeps memory flat.
const BATCHES_PER_THREAD = 8;
const MOST_BYTES = 64 * 2 ** 20;

export class Lane {
  private readonly underWay: { bytes: number; taken: Promise<void> }[] = [];
  private bytesUnderWay = 0;
  private last: Promise<void> = Promise.resolve();

  /** `take` is called for one result at a time. With `isSerial` each is taken before more can be added. */
  constructor(
    private readonly context: ReadContext,
    private readonly take: Take,
    private readonly fail: (error: unknown) => void,
    private readonly isSerial: boolean,
  ) {}

  addPiece(piece: Exclude<Piece, Batch>): Promise<void> {
    return this.add(0, () => this.take(piece));
  }

  addBatch(batch: Batch, work: () => Outcome | Promise<Outcome>, isLate?: boolean): Promise<void> {
    const { length } = batch.bytes;
    this.context.signal.throwIfAborted();
    const working = (async () => work())();
    // An error counts when its turn comes, so that the first in the input is reported, and none after a wrong guess.
    working.catch(() => {});
    return this.add(length, async () => {
      const outcome = await working.catch(async (error) => {
        if (!batch.settle || (await batch.settle(undefined, 0))) throw error;
      });
      this.context.signal.throwIfAborted();
      if (outcome) await this.takeOutcome(batch, outcome, isLate);
    });
  }

  /** Settles once all has been taken. */
  end(): Promise<void> {
    return this.last;
  }

  private async add(bytes: number, inTurn: () => void | Promise<void>): Promise<void> {
    const { underWay, context } = this;
    this.last = this.last.then(() => context.signal.throwIfAborted()).then(inTurn);
    this.last.catch(this.fail);
    underWay.push({ bytes, taken: this.last });
    this.bytesUnderWay += bytes;
    const most = this.isSerial ? 0 : BATCHES_PER_THREAD * context.pool.threads;
    while (underWay.length > most || this.bytesUnderWay > MOST_BYTES) {
      const [oldest] = underWay.splice(0, 1);
      await oldest.taken;
      this.bytesUnderWay -= oldest.bytes;
    }
  }

  /** Each block of an overflow is taken first, as an outcome that counts nothing. */
  private async takeOutcome(batch: Batch, { overflow, reach, ...outcome }: Outcome, isLate?: boolean): Promise<void> {
    const { take, context } = this;
    const places = outcome.findings.length + outcome.rejects.length + Number(outcome.foreign !== undefined);
    const origin = batch.settle ? await batch.settle(reach, places) : batch.origin;
    for (const { start, length, cuts } of (origin && overflow?.blocks) || []) {
      context.pool.check();
      const bytes = readBack((overflow as Overflow).spool, start, length);
      const block = { ...blankOutcome(), bytes, cuts, sources: outcome.sources, hasFeatures: true };
      await take({ kind: 'outcome', origin, outcome: block, isLate });
      await nextTurn();
    }
    if (overflow) context.pool.release(overflow);
    if (origin) await take({ kind: 'outcome', origin, outcome, isLate });
    else recycle(outcome.bytes);
  }
}
