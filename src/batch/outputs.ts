// Gives each input of a batch job its output, and refuses a job in which they collide.

import path from 'node:path';
import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { Settings } from '../engine/settings.js';
import { outputForInput, outputNamed } from '../formats/registry.js';
import type { InputList } from '../io/inputs.js';
import { identityOf, isWithin } from '../io/paths.js';
import { STDIN } from '../io/source.js';

/** Each input's output, as a path relative to `outDir`. */
export function nameOutputs({ inputs, sizes, unreadable }: InputList, settings: Settings): Map<string, string> {
  const { outDir = '.', format, from } = settings;
  if (inputs.some((input) => input === STDIN || sizes.get(input) === undefined)) {
    throw new UsageError('--out-dir names each output after its input, so the inputs must be files');
  }
  const files = inputs as string[];
  const common = files.map((file) => path.dirname(path.resolve(file))).reduce(commonFolder);
  const taken = new Map<string, string>(
    files
      .filter((file) => !unreadable.has(file))
      .map((file) => [identityOf(file), `overwrite the input ${quote(file)}`]),
  );
  for (const option of ['rejects', 'report', 'summary'] as const) {
    if (settings[option]) taken.set(identityOf(settings[option]), `be the file of --${option}`);
  }
  const names = new Map<string, string>();
  for (const file of files) {
    const own = path.relative(common, file);
    const { extensions: [extension] = [], isBinary } = (format ? outputNamed(format) : outputForInput(own, from)) ?? {};
    const name = extension
      ? own.replace(/((?<=[^/\\])\.(?!gz$)[^./\\]*)?(\.gz)?$/i, isBinary ? extension : `${extension}$2`)
      : own;
    const output = identityOf(path.join(outDir, name));
    if (names.has(file)) continue;
    if (taken.has(output)) {
      throw new UsageError(
        `the output of ${quote(file)}, ${quote(path.join(outDir, name))}, would ${taken.get(output)}`,
        'Rename a file, or choose another --out-dir.',
      );
    }
    taken.set(output, `also be the output of ${quote(file)}`);
    names.set(file, name);
  }
  return names;
}

function commonFolder(a: string, b: string): string {
  return isWithin(a, b) || a === path.dirname(a) ? a : commonFolder(path.dirname(a), b);
}
