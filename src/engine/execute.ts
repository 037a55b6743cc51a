// A run from its checked options to its summary. `run()` and the command line both end up here.
import { availableParallelism } from 'node:os';
import { inputFinding, UsageError } from '../errors.js';
import { listInputs } from '../read/inputs.js';
import type { Input } from '../read/source.js';
import type { Step } from '../steps/definition.js';
import { quote } from '../words.js';
import { formatOfName } from '../write/formats.js';
import { abandon, type Output, openSink } from '../write/sink.js';
import { convert, discarding, writeWhole } from './convert.js';
import { flow } from './flow.js';
import type { Job } from './job.js';
import type { ReportStyle } from './outcome.js';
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
  settings: Settings;
  /** Ends the chain in a report in place of the features. */
  report?: { name: 'check' | 'info'; style: ReportStyle };
  /** The address of a Redis server, to have other machines do the work. */
  queue?: string;
  signal?: AbortSignal;
}

export interface Verdict {
  summary: Summary;
  /** `check` found an error, or a file of a batch failed. */
  hasErrors: boolean;
}

/** All that the two kinds of run share. */
export interface Prepared {
  job: Job;
  inputs: Input[];
  pool: Pool;
  tally: Tally;
  signal: AbortSignal;
}

export async function execute(request: Request): Promise<Verdict> {
  const { settings, steps, output } = request;
  const { signal, release } = watchEnds(request);
  let pool: Pool | undefined;
  try {
    const job = jobOf(request);
    await checkEncoding(settings);
    pool = await unlessAborted(Pool.create(steps, settings.threads ?? availableParallelism()), signal);
    const tally = new Tally(request);
    const prepared = { job, inputs: await findInputs(request, tally), pool, tally, signal };
    const verdict = settings.outDir
      ? await (await import('../batch/batch.js')).runBatch(prepared, request)
      : await merge(prepared, output);
    if (settings.summary) await writeWhole(settings.summary, `${JSON.stringify(verdict.summary)}\n`);
    return verdict;
  } catch (error) {
    abandon(output);
    throw error;
  } finally {
    release();
    await pool?.close();
  }
}

async function findInputs({ inputs: given, output, settings, base, report }: Request, tally: Tally): Promise<Input[]> {
  const written = new Written(output, settings);
  const { inputs, leftOut, size } = await listInputs(given, (files) => written.among(files), base);
  written.checkAgainst(inputs, report !== undefined);
  tally.totalBytes = size ?? null;
  if (leftOut.length) {
    const more = leftOut.length > 1 ? ` and ${leftOut.length - 1} more` : '';
    const message = `a glob matches ${quote(leftOut[0])}${more}, which this run writes and so does not read`;
    tally.warn(inputFinding(null, 'output-as-input', message, '', { line: null, column: null }));
  }
  return inputs;
}

function jobOf({ steps, settings, output, report, warningSample, errorSample }: Request): Job {
  checkSettings(settings, output);
  if (report && (settings.format || settings.outDir || isSplit(settings))) {
    throw new UsageError(
      `${report.name} prints a report in place of the features, so it cannot go with --to, --out-dir or a split`,
      'For JSON, pass --format json.',
    );
  }
  const named = typeof output === 'string' ? formatOfName(output) : undefined;
  const ending = report?.name ?? (output === undefined && !settings.outDir ? 'none' : (settings.format ?? named));
  return { steps, settings, ending, reportStyle: report?.style ?? 'text', warningSample, errorSample };
}

/** All inputs into one output. */
async function merge({ job, inputs, pool, tally, signal }: Prepared, output: Output | undefined): Promise<Verdict> {
  const { settings } = job;
  const shares = sharesOf(inputs, settings);
  if (settings.limit === undefined) pool.expect(tally.totalBytes ?? 0);
  const onBytes = (length: number): void => {
    tally.bytes += length;
  };
  const isPartial = inputs.length > 1 || settings.shard !== undefined;
  const rejects = await openSink(settings.rejects);
  const errors = await discarding(rejects, signal, () =>
    convert(job, { output, rejects, tally, isPartial, signal }, (take) =>
      flow(job, shares, { pool, signal, onBytes }, take),
    ),
  );
  return { summary: tally.summary(), hasErrors: job.ending === 'check' && errors + tally.rejected > 0 };
}
