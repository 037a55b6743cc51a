// The units of a batch job. A task is JSON, means the same on any machine, and does no harm if it is done twice.

import fs from 'node:fs';
import path from 'node:path';
import { type Finding, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { convert, discarding, type Producer, writeWhole } from '../engine/convert.js';
import { type FlowContext, flow, type Shard } from '../engine/flow.js';
import type { Job } from '../engine/job.js';
import type { Result } from '../engine/outcome.js';
import { skips } from '../engine/settings.js';
import { type Counted, Tally } from '../engine/tally.js';
import type { Ending } from '../formats/registry.js';
import { AtomicFile } from '../io/atomic.js';
import { stampOf } from '../io/paths.js';
import { NO_SINK } from '../io/sink.js';
import { replay, writeResult } from './spool.js';
import { digestsOf, type Places, placesOf, type Receipt, STATE_VERSION, type Stamp, wayTo } from './state.js';

export interface FileTask {
  input: string;
  /** The input as the user named it. */
  file: string;
  stamp: Stamp;
  outDir: string;
  /** The output's path in `outDir`. */
  name: string;
  ending: Ending | undefined;
  recipe: string;
}

/** A whole file; one shard of it, into a spool; or the joining of its spools. Spools are named within its work folder. */
export type Task = FileTask &
  ({ kind: 'file' } | { kind: 'shard'; shard: Shard; spool: string } | { kind: 'join'; spools: string[] });

export interface TaskResult {
  /** Of a finished output. */
  counts?: Counted;
  /** A shard met bad data. Joining up to it gives the error. */
  hasStopped?: boolean;
}

export interface TaskContext extends FlowContext {
  onFinding(finding: Finding): void;
  onRead(features: number): void;
}

/** Every path that a task reads or writes. */
export function pathsOf(task: Task): string[] {
  const places = placesOf(task.outDir, task.name);
  const spools = task.kind === 'join' ? task.spools : task.kind === 'shard' ? [task.spool] : [];
  return [
    task.input,
    path.dirname(task.input),
    ...Object.values(places),
    ...spools.map((spool) => path.join(places.work, spool)),
  ];
}

export async function perform(task: Task, sharedJob: Job, context: TaskContext): Promise<TaskResult> {
  const job = { ...sharedJob, ending: task.ending };
  const places = placesOf(task.outDir, task.name);
  if (stampOf(task.input) !== task.stamp)
    throw new UsageError(`${quote(task.file)} changed after the job began`, 'Run the job again.');
  fs.mkdirSync(places.work, { recursive: true });
  const readInput = (take: (result: Result) => void | Promise<void>, shard?: Shard): Promise<void> =>
    flow(
      job,
      [{ input: task.input, file: task.file, size: Number.parseInt(task.stamp, 10), shard }],
      context,
      (result) => {
        if (result.kind === 'outcome') context.onRead(result.read);
        return take(result);
      },
    );
  if (task.kind === 'shard')
    return spoolShard(path.join(places.work, task.spool), job, context.signal, (take) => readInput(take, task.shard));
  if (task.kind === 'file') return writeOutput(task, places, job, context, readInput);
  return writeOutput(task, places, job, context, async (take) => {
    for (const spool of task.spools) await replay(path.join(places.work, spool), take);
  });
}

const STOP = Symbol('stop');

async function spoolShard(file: string, job: Job, signal: AbortSignal, produce: Producer): Promise<TaskResult> {
  const spool = new AtomicFile(file);
  return discarding(spool, signal, async () => {
    const take = async (result: Result): Promise<void> => {
      writeResult(spool, result);
      if (result.kind === 'failure' || (result.kind === 'outcome' && result.rejected && !skips(job.settings)))
        throw STOP;
    };
    const hasStopped = await produce(take).then(
      () => false,
      (error) => error === STOP || Promise.reject(error),
    );
    spool.commit();
    return { hasStopped };
  });
}

async function writeOutput(
  task: Task,
  places: Places,
  job: Job,
  context: TaskContext,
  produce: Producer,
): Promise<TaskResult> {
  const { signal, onFinding } = context;
  const tally = new Tally({ ...job, onFinding });
  const rejects = job.settings.rejects === undefined ? NO_SINK : new AtomicFile(places.rejects, places.work);
  const destination = { output: places.output, staging: places.work, rejects, tally, isPartial: false, signal };
  const { linked } = await discarding(rejects, signal, () => convert(job, destination, produce));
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
