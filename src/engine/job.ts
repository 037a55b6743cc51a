// What a run is asked to do, and what that comes to once its options are checked.

import { UsageError } from '../base/errors.js';
import { listed } from '../base/words.js';
import type { ReadRequest } from '../formats/input.js';
import type { OutputFormat, Presentation } from '../formats/output.js';
import {
  INPUTS,
  inputNamed,
  inputsByName,
  nothing,
  OUTPUTS,
  outputForInput,
  outputNamed,
  outputOfFile,
} from '../formats/registry.js';
import { isForeign, refuseUnwritable } from '../formats/unsupported.js';
import type { Output } from '../io/outputs.js';
import { extensionOf } from '../io/paths.js';
import type { Input } from '../io/source.js';
import { checkedTempDir, tempDirFor } from '../io/temp-dir.js';
import type { Step } from '../steps/definition.js';
import { needsCrs, runsUserCode } from '../steps/definition.js';
import type { OptionSpecs, Options } from '../steps/options.js';
import { kebabCase } from '../steps/options.js';
import type { Orders } from './results.js';
import type { Settings } from './settings.js';
import { checkEncoding, checkSettings, DEFAULT_MAX_FEATURE_SIZE, isSplit, skips } from './settings.js';
import type { Listeners } from './summary.js';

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
  report?: { name: string; format: OutputFormat; options: Options<OptionSpecs>; presentation: Presentation };
  signal?: AbortSignal;
  /** Keeps the main thread free to answer signals, whatever a step does. */
  isGuarded?: boolean;
  /** For tests, which want small inputs cut in many places. */
  batchBytes?: number;
  /** For tests, which want a stage to spill after a few features. */
  spillBytes?: number;
  /** The input is read for its properties alone, among which is this. */
  keyField?: string;
}

export interface Job extends Pick<Request, 'batchBytes' | 'spillBytes' | 'keyField'> {
  steps: readonly Step[];
  settings: Settings;
  /** Undefined leaves it to the input. */
  format: OutputFormat | undefined;
  report?: Request['report'];
  /** The folder for spools. */
  tempDir: string;
  /** How many warnings of each rule, and how many errors, are wanted in full. */
  warningSample: number;
  errorSample: number;
}

/** Throws a UsageError for options that cannot work. `target` is the output, or one of its parts, from here. */
export async function planJob(request: Request, target: Output | undefined): Promise<Job> {
  const { steps, settings, output, report, warningSample, errorSample, batchBytes, spillBytes, keyField } = request;
  checkSettings(settings, output);
  if (report && (settings.format || settings.outDir || isSplit(settings))) {
    throw new UsageError(
      `${report.name} prints a report in place of the features, so it cannot go with --to, --out-dir or a split`,
      report.format.report?.hasOneForm ? 'Name its file with -o.' : 'For JSON, pass --format json.',
    );
  }
  const extension = typeof output === 'string' ? extensionOf(output) : '';
  const own = report?.format.report?.hasOneForm ? report.format.extensions : undefined;
  if (
    own &&
    !own.includes(extension) &&
    (isForeign(extension) || extension === '.json' || outputOfFile(`x${extension}`))
  )
    throw new UsageError(`${report?.name} cannot write a ${extension} file`, `Name the output NAME${own[0]}.`);
  const staged = steps.find(({ definition }) => definition.stage);
  if (staged && settings.shard && !settings.outDir) {
    const message = `${staged.definition.name} needs all the features, so it cannot go with --shard`;
    throw new UsageError(message, 'Run it once on the joined shares, or on each file with --out-dir.');
  }
  const format = report?.format ?? chosenFormat(settings, output);
  refuseIdleOptions(request, format);
  format?.check?.(report?.options ?? settings);
  await checkEncoding(settings);
  const tempDir = settings.tempDir ? checkedTempDir(settings.tempDir) : (settings.outDir ?? tempDirFor(target));
  return { steps, settings, format, report, tempDir, warningSample, errorSample, batchBytes, spillBytes, keyField };
}

