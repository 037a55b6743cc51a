// A run, from its request to its summary. `run()` and the command line both end up here.

import { availableParallelism } from 'node:os';
import type { InputList } from '../io/inputs.js';
import { within } from '../io/inputs.js';
import { abandon, openSink, writeWhole } from '../io/outputs.js';
import { discarding, unlessAborted, watchEnds } from './abort.js';
import { findInputs, sharesOf } from './find-inputs.js';
import type { Job, Request } from './job.js';
import { planJob } from './job.js';
import { resultsInOrder } from './order-results.js';
import { Outlet } from './outlet.js';
import { OwnFiles } from './own-files.js';
import { isSplit } from './settings.js';
import type { Summary } from './summary.js';
import { Tally } from './summary.js';
import { Pool } from './threads/pool.js';
import type { Target } from './write-output.js';
import { writeOutput } from './write-output.js';

export interface Verdict {
  summary: Summary;
  /** A report listed an error, or a file of a batch failed. */
  hasErrors: boolean;
  /** What writing gave, if the output's reader went away and so ended the run. */
  closed?: Error;
}

/** A run that is ready to begin. */
export interface Prepared {
  job: Job;
  inputs: InputList;
  pool: Pool;
  tally: Tally;
  signal: AbortSignal;
}

/** Plans the job, starts the threads and finds the inputs. They all go into one output, unless `work` does otherwise. */
export async function execute(request: Request, work?: (prepared: Prepared) => Promise<Verdict>): Promise<Verdict> {
  const { settings, steps } = request;
  const pool = new Pool(steps, settings.threads ?? availableParallelism(), request.isGuarded === true);
  const { signal, release } = watchEnds(request, () => pool.isBusy);
  let outlet: Outlet | undefined;
  try {
    const { output, template } = outputOf(request);
    const job = await planJob(request, template ? `${template[0]}x` : output);
    outlet = new Outlet(output, job.format);
    signal.addEventListener('abort', () => outlet?.leaveOpen());
    const tally = new Tally(request);
    await unlessAborted(
      pool.open((finding) => tally.warn(finding)),
      signal,
    );
    const inputs = await findInputs(request, new OwnFiles(output, template, settings), tally);
    const prepared = { job, inputs, pool, tally, signal };
    const verdict = await (work?.(prepared) ?? intoOneOutput(prepared, { output, template, outlet }));
    if (settings.summary) await writeWhole(settings.summary, `${JSON.stringify(verdict.summary)}\n`);
    return verdict;
  } catch (error) {
    outlet?.leaveOpen();
    abandon(request.output);
    throw error;
  } finally {
    release();
    await pool.close();
  }
}

/** Reads the inputs, shares their batches among the threads, puts the results in order, and writes them. */
async function intoOneOutput(
  { job, inputs, pool, tally, signal }: Prepared,
  target: Pick<Target, 'output' | 'template' | 'outlet'>,
): Promise<Verdict> {
  const { settings } = job;
  const parts = sharesOf(inputs, settings);
  if (settings.limit === undefined) pool.expect(tally.totalBytes ?? 0);
  const context = { pool, signal, heard: tally.heard, onBytes: (length: number) => tally.addBytes(length) };
  const isPartial = inputs.inputs.length > 1 || settings.shard !== undefined;
  const rejects = await openSink(settings.rejects);
  const { hasErrors } = await discarding(rejects, signal, () =>
    writeOutput(job, { ...target, rejects, tally, pool, isPartial, signal }, (take) =>
      resultsInOrder(job, parts, context, take),
    ),
  );
  const closed = target.outlet?.closed;
  if (!closed) tally.warnOfNames();
  return { summary: tally.summary(), hasErrors, closed };
}

function outputOf({ output, outputBase, settings }: Request): Pick<Target, 'output' | 'template'> {
  if (typeof output !== 'string' || output === '-') return { output };
  const [first, ...rest] = output.split('{}');
  const template = isSplit(settings) ? [within(outputBase, `${first}x`).slice(0, -1), ...rest] : undefined;
  return { output: within(outputBase, output), template };
}
