// Keeps the traces of a run until the view is known, and then has the threads draw them.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_BYTES, recycle } from '../../io/buffers.js';
import { appendTo, closeSpool, openSpool, readBack, type Spool } from '../../io/spool.js';
import type { Converted, WriteContext } from '../output.js';
import type { Sheet } from './raster.js';

/** What a format that draws has the threads do. */
export async function drawBlock(bytes: Uint8Array, sheet: Sheet): Promise<Converted> {
  (await import('./raster.js')).drawTraces(bytes, sheet);
  return { bytes, notes: undefined };
}

export class Easel {
  private spool: Spool | undefined;
  /** The lengths of stretches of whole traces. */
  private readonly blocks: number[] = [];

  constructor(private readonly context: Pick<WriteContext, 'tempDir' | 'threads' | 'delegate'>) {}

  keep(bytes: Uint8Array): void {
    const { blocks } = this;
    this.spool ??= openSpool(this.context.tempDir);
    appendTo(this.spool, bytes);
    if (blocks[blocks.length - 1] + bytes.length <= BATCH_BYTES) blocks[blocks.length - 1] += bytes.length;
    else blocks.push(bytes.length);
  }

  async draw(sheet: Sheet): Promise<void> {
    const { spool, context } = this;
    const underWay: Promise<void>[] = [];
    let start = 0;
    for (const length of spool ? this.blocks : []) {
      const drawn = context
        .delegate(readBack(spool as Spool, start, length), sheet)
        .then(({ bytes }) => recycle(bytes));
      // A failure shows when its turn comes.
      drawn.catch(() => {});
      underWay.push(drawn);
      start += length;
      // The workers' answers, and signals, need their turn.
      await nextTurn();
      if (underWay.length > 4 * context.threads) await underWay.shift();
    }
    await Promise.all(underWay);
  }

  close(): void {
    closeSpool(this.spool);
  }
}
