// Keeps the threads fed, and hands on their results in the order of the input.

import type { Batch } from '../formats/pieces.js';
import type { Outcome, Result, Work } from './outcome.js';
import { unlessAborted } from './signal.js';

export interface Stages {
  process(batch: Batch): Outcome | Promise<Outcome>;
  /** Called for one result at a time. */
  take(result: Result): void | Promise<void>;
  threads: number;
  signal: AbortSignal;
}

// Reading waits while more than this is on its way to the writer, which is what keeps memory flat.
const BATCHES_PER_THREAD = 8;
const MOST_BYTES = 64 * 2 ** 20;

/** Rejects as soon as a stage fails or the signal fires, even while it is waiting for input. */
export function pump(work: AsyncIterable<Work>, stages: Stages): Promise<void> {
  stages.signal.throwIfAborted();
  return unlessAborted(
    new Promise((resolve, reject) => feed(work, stages, reject).then(resolve, reject)),
    stages.signal,
  );
}

async function feed(work: AsyncIterable<Work>, stages: Stages, fail: (error: unknown) => void): Promise<void> {
  const { signal, threads } = stages;
  const underWay: { bytes: number; taken: Promise<void> }[] = [];
  let bytesUnderWay = 0;
  let last: Promise<void> = Promise.resolve();
  try {
    for await (const piece of work) {
      signal.throwIfAborted();
      const bytes = piece.kind === 'batch' ? piece.bytes.length : 0;
      const result = Promise.resolve(piece.kind === 'batch' ? stages.process(piece) : piece);
      // An error counts when its turn comes, so that the first in the input is the one reported.
      result.catch(() => {});
      last = last.then(async () => {
        const value = await result;
        signal.throwIfAborted();
        await stages.take(value);
      });
      last.catch(fail);
      underWay.push({ bytes, taken: last });
      bytesUnderWay += bytes;
      while (underWay.length > BATCHES_PER_THREAD * threads || bytesUnderWay > MOST_BYTES) {
        const [oldest] = underWay.splice(0, 1);
        await oldest.taken;
        bytesUnderWay -= oldest.bytes;
      }
    }
  } finally {
    await last;
  }
}
