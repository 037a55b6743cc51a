// Reads a job file into a request. docs/batch.md gives the format.
import fs from 'node:fs';
import path from 'node:path';
import { parseDocument, visit } from 'yaml';
import { ioError, messageOf, UsageError } from '../src/base/errors.js';
import { didYouMean } from '../src/base/suggest.js';
import { quote } from '../src/base/words.js';
import { within } from '../src/io/inputs.js';
import { makeStep, type Step } from '../src/steps/definition.js';
import { type OptionSpecs, resolveOptions } from '../src/steps/options.js';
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
    saved = readJob(parseJob(text), base);
  } catch (error) {
    // The YAML parser follows its message with an excerpt.
    const [message, ...hint] =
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
  const outputBase = invocation.globals.output === undefined ? base : undefined;
  return { inputs: saved.inputs, base, steps: saved.steps, output, outputBase, settings, display, queue };
}

function readText(file: string): string {
  try {
    const bytes = fs.readFileSync(file);
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
  } catch (error) {
    throw ioError('read', file, error);
  }
}

/** A number or truth value, which is the text as typed wherever a name is wanted: `007`, `2024.10`. */
class Scalar {
  constructor(
    readonly value: unknown,
    readonly text: string,
  ) {}
}

function parseJob(text: string): unknown {
  const document = parseDocument(text);
  if (document.errors.length) throw document.errors[0];
  visit(document, {
    Scalar(key, node) {
      const isTyped =
        ['number', 'boolean'].includes(typeof node.value) ||
        (node.value === null && typeof key === 'number' && node.source);
      if (key !== 'key' && isTyped) node.value = new Scalar(node.value, node.source ?? '');
    },
  });
  return document.toJS();
}

function asValue(given: unknown): unknown {
  return given instanceof Scalar ? given.value : Array.isArray(given) ? given.map(asValue) : given;
}

function asText(given: unknown): unknown {
  return given instanceof Scalar ? given.text : Array.isArray(given) ? given.map(asText) : given;
}

/** Options as their types want them. */
function typed(given: unknown, specs: OptionSpecs): unknown {
  if (!isMapping(given)) return asValue(given);
  const isName = (name: string): boolean => Object.hasOwn(specs, name) && ['string', 'list'].includes(specs[name].type);
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => [name, isName(name) ? asText(value) : asValue(value)]),
  );
}

function readJob(
  document: unknown,
  base: string,
): { inputs: string[]; steps: Step[]; globals: Record<string, unknown> } {
  if (!isMapping(document)) throw new UsageError('a job is a mapping with version, inputs, steps and outDir');
  const { version: stated, inputs, steps, format, ...others } = document;
  const version = asValue(stated);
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
  const globals = resolveOptions('the job', GLOBALS, typed({ to: format, ...others }, GLOBALS), {
    others: ['version', 'inputs', 'steps'],
  });
  const names = [asText(inputs) ?? []].flat();
  if (!names.length || !names.every((name) => typeof name === 'string'))
    throw new UsageError('inputs must list files or globs');
  if (!Array.isArray(steps))
    throw new UsageError('steps must be a list', 'Write, for example: steps: [validate, rewind]');
  return {
    inputs: names.map(String),
    steps: steps.map((step) => readStep(step, base)),
    // The engine joins the output to its folder, in which `{}` is no placeholder.
    globals: { ...rebased(globals, GLOBALS, base), output: globals.output },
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
    rebased(resolveOptions(name, specs, typed(isShort ? { [positional]: given } : given, specs)), specs, base),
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
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Scalar);
}
