// The options of a whole run, as the command line, job files and `run()` share them.

import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { INPUTS, OUTPUTS, optionsIn } from '../formats/registry.js';
import type { OptionSpecs, Options } from '../steps/options.js';

export const DEFAULT_MAX_FEATURE_SIZE = 512 * 2 ** 20;

export const READ_OPTIONS = {
  from: {
    type: 'string',
    label: 'FORMAT',
    choices: INPUTS.map(({ name }) => name),
    describe: "The input's format (default: by its first bytes or its name)",
  },
  encoding: {
    type: 'string',
    label: 'NAME',
    describe: 'The encoding of input that is not Unicode, such as windows-1252 or gbk',
  },
  ...optionsIn(INPUTS),
  maxFeatureSize: {
    type: 'size',
    min: 1,
    max: 2 ** 30,
    describe: 'Refuse a larger feature (default 512MiB, at most 1GiB)',
  },
} as const satisfies OptionSpecs;

export const WRITE_OPTIONS = {
  format: {
    type: 'string',
    label: 'FORMAT',
    choices: OUTPUTS.map(({ name }) => name),
    describe: "The output's format (default: by its extension, else the input's)",
  },
  ...optionsIn(OUTPUTS),
  limit: { type: 'integer', min: 0, describe: 'Stop reading once this many features are written' },
  splitCount: {
    type: 'integer',
    min: 1,
    describe: 'Write parts of at most this many features, named by {} in the output',
  },
  splitSize: { type: 'size', min: 1, describe: 'Write parts of at most this size' },
  splitBy: {
    type: 'string',
    label: 'PROPERTY',
    describe: 'Write a part for each value of this property, dotted path, $id or $type',
  },
} as const satisfies OptionSpecs;

export const RUN_OPTIONS = {
  onError: {
    type: 'string',
    label: 'ACTION',
    choices: ['fail', 'skip'],
    describe: 'Stop at a bad feature (the default), or report it and go on',
  },
  rejects: {
    type: 'string',
    label: 'FILE',
    isPath: true,
    describe: 'Skip bad features, and write each here with its source text',
  },
  summary: { type: 'string', label: 'FILE', isPath: true, describe: 'Write the counts and timings here as JSON' },
  tempDir: {
    type: 'string',
    label: 'FOLDER',
    isPath: true,
    describe: "Keep what does not fit in memory here (default: beside the output, else the system's)",
  },
  threads: { type: 'integer', min: 1, describe: 'How many threads may work (default: the cores available)' },
} as const satisfies OptionSpecs;

export const BATCH_OPTIONS = {
  outDir: { type: 'string', label: 'FOLDER', isPath: true, describe: 'Write one output per input into this folder' },
  report: { type: 'string', label: 'FILE', isPath: true, describe: 'Write what became of each file here as JSON' },
  resume: { type: 'boolean', describe: 'Skip work whose input, steps and output are unchanged' },
  shardSize: { type: 'size', min: 1, describe: 'Cut larger files into shards of this size (default 256MB)' },
  shard: { type: 'string', label: 'K/N', describe: 'Process only the Kth of N shares of the input' },
} as const satisfies OptionSpecs;

export const SETTINGS = { ...READ_OPTIONS, ...WRITE_OPTIONS, ...RUN_OPTIONS, ...BATCH_OPTIONS };

export type Settings = Options<typeof SETTINGS>;

export function isSplit({ splitCount, splitSize, splitBy }: Settings): boolean {
  return (splitCount ?? splitSize ?? splitBy) !== undefined;
}

export function skips({ onError, rejects }: Settings): boolean {
  return onError === 'skip' || rejects !== undefined;
}

/** K from 1, and N. */
export function shardOf({ shard = '1/1' }: Settings): [share: number, of: number] {
  const [share, of] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (!(share >= 1 && share <= of)) throw new UsageError(`--shard takes K/N with K from 1 to N, not ${quote(shard)}`);
  return [share, of];
}

export async function checkEncoding({ encoding }: Settings): Promise<void> {
  if (encoding === undefined || (await import('../io/transcode.js')).isKnownEncoding(encoding)) return;
  throw new UsageError(
    `unknown encoding ${quote(encoding)}`,
    'Use a name such as windows-1252, latin1, gbk, gb18030, big5 or shift_jis.',
  );
}

/** Throws a UsageError for options that contradict each other. */
export function checkSettings(settings: Settings, output: unknown): void {
  const refuse = (isWrong: unknown, message: string, hint?: string): void => {
    if (isWrong) throw new UsageError(message, hint);
  };
  const { outDir } = settings;
  shardOf(settings);
  refuse(
    settings.rejects && settings.onError === 'fail',
    '--rejects skips bad features, so it cannot go with --on-error fail',
  );
  refuse(outDir && output !== undefined, '--out-dir and -o cannot go together');
  refuse(
    outDir && isSplit(settings),
    '--out-dir writes one output per input, so it cannot be split',
    "Use -o 'parts/{}.geojson' instead.",
  );
  refuse(
    !outDir && (settings.resume || settings.report || settings.shardSize),
    '--resume, --report and --shard-size need --out-dir',
  );
  const isPattern = typeof output === 'string' && output.includes('{}');
  refuse(
    isSplit(settings) && !isPattern,
    'a split output needs {} in its name',
    "Pass, for example, -o 'parts/{}.geojson'.",
  );
}
