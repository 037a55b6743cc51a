// Reads a job file into a request. docs/batch.md gives the format.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { ioError, messageOf, UsageError } from '../src/errors.js';
import { within } from '../src/read/inputs.js';
import { makeStep, type Step } from '../src/steps/definition.js';
import { type OptionSpecs, resolveOptions } from '../src/steps/options.js';
import { didYouMean } from '../src/steps/suggest.js';
import { quote } from '../src/words.js';
import { type Invocation, spellingIn } from './arguments.js';
import { GLOBALS, STEPS } from './commands.js';
import { readGlobals, type Wish } from './request.js';

const JOB_VERSION = 1;

export function jobWish(invocation: Invocation): Wish {
  const { links, inputs } = invocation;
  if (links.length > 1 || inputs.length)
    throw new UsageError('batch takes one job file, which names the steps and the inputs');
  const { job, queue } = resolveOptions('batch', links[0].command.options ?? {}, links[0].options, {
    spell: spellingIn(links[0].command),
  }) as Record<string, string>;
  const text = readText(job);
  const base = path.dirname(job);
  let saved: ReturnType<typeof readJob>;
  try {
    saved = readJob(parse(text, { logLevel: 'error' }), base);
  } catch (error) {
    // The YAML parser follows its message with an excerpt.
    const [message, hint] =
      error instanceof UsageError ? error.message.split('\n  ') : [messageOf(error).replace(/:?\n.*/s, '')];
    throw new UsageError(`${job}: ${message}`, hint);
  }
  const { output, settings, display } = readGlobals({
    ...invocation,
    globals: { ...saved.globals, ...invocation.globals },
  });
  if (output === undefined && settings.outDir === undefined)
    throw new UsageError(`${job}: the job needs outDir, or output for a single file`);
  if (queue && settings.outDir === undefined) throw new UsageError('--queue needs a job with outDir');
  return { inputs: saved.inputs, base, steps: saved.steps, output, settings, display, queue };
}

function readText(file: string): string {
  try {
    const bytes = fs.readFileSync(file);
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
  } catch (error) {
    throw ioError('read', file, error);
  }
}

function readJob(
  document: unknown,
  base: string,
): { inputs: string[]; steps: Step[]; globals: Record<string, unknown> } {
  if (!isMapping(document)) throw new UsageError('a job is a mapping with version, inputs, steps and outDir');
  const { version, inputs, steps, format, ...others } = document;
  if (version !== JOB_VERSION) {
    const hint =
      typeof version === 'number' && version > JOB_VERSION
        ? 'Upgrade geojson-stream to read it.'
        : `Write version: ${JOB_VERSION}.`;
    throw new UsageError(
      version === undefined ? 'the job has no version' : `the job has version ${quote(version)}`,
      hint,
    );
  }
  // The library calls `--to` `format`, so both are understood.
  const globals = resolveOptions(
    'the job',
    GLOBALS,
    { to: format, ...others },
    { others: ['version', 'inputs', 'steps'] },
  );
  const names = [inputs ?? []].flat();
  if (!names.length || !names.every((name) => typeof name === 'string' || typeof name === 'number'))
    throw new UsageError('inputs must list files or globs');
  if (!Array.isArray(steps))
    throw new UsageError('steps must be a list', 'Write, for example: steps: [validate, rewind]');
  return {
    inputs: names.map(String),
    steps: steps.map((step) => readStep(step, base)),
    globals: rebased(globals, GLOBALS, base),
  };
}

function readStep(entry: unknown, base: string): Step {
  const entries = isMapping(entry) ? Object.entries(entry) : [[entry, undefined]];
  const [name, given] = entries[0] ?? [];
  if (entries.length !== 1 || typeof name !== 'string')
    throw new UsageError(
      'each step is a name, or one name with its options',
      'Write, for example: - rewind: {clockwise: true}',
    );
  const definition = STEPS.get(name);
  if (!definition)
    throw new UsageError(
      `there is no step ${quote(name)}`,
      didYouMean(name, [...STEPS.keys()]) ?? `The steps are ${[...STEPS.keys()].join(', ')}.`,
    );
  const specs = definition.options ?? {};
  const positional = Object.keys(specs).find((option) => specs[option].positional);
  const isShort = positional !== undefined && given !== undefined && given !== null && !isMapping(given);
  return makeStep(
    definition,
    rebased(resolveOptions(name, specs, isShort ? { [positional]: given } : given), specs, base),
  );
}

function rebased(options: Record<string, unknown>, specs: OptionSpecs, base: string): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name,
      specs[name].isPath && value !== '-' ? within(base, value as string) : value,
    ]),
  );
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
