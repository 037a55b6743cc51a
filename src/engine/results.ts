// What goes to a thread with a batch, and what comes back. Both are plain data.

import { type Finding, findingJson } from '../base/errors.js';
import type { Batch, Origin, Piece, Reach } from '../formats/pieces.js';
import { place } from '../formats/pieces.js';
import type { Spool } from '../io/spool.js';
import type { Counts, InputFile, Ledger } from '../model/feature/ledger.js';
import type { Extent } from '../model/geometry/extent.js';
import type { OptionSpecs, Options } from '../steps/options.js';
import type { Source } from './stages/held.js';

/** How to treat the records of a batch. */
export interface Orders {
  /** The input's path, if it is a file. */
  path: string | undefined;
  /** What findings call it. */
  file: string | null;
  /** The index of the step whose gate the batch has passed. Undefined for the start of the chain. */
  step: number | undefined;
  /** Whether the batch's origin is true, so that the thread can print its findings and rejects. */
  isPlaced: boolean;
  isColoured: boolean;
  /** The name of the output's format, and its options. Undefined if the features are to be held at a stage. */
  format: string | undefined;
  options: Options<OptionSpecs>;
  /** Whether a bad record is set aside. If not, it ends the batch. */
  skips: boolean;
  keepsRejectText: boolean;
  /** The CRS that an option says the input is in. */
  givenCrs: string | undefined;
  /** How many warnings of each rule are wanted in full. */
  warningSample: number;
  /** Rules of which no more are. */
  heard?: readonly string[];
  /** How many errors are wanted in full, other than in the rejects. */
  errorSample: number;
  /** Whether the writer needs to know where each feature ends. */
  isSplit: boolean;
  splitBy: string | undefined;
  /** How many more features may be written. */
  limit: number;
  tempDir: string;
}

/** Work for an output's `convert`. */
export interface Conversion {
  format: string;
  bytes: Uint8Array;
  plan: unknown;
}

/** Features as the output encoded them. */
export interface Encoded {
  bytes: Uint8Array;
  /** For a split output, one for each feature. */
  cuts?: Cut[];
}

export interface Cut {
  /** Where the feature ends in `bytes`. */
  end: number;
  /** The value that it is split by, as JSON. */
  key: string;
  /** The output's total of this feature alone. */
  total: unknown;
}

/** A small record may give a huge output, as when each of its points gets a copy of a long property. That waits in a spool. */
export interface Overflow {
  spool: Spool;
  blocks: { start: number; length: number; cuts: Cut[] | undefined }[];
}

export interface Counted {
  read: number;
  written: number;
  rejected: number;
  dropped: number;
  warnings: Counts;
  changes: Counts;
  /** Undefined in resume state of version 1. */
  sought?: Ledger['sought'];
}

/** A line of the rejects, but for its places. */
export interface Reject {
  line: number;
  errors: Finding[];
  /** The members before its findings and after them, as JSON that starts with a comma. */
  before: string;
  after: string;
}

export function rejectLine({ line, errors, before, after }: Reject, origin: Origin, file: string | null): string {
  const placed = errors.map((error) => place(error, origin, file));
  const start = `{"file":${JSON.stringify(placed[0].file)},"feature":${placed[0].feature},"line":${origin.line + line}`;
  return `${start}${before},"findings":[${placed.map(findingJson).join()}]${after}}\n`;
}

/** The places in it are relative to its batch, since a thread may not know where that lies. */
export interface Outcome extends Encoded {
  counts: Counted;
  /** What the output adds up. */
  total?: unknown;
  /** In the order of the text. */
  findings: Finding[];
  /** Bytes are lines that are whole already. They may share their buffer with the features. */
  rejects: (Reject | Uint8Array)[];
  /** Whether any record was a feature, flawed or not. */
  hasFeatures: boolean;
  /** About the first record that was some other kind of data. */
  foreign?: Finding;
  /** The extent of the features that `validate` saw. */
  validated?: Extent;
  linked?: InputFile['linked'];
  reach?: Reach;
  /** Features that come before those in `bytes`. */
  overflow?: Overflow;
  /** Those of features that are held at a stage. */
  sources?: Source[];
  /** The number of the last held feature that was wanted, if it reached a limit. */
  stoppedAt?: number;
}

export function blankOutcome(): Outcome {
  const counts = { read: 0, written: 0, rejected: 0, dropped: 0, warnings: {}, changes: {} };
  return { bytes: new Uint8Array(0), counts, findings: [], rejects: [], hasFeatures: false };
}

/** For findings and rejects of one batch that came from several passes over it. None may be a whole line yet. */
export function inOrderOfFeatures({ findings, rejects }: Pick<Outcome, 'findings' | 'rejects'>): void {
  findings.sort((a, b) => (a.feature ?? 0) - (b.feature ?? 0));
  (rejects as Reject[]).sort((a, b) => (a.errors[0].feature ?? 0) - (b.errors[0].feature ?? 0));
}

export interface Processed {
  kind: 'outcome';
  outcome: Outcome;
  /** Where its batch lies. Undefined if its places are true already. */
  origin: Origin | undefined;
  /** A stage has kept its features back until after the end of their input. */
  isLate?: boolean;
}

/** What an output is made of, in the order of the input. */
export type Result = Exclude<Piece, Batch> | Processed;

export type Take = (result: Result) => void | Promise<void>;