function chosenFormat({ format, outDir }: Settings, output: Output | undefined): OutputFormat | undefined {
  if (output === undefined && !outDir) return nothing;
  if (format) return outputNamed(format);
  const named = typeof output === 'string' ? outputOfFile(output) : undefined;
  if (typeof output === 'string' && !named) refuseUnwritable(output);
  return named;
}

/** Refuses an option that belongs only to formats that the run neither writes nor, as far as can be told, reads. */
function refuseIdleOptions({ settings, inputs }: Request, format: OutputFormat | undefined): void {
  const names = inputs.map((input) => (typeof input === 'string' ? input : ''));
  const read = settings.from ? [inputNamed(settings.from)] : [INPUTS[0], ...new Set(names.flatMap(inputsByName))];
  const inUse = [settings.format ? outputNamed(settings.format) : format, ...read];
  for (const [option, value] of Object.entries(settings)) {
    const has = (owner: { options?: OptionSpecs } | undefined): boolean => option in (owner?.options ?? {});
    const needs = (flag: string, all: readonly { name: string; options?: OptionSpecs }[]): string[] =>
      all.some(has)
        ? [
            `${flag} ${listed(
              all.filter(has).map(({ name }) => name),
              'or',
            )}`,
          ]
        : [];
    const ways = [...needs('--to', OUTPUTS), ...needs('--from', INPUTS)];
    if (value && ways.length && !inUse.some(has))
      throw new UsageError(`--${kebabCase(option)} needs ${ways.join(', or ')}`);
  }
}

/** Whether a bad record is set aside, and the run goes on. */
export function goesOn({ settings, format }: Job): boolean {
  return skips(settings) || format?.listsFindings === true;
}

/** The CRS that the first step to convert positions is told that they are in. */
export function givenCrsOf({ steps }: Job): string | undefined {
  const step = steps.find(({ definition }) => definition.convertsFrom);
  return step?.definition.convertsFrom?.(step.options);
}

export function readRequestOf(job: Job): ReadRequest {
  const { settings, steps, format } = job;
  return {
    options: settings,
    tempDir: job.tempDir,
    maxFeatureSize: settings.maxFeatureSize ?? DEFAULT_MAX_FEATURE_SIZE,
    batchBytes: job.batchBytes,
    goesOn: goesOn(job),
    needsCrs: settings.rejects !== undefined || steps.some(needsCrs),
    keyField: job.keyField,
    keepsCrs: format?.crs !== 'unused' && givenCrsOf(job) === undefined,
    allowsNullFeatures: steps.some(({ definition }) => definition.mendsNullFeatures),
    // A user's code may have effects, and where a limit is reached depends on all that came before.
    mayGuess: settings.limit === undefined && !steps.some(runsUserCode),
  };
}

/** The indices of the steps before which the chain is cut. */
export function stagesOf({ steps }: Pick<Job, 'steps'>): number[] {
  return [...steps.keys()].filter((step) => steps[step].definition.stage);
}

/** For the steps up to the first stage, or from the stage of `step` up to the next. */
export function ordersFor(
  job: Job,
  format: OutputFormat,
  { file, path }: Pick<Orders, 'file' | 'path'>,
  step?: number,
): Orders {
  const { settings, report, steps } = job;
  const stages = stagesOf(job);
  const isLast = step === stages.at(-1);
  return {
    path,
    file,
    step,
    // Findings from the two sides of a stage, or of a wait, are yet to be put in order.
    isPlaced: stages.length === 0 && !steps.some(runsUserCode),
    isColoured: report?.presentation.isColoured === true,
    format: isLast ? format.name : undefined,
    options: report?.options ?? { ...settings, isFromTable: outputForInput(file ?? '', settings.from) !== undefined },
    skips: goesOn(job),
    keepsRejectText: settings.rejects !== undefined,
    givenCrs: givenCrsOf(job),
    warningSample: format.listsFindings ? Infinity : job.warningSample,
    errorSample: format.listsFindings ? Infinity : job.errorSample,
    isSplit: isLast && isSplit(settings),
    splitBy: isLast ? settings.splitBy : undefined,
    limit: Infinity,
    tempDir: job.tempDir,
  };
}
