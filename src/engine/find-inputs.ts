// From the names that a run is given to the inputs, or the parts of them, that it reads.

import { runWarning, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { ReadRequest } from '../formats/input.js';
import { formatOf } from '../formats/open.js';
import { isGzip } from '../io/chunks.js';
import type { InputList } from '../io/inputs.js';
import { listInputs, readRange } from '../io/inputs.js';
import type { Input } from '../io/source.js';
import { STDIN } from '../io/source.js';
import type { Request } from './job.js';
import type { OwnFiles } from './own-files.js';
import type { Settings } from './settings.js';
import { shardOf } from './settings.js';
import type { Tally } from './summary.js';

/** An input, or a part of one. */
export interface InputPart extends Pick<ReadRequest, 'share' | 'shard'> {
  input: Input;
  /** What findings call it, if not by its own name. */
  file?: string;
  /** Its size when the run began. */
  size?: number;
}

export async function findInputs(
  { inputs: given, settings, base, report }: Request,
  own: OwnFiles,
  tally: Tally,
): Promise<InputList> {
  const list = await listInputs(given, (files) => own.among(files), base);
  const { inputs, leftOut, sizes, unreadable } = list;
  if (!settings.outDir) for (const error of unreadable.values()) throw error;
  own.checkAgainst(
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

/**
 * For `--shard K/N` the inputs are laid end to end, and share K gets the Kth stretch of their bytes. With `wholeFiles`,
 * or if it cannot be divided, a file goes to the share that holds its middle.
 */
export function sharesOf(
  { inputs, sizes: known }: Pick<InputList, 'inputs' | 'sizes'>,
  settings: Settings,
  wholeFiles = false,
): InputPart[] {
  if (settings.shard === undefined) return inputs.map((input) => ({ input, size: known.get(input) }));
  const sizes = inputs.map((input) => {
    const size = input === STDIN ? undefined : known.get(input);
    if (size === undefined) throw new UsageError('--shard needs files, since it divides them by their size');
    // An empty file has a place in the row too.
    return size + 1;
  });
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const [share, of] = shardOf(settings);
  const [from, to] = [Math.floor((total * (share - 1)) / of), Math.floor((total * share) / of)];
  const shares: InputPart[] = [];
  let offset = 0;
  for (const [i, input] of inputs.entries()) {
    const [start, end, middle] = [from - offset, to - offset, Math.floor(sizes[i] / 2)];
    offset += sizes[i];
    if (end <= 0 || start >= sizes[i]) continue;
    if (wholeFiles || !hasShares(input as string, settings)) {
      if (start <= middle && middle < end) shares.push({ input, size: known.get(input) });
    } else shares.push({ input, size: known.get(input), share: [start, end >= sizes[i] ? Infinity : end] });
  }
  return shares;
}

function hasShares(file: string, { from }: Settings): boolean {
  const head = readRange(file, 0, 64);
  return !isGzip(head) && formatOf(head, file, from).hasShares === true;
}
