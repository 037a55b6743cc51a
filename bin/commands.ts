// The words that can start a link of a chain, and the options that can stand anywhere in one.

import { BATCH_OPTIONS, READ_OPTIONS, RUN_OPTIONS, WRITE_OPTIONS } from '../src/engine/settings.js';
import { OUTPUTS, optionsIn, REPORTS } from '../src/formats/registry.js';
import { type Definition, definitionOf } from '../src/steps/definition.js';
import type { OptionSpecs } from '../src/steps/options.js';
import * as transforms from '../transforms/index.js';

export type Command = Pick<Definition, 'name' | 'group' | 'summary' | 'details' | 'example' | 'options'>;

export const STEPS = new Map(
  Object.values(transforms)
    .map((transform) => definitionOf(transform) as Definition)
    .map((definition) => [definition.name, definition]),
);

/** These end a chain, and print in place of the features. */
export const REPORT_COMMANDS: Command[] = REPORTS.map(({ name, summary, report, options }) => ({
  name,
  group: 'reports',
  summary,
  details: report?.details,
  example: report?.example,
  options: { ...STEPS.get(report?.step ?? '')?.options, ...options },
}));

const QUEUE = {
  type: 'string',
  label: 'URL',
  describe: 'The Redis server that holds the tasks, as redis://HOST:PORT',
} as const;

export const WORKER_OPTIONS = {
  queue: QUEUE,
  root: { type: 'string', label: 'FOLDER', describe: 'Touch only files below this folder' },
  allowModules: { type: 'boolean', describe: 'Run the map modules that jobs name, if they are below the root' },
} as const satisfies OptionSpecs;

/** These stand alone. */
export const TOOLS: Command[] = [
  {
    name: 'batch',
    group: 'jobs',
    summary: 'Run a job file, here or on a cluster',
    details: 'The file is YAML or JSON. Options on the command line take the place of those in it.',
    example: 'batch fixtures/job.yaml --out-dir clean',
    options: {
      job: { type: 'string', label: 'JOB', positional: true, describe: 'The path of the job file' },
      queue: QUEUE,
    },
  },
  {
    name: 'worker',
    group: 'jobs',
    summary: 'Do the tasks of batch --queue until stopped',
    details:
      'It needs the packages bullmq and ioredis, and must see the files at the same paths as the batch command does.',
    example: 'worker --queue redis://localhost:6379 --root /data',
    options: WORKER_OPTIONS,
  },
];

export const COMMANDS = new Map<string, Command>([
  ...STEPS,
  ...[...REPORT_COMMANDS, ...TOOLS].map((command) => [command.name, command] as const),
]);

const DISPLAY_OPTIONS = {
  quiet: { type: 'boolean', describe: 'Print only errors' },
  progress: { type: 'boolean', describe: 'Show progress even without a terminal' },
} as const satisfies OptionSpecs;

const { format: to, ...others } = WRITE_OPTIONS;
const output = {
  type: 'string',
  label: 'FILE',
  isPath: true,
  describe: 'Write here, whole or not at all. It may be the input; .gz compresses',
} as const;

const ofFormats = optionsIn(OUTPUTS);
const where = (specs: OptionSpecs, isWanted: (name: string) => boolean): OptionSpecs =>
  Object.fromEntries(Object.entries(specs).filter(([name]) => isWanted(name)));

export const GLOBAL_GROUPS: Record<string, OptionSpecs> = {
  Output: { output, to, ...where(others, (name) => !(name in ofFormats)) },
  Input: where(READ_OPTIONS, (name) => !(name in WRITE_OPTIONS)),
  Tables: ofFormats,
  Running: { ...RUN_OPTIONS, ...DISPLAY_OPTIONS },
  'Many files': BATCH_OPTIONS,
};

export const GLOBALS: OptionSpecs = Object.assign({}, ...Object.values(GLOBAL_GROUPS));

/** What help and messages call an option's value. */
export function labelOf({ type, label }: OptionSpecs[string]): string {
  return label ?? (type === 'integer' || type === 'number' ? 'N' : type.toUpperCase());
}

/** A command's name with the words that must follow it. */
export function synopsisOf({ name, options = {} }: Command): string {
  return [
    name,
    ...Object.values(options)
      .filter(({ positional }) => positional)
      .map(labelOf),
  ].join(' ');
}
