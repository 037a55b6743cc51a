// What an output is. The engine knows formats and reports only through this.
import type { Finding } from '../base/errors.js';
import type { Sink } from '../io/sink.js';
import type { OutputCollection } from '../model/collection.js';
import type { Fault } from '../model/fault.js';
import type { CrsFacts } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import type { Counts } from '../model/feature/ledger.js';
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
  report?: Report<Specs>;
  /** It is a list of all the findings. The run goes on past errors, and fails at its end if there were any. */
  listsFindings?: boolean;
  /** If that is just a line for each, any thread can make them. The writer then gets them as bytes, and not in `list`. */
  lineOf?(finding: Finding, context: Pick<WriteContext<Specs>, 'options' | 'isColoured'>): string;
  /** It sees a record's faults on their thread, and gives those that are to be listed, among which must be every error. */
  review?(faults: readonly Fault[], feature: Feature | undefined, total: Total): readonly Fault[];
  /** It ends with the counts of the run, which then need not be told again. */
  hasOwnCounts?: boolean;
  /** Where it can state a CRS: for the whole, or only on records that stood alone, or nowhere. Or it has no use for one. */
  crs: 'whole' | 'record' | 'nowhere' | 'unused';
  /** What a run that fails leaves for a reader that has had nothing yet, which it would take for an empty output. */
  opening?: string;
  /** It is of no use on a terminal. */
  isBinary?: boolean;

  /** Writes a feature with the functions of json/output.ts. False leaves it out, and a Fault rejects its record. */
  encode(feature: Feature, options: Options<Specs> & { isFromTable?: boolean }): boolean;
  /** Says that `encode` writes an ordinary Feature as it is, between these bytes, and that any total is an Extent. */
  frame?: [before: readonly number[], after: readonly number[]];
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

/** What makes an output a report, which ends a chain in place of the features. */
export interface Report<Specs extends OptionSpecs> {
  details: string;
  example: string;
  /** A step that it stands on, and whose options it takes too. */
  step?: string;
  /** It is always of the kind that its `extensions` name, and so must not be written under the name of another. */
  hasOneForm?: boolean;
  /** Other outputs that may take its place, and which of them does. They get its options. */
  forms?: readonly OutputFormat[];
  formFor?(options: Options<Specs>, where: { extension: string; screen: Screen | undefined }): OutputFormat | undefined;
}

export interface Screen {
  columns: number;
  rows: number;
}

/** What the command knows and a report may show. */
export interface Presentation {
  isColoured: boolean;
  /** The terminal, if that is where the output goes. */
  screen?: Screen;
  /** What to call the inputs. */
  subject?: string;
  /** A command that deals with a finding. */
  commandFor?(finding: Finding): string | undefined;
}

export interface Converted<Notes = unknown> {
  /** Borrowed, as were those that went in. */
  bytes: Uint8Array;
  notes: Notes;
}

export interface WriteContext<Specs extends OptionSpecs = OptionSpecs> extends Presentation {
  options: Options<Specs>;
  /** It fills as the input is read, and is complete when the writer is told to finish. */
  collection: OutputCollection;
  /** Those of the run so far. */
  counts: { written: number; rejected: number; warnings: Counts };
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
