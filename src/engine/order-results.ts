// Keeps the threads fed, and hands on their results in the order of the input.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Batch } from '../formats/pieces.js';
import { recycle } from '../io/buffers.js';
import { readBack } from '../io/spool.js';
import { unlessAborted } from './abort.js';
import type { InputPart } from './find-inputs.js';
import type { Job } from './job.js';
import type { ReadContext } from './read-inputs.js';
import { Reading } from './read-inputs.js';
import type { Outcome, Overflow, Take } from './results.js';
import type { Pool } from './threads/pool.js';

// Reading waits while more than this is on its way to the writer, which is what keeps memory flat.
const BATCHES_PER_THREAD = 8;
const MOST_BYTES = 64 * 2 ** 20;

/** `take` is called for one result at a time. A failure or the signal ends it at once, even while it waits for input. */
export async function resultsInOrder(
  job: Job,
  parts: readonly InputPart[],
  context: ReadContext,
  take: Take,
): Promise<void> {
  const { pool, signal } = context;
  const reading = new Reading(job, context);
  try {
    signal.throwIfAborted();
    await unlessAborted(
      new Promise((resolve, reject) => feed(reading, parts, context, take, reject).then(resolve, reject)),
      signal,
    );
    pool.check();
  } finally {
    reading.stop();
  }
}

async function feed(
  reading: Reading,
  parts: readonly InputPart[],
  { pool, signal }: ReadContext,
  take: Take,
  fail: (error: unknown) => void,
): Promise<void> {
  const underWay: { bytes: number; taken: Promise<void> }[] = [];
  let bytesUnderWay = 0;
  let last: Promise<void> = Promise.resolve();
  try {
    for await (const piece of reading.pieces(parts)) {
      signal.throwIfAborted();
      const bytes = piece.kind === 'batch' ? piece.bytes.length : 0;
      const working = (async () => (piece.kind === 'batch' ? reading.process(piece) : undefined))();
      // An error counts when its turn comes, so that the first in the input is reported, and none after a wrong guess.
      working.catch(() => {});
      last = last.then(async () => {
        const outcome = await working.catch(async (error) => {
          if (piece.kind !== 'batch' || !piece.settle || (await piece.settle(undefined, 0))) throw error;
        });
        signal.throwIfAborted();
        await (piece.kind === 'batch' ? outcome && takeOutcome(piece, outcome, pool, take) : take(piece));
      });
      last.catch(fail);
      underWay.push({ bytes, taken: last });
      bytesUnderWay += bytes;
      while (underWay.length > BATCHES_PER_THREAD * pool.threads || bytesUnderWay > MOST_BYTES) {
        const [oldest] = underWay.splice(0, 1);
        await oldest.taken;
        bytesUnderWay -= oldest.bytes;
      }
    }
  } finally {
    await last;
  }
}

/** Each block of an overflow is taken first, as an outcome that counts nothing. */
async function takeOutcome(
  batch: Batch,
  { overflow, reach, ...outcome }: Outcome,
  pool: Pool,
  take: Take,
): Promise<void> {
  const places = outcome.findings.length + outcome.rejects.length + Number(outcome.foreign !== undefined);
  const origin = batch.settle ? await batch.settle(reach, places) : batch.origin;
  for (const { start, length, cuts } of (origin && overflow?.blocks) || []) {
    pool.check();
    const counts = { read: 0, written: 0, rejected: 0, dropped: 0, warnings: {}, changes: {} };
    const bytes = readBack((overflow as Overflow).spool, start, length);
    await take({
      kind: 'outcome',
      origin,
      outcome: { bytes, cuts, counts, findings: [], rejects: [], hasFeatures: true },
    });
    await nextTurn();
  }
  if (overflow) pool.release(overflow);
  if (origin) await take({ kind: 'outcome', origin, outcome });
  else recycle(outcome.bytes);
}
