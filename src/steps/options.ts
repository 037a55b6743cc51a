// Options are declared once. The command line, job files, the library, help and the docs all read the declaration.

import { UsageError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { quote } from '../base/words.js';
import { timeOf } from '../model/feature/time.js';
import type { Box } from '../model/geometry/bounds.js';

/** For each type of option: what a caller may give, and what a step gets. */
interface OptionTypes {
  boolean: [boolean, boolean];
  number: [number, number];
  integer: [number, number];
  string: [string, string];
  list: [string | readonly string[], string[]];
  time: [string | number | Date, number];
  duration: [string | number, number];
  size: [string | number, number];
  box: [string | readonly number[], Box];
  /** A number, or metres as `${number}m`. */
  distance: [string | number, number | string];
}

export interface OptionSpec {
  type: keyof OptionTypes;
  describe: string;
  /** What help calls the value, such as `NAME`. */
  label?: string;
  choices?: readonly string[];
  min?: number;
  max?: number;
  /** It is required, and on the command line it follows the step's name without a flag. */
  positional?: true;
  /** It names a file, which in a job file is relative to that file. */
  isPath?: true;
  /** @internal It names a file that may be given in place of this positional box, and has no flag of its own. */
  insteadOf?: string;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type ValueOf<S extends OptionSpec, Side extends 0 | 1> = S extends {
  type: 'string';
  choices: readonly (infer Choice)[];
}
  ? Choice
  : OptionTypes[S['type']][Side];

type IsRequired<Specs extends OptionSpecs, Name extends keyof Specs> = Specs[Name] extends { positional: true }
  ? [Extract<Specs[keyof Specs], { insteadOf: Name }>] extends [never]
    ? true
    : false
  : false;

type OptionsOf<Specs extends OptionSpecs, Side extends 0 | 1> = {
  -readonly [Name in keyof Specs as IsRequired<Specs, Name> extends true ? Name : never]: ValueOf<Specs[Name], Side>;
} & {
  -readonly [Name in keyof Specs as IsRequired<Specs, Name> extends true ? never : Name]?: ValueOf<Specs[Name], Side>;
};

export type GivenOptions<Specs extends OptionSpecs> = OptionsOf<Specs, 0>;
export type Options<Specs extends OptionSpecs> = OptionsOf<Specs, 1>;

/** @internal */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** @internal For messages: how the user writes an option's name, and which options were taken out before. */
export interface Wording {
  spell?: (name: string) => string;
  others?: readonly string[];
}

/** @internal Checks options and brings them to their one form. Doing so twice changes nothing. */
export function resolveOptions<Specs extends OptionSpecs>(
  owner: string,
  specs: Specs,
  given: unknown,
  { spell = (name) => name, others = [] }: Wording = {},
): Options<Specs> {
  const names = [...others, ...Object.keys(specs)];
  if (given !== undefined && given !== null && (typeof given !== 'object' || Array.isArray(given))) {
    throw new UsageError(`${owner} takes an object of options, not ${quote(given)}`, knownOptions(names));
  }
  const values = { ...given } as Record<string, unknown>;
  const replaced = takeAlternative(owner, specs, values);
  const unknown = Object.keys(values).find((name) => !Object.hasOwn(specs, name) && values[name] !== undefined);
  if (unknown)
    throw new UsageError(`${owner} has no option ${quote(unknown)}`, didYouMean(unknown, names) ?? knownOptions(names));
  const resolved: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) {
    if (values[name] !== undefined) resolved[name] = resolveValue(spell(name), spec, values[name]);
    else if (spec.positional && name !== replaced)
      throw new UsageError(`${owner} needs ${spell(name)}`, `${spec.describe}.`);
  }
  return resolved as Options<Specs>;
}

/** Moves text that is no list of numbers from a box to the file that may replace it. Returns the box's name if it is. */
function takeAlternative(owner: string, specs: OptionSpecs, values: Record<string, unknown>): string | undefined {
  const [file, { insteadOf: box = '' } = {}] = Object.entries(specs).find(([, spec]) => spec.insteadOf) ?? [];
  if (file === undefined) return undefined;
  const given = values[box];
  if (given !== undefined && values[file] !== undefined)
    throw new UsageError(`${owner} takes ${box} or ${file}, not both`);
  if (typeof given === 'string' && !/^[\d\s.,e+-]*$/i.test(given)) [values[file], values[box]] = [given, undefined];
  return values[file] === undefined ? undefined : box;
}

function knownOptions(names: readonly string[]): string {
  return names.length ? `Its options are ${names.join(', ')}.` : 'It has none.';
}

function resolveValue(
  name: string,
  { type, choices, min = -Infinity, max = Infinity }: OptionSpec,
  given: unknown,
): unknown {
  const [expected, read] = READERS[type];
  const value = read(given);
  if (value === undefined || Number.isNaN(value))
    throw new UsageError(`${name} takes ${expected}, not ${quote(given)}`);
  if (typeof value === 'number' && (value < min || value > max)) {
    throw new UsageError(`${name} must be ${value < min ? `at least ${min}` : `at most ${max}`}, not ${quote(given)}`);
  }
  const wrong = choices && ([value].flat() as string[]).find((item) => !choices.includes(item));
  if (choices && wrong !== undefined) {
    throw new UsageError(
      `${name} cannot be ${quote(wrong)}`,
      didYouMean(wrong, choices) ?? `Use one of ${choices.join(', ')}.`,
    );
  }
  return value;
}

const DURATIONS = { ms: 1, s: 1e3, sec: 1e3, m: 6e4, min: 6e4, h: 36e5, d: 864e5 };
const SIZES = {
  '': 1,
  b: 1,
  k: 1e3,
  kb: 1e3,
  m: 1e6,
  mb: 1e6,
  g: 1e9,
  gb: 1e9,
  tb: 1e12,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
  tib: 2 ** 40,
};

/** Each gives undefined or NaN for what it cannot read. */
const READERS: Record<keyof OptionTypes, [expected: string, read: (given: unknown) => unknown]> = {
  boolean: ['true or false', (given) => (typeof given === 'boolean' ? given : undefined)],
  number: ['a number', readNumber],
  integer: ['a whole number', (given) => (Number.isSafeInteger(readNumber(given)) ? readNumber(given) : undefined)],
  string: ['some text', readString],
  list: ['names with commas between them', readList],
  time: ['a time such as 2024-05-01T10:00:00Z, a date, or epoch milliseconds', readTime],
  duration: ['a duration such as 90s, 5m or 2h', (given) => readAmount(given, DURATIONS)],
  size: ['a size such as 500kB, 64MB or 1GiB', (given) => Math.round(readAmount(given, SIZES))],
  box: ['west,south,east,north with south not above north', readBox],
  distance: ['a number, or a length such as 50m or 2km', readDistance],
};

function readNumber(given: unknown): number {
  const value = typeof given === 'string' && /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(given) ? Number(given) : given;
  return Number.isFinite(value) ? (value as number) : Number.NaN;
}

function readString(given: unknown): string | undefined {
  return (typeof given === 'string' && given) || typeof given === 'number' ? String(given) : undefined;
}

function readList(given: unknown): string[] | undefined {
  const items = Array.isArray(given) ? given : readString(given)?.split(/\s*,\s*/);
  return items?.every(readString) ? items.map(String) : undefined;
}

function readTime(given: unknown): number {
  if (typeof given !== 'string') return timeOf(given);
  return timeOf(
    /^-?\d+(\.\d+)?$/.test(given) ? Number(given) : /^\d{4}-\d\d-\d\d$/.test(given) ? `${given}T00:00:00Z` : given,
  );
}

/** A number is in the smallest unit. */
function readAmount(given: unknown, units: Record<string, number>): number {
  if (typeof given !== 'string') return readNumber(given);
  const [, amount, unit = '?'] = /^([\d.]+) ?([a-z]*)$/.exec(given.toLowerCase()) ?? [];
  return Number(amount) * units[unit];
}

function readDistance(given: unknown): number | string | undefined {
  if (!Number.isNaN(readNumber(given))) return readNumber(given);
  const metres = typeof given === 'string' ? readAmount(given, { cm: 0.01, m: 1, km: 1e3 }) : Number.NaN;
  return Number.isFinite(metres) ? `${metres.toFixed(9).replace(/\.?0+$/, '')}m` : undefined;
}

function readBox(given: unknown): number[] | undefined {
  const box = (typeof given === 'string' ? given.split(',') : [given].flat()).map(readNumber);
  return box.length === 4 && !box.includes(Number.NaN) && box[1] <= box[3] ? box : undefined;
}
