// What an input is. The engine knows the formats that it reads only through this.
import type { Finding } from '../base/errors.js';
import type { Seekable } from '../io/seekable.js';
import type { Source } from '../io/source.js';
import type { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import type { Ledger } from '../model/feature/ledger.js';
import type { OptionSpecs, Options } from '../steps/options.js';
import type { Batch, Mark, Piece, Reach } from './pieces.js';

/** `read` runs on one thread, and does as little as it can to cut the input into batches. `records` runs on any. */
export interface InputFormat<Specs extends OptionSpecs = OptionSpecs> {
  /** After `--from`. */
  name: string;
  summary: string;
  /** Tells it by the first bytes of an input, after any gzip. It gets at least four, if there are so many. */
  recognises?(head: Uint8Array): boolean;
  /** Tell it where no format recognises the bytes. */
  extensions?: readonly string[];
  options?: Specs;
  /** It is not written back as it came, so under `--out-dir` its output is named as a collection. */
  isTable?: boolean;
  /** Bad input ends the pieces with a failure. */
  read(input: OpenInput, request: ReadRequest<Specs>): AsyncIterable<Piece>;
  /** Left out by a container, whose batches are those of what it contains. */
  records?(batch: Batch): Records;
  /** It heeds a request's `share`. Otherwise a file goes whole to one. */
  hasShares?: boolean;
  /** It heeds a request's `shard`. */
  shards?: Shards<Specs>;
}

export interface OpenInput extends Source {
  /** What findings call it. */
  file: string | null;
  /** Undefined unless it is a regular file. */
  path: string | undefined;
  /** The input for reading at any place, in place of `chunks`. A pipe or gzip is first put in a file without a name. */
  seek(): Promise<Seekable>;
  /** Reads something that the input contains, as an input of its own. Undefined if it is in no format that is read. */
  inner(name: string, source: Source): Promise<AsyncIterable<Piece> | undefined>;
}

export interface ReadRequest<Specs extends OptionSpecs = Record<never, never>> {
  /** The format's own, and those of every input. */
  options: Options<Specs> & { from?: string; encoding?: string };
  maxFeatureSize: number;
  /** The folder for a spool, if not the system's. */
  tempDir?: string;
  /** Whether reading goes on after a bad record. If not, there is no need to look for its end. */
  goesOn: boolean;
  /** The features must know their `crs` even if that follows them. */
  needsCrs?: boolean;
  /** A collection whose `features` is null is an empty one, and not a bad record. */
  allowsNullFeatures?: boolean;
  /** A batch may start at a guess, since it does no harm if the steps see a record twice, or something that is none. */
  mayGuess?: boolean;
  /** Only the records that start in this range of offsets are wanted, but all of a collection's own members. */
  share?: [start: number, end: number];
  shard?: Shard;
  /** Only the properties are wanted, among which is this. A table then needs no geometry. */
  keyField?: string;
  /** How many containers lie around the input. */
  depth?: number;
  /** True once no more records are wanted. The reader then ends, after a `crs` that is still to come if `keepsCrs`. */
  isSated?(): boolean;
  keepsCrs?: boolean;
  batchBytes?: number;
  signal?: AbortSignal;
  /** Told how much has been read of a record that is not yet whole. */
  onBacklog?(bytes: number): void;
}

/** All that lies between a mark and the first record at or after an offset. The pieces then end with the mark of that. */
export interface Shard {
  /** Undefined for the start of the input. */
  from: Mark | undefined;
  until: number | undefined;
  /** `from` is a guess, whose lines and features are not the true ones. */
  isGuess?: boolean;
  /** What `Shards.prepare` gave. */
  plan: unknown;
}

export interface Shards<Specs extends OptionSpecs> {
  /** Whether a file can be read from its middle. */
  fits(head: Uint8Array, request: ReadRequest<Specs>): boolean;
  /** What every shard needs to know of the file as a whole, as JSON. */
  prepare(path: string, request: ReadRequest<Specs>): Promise<unknown>;
  /** Guesses the mark of the first record at or after an offset, but for its place. Without it shards go one by one. */
  guesser?(path: string, request: ReadRequest<Specs>, plan: unknown): (offset: number) => Promise<Mark | undefined>;
}

/** The records of one batch, one after another. Places are relative to the batch, as `place` takes them. */
export interface Records {
  /** Turns to the next. False if there is none. */
  next(): boolean;
  /** For a record that is just its text: scans it, and returns whether it is JSON. */
  putOnTape?(): boolean;
  /** Throws a Fault if the record is no feature. */
  read(ledger: Ledger): Feature;
  /** The findings for the record, in the order of its text. `plain` is an object that a step made of it. */
  locate(faults: readonly Fault[], plain?: unknown): Finding[];
  /** For the rejects. The line is to be asked for before `locate`. */
  line(): number;
  column?(): number;
  bytes(): Buffer;
  crs(): unknown;
  /** For a batch that starts at a guess: where the records that were not read begin. */
  reach?(): Reach;
}

export function defineInput<const Name extends string, const Specs extends OptionSpecs = Record<never, never>>(
  format: InputFormat<Specs> & { name: Name },
): InputFormat<Specs> & { name: Name } {
  return format;
}
