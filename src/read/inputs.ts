// Turns the names that a user gives into a list of inputs.
import fs from 'node:fs';
import path from 'node:path';
import { ioError, UsageError } from '../errors.js';
import { quote } from '../words.js';
import { type Input, STDIN } from './source.js';

export interface InputList {
  inputs: Input[];
  /** Files that a glob matched, but that the run itself writes. */
  leftOut: string[];
  /** The bytes in all inputs; undefined if one is no regular file. */
  size: number | undefined;
}

/** A name that exists is a file, whatever it looks like. Any other may be a glob, whose matches come in sorted order. */
export async function listInputs(
  given: readonly Input[],
  outputsAmong: (files: string[]) => Set<string>,
  base?: string,
): Promise<InputList> {
  const inputs: Input[] = [];
  const leftOut: string[] = [];
  for (const input of given) {
    const name = typeof input === 'string' && input !== STDIN ? within(base, input) : undefined;
    if (name === undefined || fs.existsSync(name) || !/[*?[{]/.test(input as string)) inputs.push(name ?? input);
    else {
      const { glob } = await import('tinyglobby');
      const found = await glob(input as string, {
        cwd: base,
        absolute: path.isAbsolute(input as string),
        expandDirectories: false,
      });
      const matches = found.sort().map((match) => within(base, match));
      const outputs = outputsAmong(matches);
      if (outputs.size === matches.length) throw new UsageError(`no input file matches ${quote(input)}`);
      for (const match of matches) (outputs.has(match) ? leftOut : inputs).push(match);
    }
  }
  const sizes = inputs.map(sizeOf);
  return { inputs, leftOut, size: sizes.includes(undefined) ? undefined : sizes.reduce((a = 0, b = 0) => a + b, 0) };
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
