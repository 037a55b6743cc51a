// Keeps the threads fed, and hands on their results in the order of the input, by way of the chain's stages.

import { unlessAborted } from './abort.js';
import type { InputPart } from './find-inputs.js';
import { type Job, stagesOf } from './job.js';
import { Lane } from './lane.js';
import type { ReadContext } from './read-inputs.js';
import { Reading } from './read-inputs.js';
import type { Take } from './results.js';
import type { Stage } from './stages/stage.js';

/** `take` is called for one result at a time. A failure or the signal ends it at once, even while it waits for input. */
export async function resultsInOrder(
  job: Job,
  parts: readonly InputPart[],
  context: ReadContext,
  take: Take,
): Promise<void> {
  const { pool, signal } = context;
  const reading = new Reading(job, context);
  const stages: Stage[] = [];
  const run = async (fail: (error: unknown) => void): Promise<void> => {
    // Where a limit is reached in one batch depends on all those before it.
    const laneTo = (next: Take): Lane => new Lane(context, next, fail, job.settings.limit !== undefined);
    let lane = laneTo(take);
    for (const step of stagesOf(job).toReversed()) {
      const stage = new (await import('./stages/stage.js')).Stage(job, step, reading, lane);
      stages.unshift(stage);
      lane = laneTo((result) => stage.take(result));
    }
    try {
      for await (const piece of reading.pieces(parts))
        await (piece.kind === 'batch' ? lane.addBatch(piece, () => reading.process(piece)) : lane.addPiece(piece));
    } finally {
      await lane.end();
    }
    for (const stage of stages) await stage.drain();
  };
  try {
    signal.throwIfAborted();
    await unlessAborted(new Promise((resolve, reject) => run(reject).then(resolve, reject)), signal);
    pool.check();
  } finally {
    reading.stop();
    for (const stage of stages) stage.close();
  }
}
