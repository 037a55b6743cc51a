// Turns the names that a user gives into a list of inputs.
import fs from 'node:fs';
import path from 'node:path';
import { ioError, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { type Input, STDIN } from './source.js';

export interface InputList {
  inputs: Input[];
  /** Files that a glob matched, but that the run itself writes. */
  leftOut: string[];
  /** The size of each that is a regular file, as the run found it. */
  sizes: Map<Input, number | undefined>;
  /** Those of the inputs that are there but cannot be read, each with the reason. */
  unreadable: Map<Input, Error>;
}

/** A name that exists is a file, whatever it looks like. Any other may be a glob, whose matches come in sorted order. */
export async function listInputs(
  given: readonly Input[],
  outputsAmong: (files: string[]) => Set<string>,
  base?: string,
): Promise<InputList> {
  const list: InputList = { inputs: [], leftOut: [], sizes: new Map(), unreadable: new Map() };
  for (const input of given) {
    const name = typeof input === 'string' && input !== STDIN ? within(base, input) : undefined;
    if (name === undefined || isThere(name) || !/[*?[{]/.test(input as string)) list.inputs.push(name ?? input);
    else {
      const found = (await import('./glob.js')).findMatches(input as string, base);
      for (const [match, error] of found) if (error) list.unreadable.set(within(base, match), error);
      const matches = [...found.keys()].map((match) => within(base, match));
      const outputs = outputsAmong(matches.filter((match) => !list.unreadable.has(match)));
      if (outputs.size === matches.length) throw new UsageError(`no input file matches ${quote(input)}`);
      for (const match of matches) (outputs.has(match) ? list.leftOut : list.inputs).push(match);
    }
  }
  for (const input of list.inputs) {
    try {
      list.sizes.set(input, list.unreadable.has(input) ? 0 : sizeOf(input));
    } catch (error) {
      // A name that is not there at all is mistyped.
      if ((error as Error).name !== 'IOError' || !isThere(input as string)) throw error;
      list.unreadable.set(input, error as Error);
      list.sizes.set(input, 0);
    }
  }
  return list;
}

function isThere(name: string): boolean {
  try {
    return Boolean(fs.lstatSync(name));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES' && !/[*?[{]/.test(name);
  }
}

/** A path that is relative to `base`, if there is one. */
export function within(base: string | undefined, name: string): string {
  return base === undefined || path.isAbsolute(name) ? name : path.join(base, name);
}

/** Undefined for anything but a regular file. Throws if the input is missing or is a folder. */
export function sizeOf(input: Input): number | undefined {
  if (typeof input !== 'string') return undefined;
  let stats: fs.Stats;
  try {
    stats = input === STDIN ? fs.fstatSync(0) : fs.statSync(input);
  } catch (error) {
    throw ioError('read', input, error);
  }
  if (stats.isDirectory()) {
    throw new UsageError(
      `${quote(input)} is a folder`,
      `Name the files in it, as in ${quote(path.join(input, '*.geojson'))}.`,
    );
  }
  return stats.isFile() ? stats.size : undefined;
}

export function readRange(path: string, start: number, end: number): Buffer {
  const fd = fs.openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, fs.readSync(fd, bytes, 0, bytes.length, start));
  } finally {
    fs.closeSync(fd);
  }
}
