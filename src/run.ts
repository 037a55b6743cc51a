import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isMainThread, workerData } from 'node:worker_threads';
import { type Finding, UsageError } from './base/errors.js';
import type { Verdict } from './engine/execute.js';
import { execute } from './engine/execute.js';
import type { Request } from './engine/job.js';
import { SETTINGS } from './engine/settings.js';
import type { Summary } from './engine/summary.js';
import { UNFIT } from './engine/threads/helper.js';
import type { Output } from './io/outputs.js';
import type { Input } from './io/source.js';
import { CONCURRENCY, DEFAULT_CONCURRENCY, Slots } from './steps/calls.js';
import { definitionOf, makeStep, STEPS, type Step } from './steps/definition.js';
import { type GivenOptions, resolveOptions } from './steps/options.js';
import { applyPlain, type PlainFunction } from './steps/plain.js';
import type { StreamOptions } from './streams/verdicts.js';

/**
 * The global options of the command line in camelCase, with `format` for `--to`, and these.
 *
 * @example
 * const options: RunOptions = { input: 'raw/*.geojson', steps: [validate()], output: 'all.ndjson', rejects: 'bad.ndjson' };
 */
export interface RunOptions extends GivenOptions<typeof SETTINGS> {
  /** A path or glob, a list of them, or a stream of bytes. */
  input: Input | URL | ReadableStream<Uint8Array> | readonly (Input | URL)[];
  /** Steps such as `rewind()`, or functions on plain Features, which run on the main thread. */
  steps?: readonly (Duplex | PlainFunction)[];
  /** A path, or a stream, which is ended unless it is standard output. Without this or `outDir`, nothing is written. */
  output?: Output;
  /** How many calls of each async function among the steps may be in flight. By default 16. */
  concurrency?: number;
  signal?: AbortSignal;
  /** Called at most ten times a second with the counts so far. */
  onProgress?(progress: Summary): void;
  /** Called for every warning, and for every error that the run goes on after. */
  onFinding?(finding: Finding): void;
}

const OWN_OPTIONS = ['input', 'steps', 'output', 'signal', 'onProgress', 'onFinding', 'concurrency'];

/**
 * The engine behind the command line: threads, lossless text, atomic files. It rejects with a {@link GeoJSONError}
 * for bad data. With `outDir` a file that fails does not stop the others, and shows in `files`.
 *
 * @example
 * const { read, written } = await run({ input: 'big.geojson', steps: [rewind(), bbox()], output: 'out.ndjson' });
 */
export async function run(options: RunOptions): Promise<Summary> {
  // A module that defines a step may also start a run. A worker that loads it must not start that run again.
  if (!isMainThread && workerData?.geojsonStreamSteps) return new Promise(() => process.exit(UNFIT));
  const { input, steps = [], output, signal, onProgress, onFinding, ...others } = options ?? {};
  // These two say how the command line prints, and a run prints nothing.
  const settings = resolveOptions(
    'run',
    SETTINGS,
    { ...others, concurrency: undefined, quiet: undefined, progress: undefined },
    { others: OWN_OPTIONS },
  );
  const { concurrency = DEFAULT_CONCURRENCY } = resolveOptions('run', CONCURRENCY, {
    concurrency: options?.concurrency,
  });
  const inputs = [input]
    .flat()
    .map((one) => (one instanceof URL && one.protocol === 'file:' ? fileURLToPath(one) : one)) as Input[];
  if (inputs.length === 0 || !inputs.every(isInput))
    throw new UsageError('run needs an input: a path, a list of paths, or a readable stream');
  if (output !== undefined && typeof output !== 'string' && typeof output?.write !== 'function') {
    throw new UsageError('the output must be a path or a writable Node stream');
  }
  const [warningSample, errorSample] = onFinding ? [Infinity, Infinity] : [0, 1];
  const request = {
    inputs,
    steps: [steps].flat().flatMap((step) => toSteps(step, concurrency)),
    output,
    settings,
    signal,
    onProgress,
    onFinding,
    warningSample,
    errorSample,
  };
  const { summary, closed } = await start(request);
  if (closed) throw closed;
  return summary;
}

/** @internal One output, or with `outDir` a batch job. `queue` is a Redis server, to have other machines do that. */
export async function start(request: Request, queue?: string): Promise<Verdict> {
  if (!request.settings.outDir) return execute(request);
  const { runBatch } = await import('./batch/batch.js');
  return execute(request, (prepared) => runBatch(prepared, queue));
}

function isInput(input: unknown): boolean {
  return typeof input === 'string' || (typeof input === 'object' && input !== null && Symbol.asyncIterator in input);
}

function toSteps(given: unknown, concurrency: number): Step[] {
  const definition = definitionOf(given);
  if (definition) return [makeStep(definition, {})];
  if (typeof given === 'function') {
    const name = given.name || 'function';
    return [
      {
        definition: { name, create: () => applyPlain(name, given as PlainFunction, new Slots(concurrency)) },
        options: {},
      },
    ];
  }
  const steps = (given as { [STEPS]?: (Step & StreamOptions)[] } | undefined)?.[STEPS];
  if (!steps)
    throw new UsageError(
      'each of the steps must be a step such as rewind(), or a function',
      'Other streams fit between parse() and stringify().',
    );
  for (const option of ['onError', 'tempDir'] as const)
    if (steps.some((step) => step[option]))
      throw new UsageError(`in run(), ${option} holds for all steps`, 'Pass it to run() and not to a step.');
  if (['finding', 'reject'].some((event) => (given as Duplex).listenerCount(event))) {
    throw new UsageError('in run(), a step emits no events', 'Pass onFinding or rejects to run().');
  }
  return steps;
}
