// The units of a batch job. A task is JSON, means the same on any machine, and does no harm if it is done twice.

import path from 'node:path';
import { type Finding, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { discarding } from '../engine/abort.js';
import type { Job } from '../engine/job.js';
import { goesOn } from '../engine/job.js';
import { resultsInOrder } from '../engine/order-results.js';
import type { ReadContext } from '../engine/read-inputs.js';
import type { Counted, Take } from '../engine/results.js';
import { Tally } from '../engine/summary.js';
import { type Producer, writeOutput } from '../engine/write-output.js';
import type { Shard } from '../formats/input.js';
import type { Origin } from '../formats/pieces.js';
import { isInSameList } from '../formats/pieces.js';
import { outputNamed } from '../formats/registry.js';
import { AtomicFile, MadeFolders } from '../io/atomic.js';
import { writeWhole } from '../io/outputs.js';
import { stampOf } from '../io/paths.js';
import { NO_SINK } from '../io/sink.js';
import type { Trailer } from './shard-file.js';
import { replay, writeResult, writeTrailer } from './shard-file.js';
import { digestsOf, type Places, placesOf, type Receipt, STATE_VERSION, type Stamp, wayTo } from './state.js';
import { replayVersion1, SUFFIX_1 } from './version-1.js';

export interface FileTask {
  input: string;
  /** The input as the user named it. */
  file: string;
  stamp: Stamp;
  outDir: string;
  /** The output's path in `outDir`. */
  name: string;
  /** The name of the output's format. Undefined leaves it to the input. */
  format: string | undefined;
  recipe: string;
}

/** A whole file; one shard of it; or the joining of its shards. Those are named within its work folder. */
export type Task = FileTask &
  (
    | { kind: 'file' }
    | { kind: 'shard'; start: number; shard: Shard; into: string }
    | { kind: 'join'; shards: DoneShard[] }
  );

export interface DoneShard {
  name: string;
  /** Where it really starts, if it started from a guess. */
  base?: Origin;
}

export interface TaskResult {
  /** Of a finished output. */
  counts?: Counted;
  /** Of a shard. */
  trailer?: Trailer;
}

export interface TaskContext extends ReadContext {
  onFinding(finding: Finding): void;
  onRead(features: number): void;
}

/** Every path that a task reads or writes. */
export function pathsOf(task: Task): string[] {
  const places = placesOf(task.outDir, task.name);
  const shards = task.kind === 'join' ? task.shards.map(({ name }) => name) : task.kind === 'shard' ? [task.into] : [];
  return [
    task.input,
    path.dirname(task.input),
    ...Object.values(places),
    ...shards.map((shard) => path.join(places.work, shard)),
  ];
}

export async function perform(task: Task, sharedJob: Omit<Job, 'tempDir'>, context: TaskContext): Promise<TaskResult> {
  const places = placesOf(task.outDir, task.name);
  const format = task.format === undefined ? undefined : outputNamed(task.format);
  const job = { ...sharedJob, format, tempDir: sharedJob.settings.tempDir ?? places.work };
  if (stampOf(task.input) !== task.stamp)
    throw new UsageError(`${quote(task.file)} changed after the job began`, 'Run the job again.');
  new MadeFolders().make(places.work);
  const readInput = (take: Take, shard?: Shard): Promise<void> =>
    resultsInOrder(
      job,
      [{ input: task.input, file: task.file, size: Number.parseInt(task.stamp, 10), shard }],
      context,
      (result) => {
        if (result.kind === 'outcome') context.onRead(result.outcome.counts.read);
        return take(result);
      },
    );
  if (task.kind === 'shard') {
    const guess = task.shard.isGuess ? task.shard.from?.origin : undefined;
    return storeShard(path.join(places.work, task.into), guess, job, context.signal, (take) =>
      readInput(take, task.shard),
    );
  }
  if (task.kind === 'file') return finishFile(task, places, job, context, readInput);
  return finishFile(task, places, job, context, async (take) => {
    for (const { name, base } of task.shards)
      await (name.endsWith(SUFFIX_1) ? replayVersion1 : replay)(path.join(places.work, name), take, base);
  });
}

const STOP = Symbol('stop');

/**
 * Bad data ends a shard, and joining up to it then gives the error. One that starts from a guess also ends at anything
 * but more of the same list, whose place could not be put right. It is then done again.
 */
async function storeShard(
  name: string,
  guess: Origin | undefined,
  job: Job,
  signal: AbortSignal,
  produce: Producer,
): Promise<TaskResult> {
  const file = new AtomicFile(name);
  const trailer: Trailer = { guess, linked: {} };
  const take: Take = (result) => {
    if (guess && !('origin' in result && isInSameList(result.origin as Origin, guess))) throw STOP;
    if (result.kind === 'mark') trailer.next = result;
    else writeResult(file, result);
    if (result.kind === 'outcome') Object.assign(trailer.linked, digestsOf(result.outcome.linked ?? {}));
    if (result.kind === 'outcome' && result.outcome.counts.rejected && !goesOn(job)) throw STOP;
  };
  return discarding(file, signal, async () => {
    await produce(take).catch((error) => error === STOP || Promise.reject(error));
    writeTrailer(file, trailer);
    file.commit();
    return { trailer };
  });
}

async function finishFile(
  task: Task,
  places: Places,
  job: Job,
  context: TaskContext,
  produce: Producer,
): Promise<TaskResult> {
  const { signal, onFinding, pool } = context;
  const tally = new Tally({ ...job, onFinding });
  const rejects = job.settings.rejects === undefined ? NO_SINK : new AtomicFile(places.rejects, places.work);
  const target = { output: places.output, staging: places.work, rejects, tally, pool, isPartial: false, signal };
  const { linked } = await discarding(rejects, signal, () => writeOutput(job, target, produce));
  const { read, written, rejected, dropped, warnings, changes, sought } = tally;
  const counts = { read, written, rejected, dropped, warnings, changes, sought };
  const receipt: Receipt = {
    version: STATE_VERSION,
    source: wayTo(task.outDir, task.input),
    linked: digestsOf(linked),
    input: task.stamp,
    recipe: task.recipe,
    output: stampOf(places.output),
    counts,
  };
  await writeWhole(places.receipt, `${JSON.stringify(receipt)}\n`, places.work);
  return { counts };
}
