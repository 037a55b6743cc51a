// `--shard K/N`: the inputs are laid end to end, and share K gets the Kth stretch of their bytes.
import { UsageError } from '../base/errors.js';
import { isGzip } from '../io/chunks.js';
import { type InputList, readRange } from '../io/inputs.js';
import { STDIN } from '../io/source.js';
import type { Share } from './flow.js';
import { type Settings, shardOf } from './settings.js';

/** With `wholeFiles`, and for gzip, a file goes to the share that holds its middle. */
export function sharesOf(
  { inputs, sizes: known }: Pick<InputList, 'inputs' | 'sizes'>,
  settings: Settings,
  wholeFiles = false,
): Share[] {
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
  const shares: Share[] = [];
  let offset = 0;
  for (const [i, input] of inputs.entries()) {
    const [start, end, middle] = [from - offset, to - offset, Math.floor(sizes[i] / 2)];
    offset += sizes[i];
    if (end <= 0 || start >= sizes[i]) continue;
    if (wholeFiles || isGzip(readRange(input as string, 0, 2))) {
      if (start <= middle && middle < end) shares.push({ input, size: known.get(input) });
    } else shares.push({ input, size: known.get(input), range: [start, end >= sizes[i] ? Infinity : end] });
  }
  return shares;
}
