// What an output is. The engine knows formats and reports only through this.
import type { Finding } from '../base/errors.js';
import type { Sink } from '../io/sink.js';
import type { OutputCollection } from '../model/collection.js';
import type { CrsFacts } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import type { OptionSpecs, Options } from '../steps/options.js';

/**
 * `encode` and `total` run on any thread, and turn a batch of features into bytes and plain data. What `open` returns
 * runs on one, and takes those in order. The bytes need not be those of the file: an output that must see every feature
 * before it can begin keeps them in a spool, and writes the file from that and the total when it is told to finish.
 */
export interface OutputFormat<Total = unknown, Specs extends OptionSpecs = OptionSpecs> {
  /** After `--to`, or for a report the word that ends a chain. */
  name: string;
  summary: string;
  /** The first is given to files under `--out-dir`. A name means the first format in the registry that has it. */
  extensions?: readonly string[];
  options?: Specs;
  /** Throws a UsageError for options that cannot work. */
  check?(options: Options<Specs>): void;
  /** Makes it a report. That may stand on a step, whose options it then takes too. */
  report?: { details: string; example: string; step?: string };
  /** It is a list of all the findings. The run goes on past errors, and fails at its end if there were any. */
  listsFindings?: boolean;
  /** If that is just a line for each, any thread can make them. The writer then gets them as bytes, and not in `list`. */
  lineOf?(finding: Finding, context: Pick<WriteContext<Specs>, 'options' | 'isColoured'>): string;
  /** Where it can state a CRS: for the whole, or only on records that stood alone, or nowhere. Or it has no use for one. */
  crs: 'whole' | 'record' | 'nowhere' | 'unused';
  /** What a run that fails leaves for a reader that has had nothing yet, which it would take for an empty output. */
  opening?: string;
  /** It is of no use on a terminal. */
  isBinary?: boolean;

  /** Writes a feature with the functions of json/output.ts. False leaves it out, and a Fault rejects its record. */
  encode(feature: Feature, options: Options<Specs> & { isFromTable?: boolean }): boolean;
  /** What it adds up over the features of the records that pass. It is cloned between threads, and stored in shards. */
  total?: {
    empty(): Total;
    add(total: Total, feature: Feature, options: Options<Specs>): void;
    merge(total: Total, more: Total): void;
  };
  /** Without this the file is just the encoded bytes. */
  open?(sink: Pick<Sink, 'write'>, context: WriteContext<Specs>): Writer<Total>;
  /** The most bytes that a file has beside its encoded features, for `--split-size`. */
  overhead?(collection: OutputCollection): number;
  /** How many bytes of the file an encoded byte may become, if more than one. */
  growth?: number;
  /** The work that a writer hands back to the threads. The plan is plain data of its own making. */
  convert?(bytes: Uint8Array, plan: never): Promise<Converted>;
}

export interface Converted<Notes = unknown> {
  /** Borrowed, as were those that went in. */
  bytes: Uint8Array;
  notes: Notes;
}

export interface WriteContext<Specs extends OptionSpecs = OptionSpecs> {
  options: Options<Specs>;
  /** It fills as the input is read, and is complete when the writer is told to finish. */
  collection: OutputCollection;
  isColoured: boolean;
  /** The file is one of the parts of a split. */
  isPart: boolean;
  tempDir: string;
  threads: number;
  /** Has the format's `convert` done on any thread, which takes the bytes. */
  delegate(bytes: Uint8Array, plan: unknown): Promise<Converted>;
  /** What is known of a `crs` member. */
  describeCrs(member: unknown): Promise<CrsFacts>;
  warn(rule: string, message: string, hint: string): void;
  /** Adds to the summary's `changes`. */
  count(what: string, times?: number): void;
}

export interface Writer<Total = unknown> {
  /** Takes whole features, in order. The bytes may be overwritten once this is done. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** With `listsFindings`. */
  list?(findings: readonly Finding[]): void | Promise<void>;
  /** `total` is that of this file, and `whole` that of all the parts if the output is split. */
  finish(total: Total, whole: Total): void | Promise<void>;
  /** Lets go of what it holds, at once, after a failure or after `finish`. */
  discard?(): void;
}

export function defineOutput<
  const Name extends string,
  Total = undefined,
  const Specs extends OptionSpecs = Record<never, never>,
>(format: OutputFormat<Total, Specs> & { name: Name }): OutputFormat<Total, Specs> & { name: Name } {
  return format;
}

/** How a report is printed. */
export const REPORT_OPTIONS = {
  format: {
    type: 'string',
    label: 'FORMAT',
    choices: ['text', 'json'],
    describe: 'How to print the report (default text)',
  },
} as const;
