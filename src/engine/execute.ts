// A run from its checked options to its summary. `run()` and the command line both end up here.

import { availableParallelism } from 'node:os';
import type { ReportStyle } from '../base/colour.js';
import { runWarning, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { checkOutputName, formatOfName } from '../formats/registry.js';
import { type InputList, listInputs, within } from '../io/inputs.js';
import { abandon, type Output, openSink } from '../io/outputs.js';
import type { Input } from '../io/source.js';
import type { Step } from '../steps/definition.js';
import { convert, type Destination, discarding, writeWhole } from './convert.js';
import { flow } from './flow.js';
import type { Job } from './job.js';
import { Outlet } from './outlet.js';
import { Pool } from './pool.js';
import { checkEncoding, checkSettings, isSplit, type Settings } from './settings.js';
import { sharesOf } from './shares.js';
import { unlessAborted, watchEnds } from './signal.js';
import { type Listeners, type Summary, Tally } from './tally.js';
import { Written } from './written.js';

export interface Request extends Listeners {
  inputs: readonly Input[];
  /** The folder that the names of inputs are relative to, if not the current one. */
  base?: string;
  steps: readonly Step[];
  output: Output | undefined;
  /** The same for the output. A `{}` in it is no place for the name of a part. */
  outputBase?: string;
  settings: Settings;
  /** Ends the chain in a report in place of the features. */
  report?: { name: 'check' | 'info'; style: ReportStyle };
  signal?: AbortSignal;
  /** Keeps the main thread free to answer signals, whatever a step does. */
  isGuarded?: boolean;
}

export interface Verdict {
  summary: Summary;
  /** `check` found an error, or a file of a batch failed. */
  hasErrors: boolean;
  /** What writing gave, if the output's reader went away and so ended the run. */
  closed?: Error;
}

/** All that the two kinds of run share. */
export interface Prepared {
  job: Job;
  inputs: InputList;
  pool: Pool;
  tally: Tally;
  signal: AbortSignal;
}

/** Does the work of a run that is ready. */
export type Runner = (prepared: Prepared) => Promise<Verdict>;

/** By default all inputs go into one output. */
export async function execute(request: Request, runner?: Runner): Promise<Verdict> {
  const { settings, steps, outputBase } = request;
  const output =
    typeof request.output === 'string' && request.output !== '-' ? within(outputBase, request.output) : request.output;
  const pool = new Pool(steps, settings.threads ?? availableParallelism(), request.isGuarded === true);
  const { signal, release } = watchEnds(request, () => pool.isBusy);
  let outlet: Outlet | undefined;
  try {
    const job = jobOf(request);
    const template = isSplit(settings) ? templateOf(request.output as string, outputBase) : undefined;
    outlet = new Outlet(output, job.ending);
    signal.addEventListener('abort', () => outlet?.leaveOpen());
    await checkEncoding(settings);
    await unlessAborted(pool.open(), signal);
    const tally = new Tally(request);
    const inputs = await findInputs(request, new Written(output, template, settings), tally);
    const prepared = { job, inputs, pool, tally, signal };
    const verdict = runner ? await runner(prepared) : await merge(prepared, { output, template, outlet });
    if (settings.summary) await writeWhole(settings.summary, `${JSON.stringify(verdict.summary)}\n`);
    return verdict;
  } catch (error) {
    outlet?.leaveOpen();
    abandon(output);
    throw error;
  } finally {
    release();
    await pool.close();
  }
}

function templateOf(output: string, base: string | undefined): string[] {
  const [first, ...rest] = output.split('{}');
  return [within(base, `${first}x`).slice(0, -1), ...rest];
}

async function findInputs(
  { inputs: given, settings, base, report }: Request,
  written: Written,
  tally: Tally,
): Promise<InputList> {
  const list = await listInputs(given, (files) => written.among(files), base);
  const { inputs, leftOut, sizes, unreadable } = list;
  if (!settings.outDir) for (const error of unreadable.values()) throw error;
  written.checkAgainst(
    inputs.filter((input) => !unreadable.has(input)),
    report !== undefined,
  );
  const total = inputs.reduce((sum, input) => sum + (sizes.get(input) ?? Number.NaN), 0);
  tally.totalBytes = Number.isNaN(total) ? null : total;
  if (leftOut.length) {
    const more = leftOut.length > 1 ? ` and ${leftOut.length - 1} more` : '';
    const message = `a glob matches ${quote(leftOut[0])}${more}, which this run writes and so does not read`;
    tally.warn(runWarning('output-as-input', message, ''));
  }
  return list;
}

function jobOf({ steps, settings, output, report, warningSample, errorSample }: Request): Job {
  checkSettings(settings, output);
  if (report && (settings.format || settings.outDir || isSplit(settings))) {
    throw new UsageError(
      `${report.name} prints a report in place of the features, so it cannot go with --to, --out-dir or a split`,
      'For JSON, pass --format json.',
    );
  }
  if (typeof output === 'string' && !settings.format && !report) checkOutputName(output);
  const named = typeof output === 'string' ? formatOfName(output) : undefined;
  const ending = report?.name ?? (output === undefined && !settings.outDir ? 'none' : (settings.format ?? named));
  return { steps, settings, ending, reportStyle: report?.style ?? 'text', warningSample, errorSample };
}

/** All inputs into one output. */
async function merge(
  { job, inputs, pool, tally, signal }: Prepared,
  target: Pick<Destination, 'output' | 'template' | 'outlet'>,
): Promise<Verdict> {
  const { settings } = job;
  const shares = sharesOf(inputs, settings);
  if (settings.limit === undefined) pool.expect(tally.totalBytes ?? 0);
  const onBytes = (length: number): void => {
    tally.bytes += length;
  };
  const isPartial = inputs.inputs.length > 1 || settings.shard !== undefined;
  const rejects = await openSink(settings.rejects);
  const { errors } = await discarding(rejects, signal, () =>
    convert(job, { ...target, rejects, tally, isPartial, signal }, (take) =>
      flow(job, shares, { pool, signal, onBytes }, take),
    ),
  );
  const closed = target.outlet?.closed;
  if (!closed) tally.warnOfNames();
  return { summary: tally.summary(), hasErrors: job.ending === 'check' && errors + tally.rejected > 0, closed };
}
