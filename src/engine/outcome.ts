// What goes to a thread with a batch, and what comes back. Both are plain data.

import type { ReportStyle } from '../base/colour.js';
import type { Finding } from '../base/errors.js';
import type { Encoded } from '../formats/geojson/document.js';
import type { Label } from '../formats/geojson/records.js';
import type { Survey } from '../formats/info.js';
import type { Batch, Piece } from '../formats/pieces.js';
import type { Ending } from '../formats/registry.js';
import type { Counts, InputFile, Ledger } from '../model/feature/ledger.js';
import type { Extent } from '../model/geometry/extent.js';
import type { Overflow } from './overflow.js';

/** How to treat the records of a batch. */
export interface Orders extends Label {
  /** The input's path, if it is a file. */
  path: string | undefined;
  ending: Ending;
  geometryField: string;
  /** For `check`. */
  reportStyle: ReportStyle;
  /** Whether a bad record is set aside. If not, it ends the batch. */
  skips: boolean;
  keepsRejectText: boolean;
  /** The CRS that an option says the input is in. */
  givenCrs: string | undefined;
  /** How many warnings of each rule are wanted in full. */
  warningSample: number;
  /** How many errors are wanted in full, other than in the rejects. */
  errorSample: number;
  /** Whether the writer needs to know where each feature ends. */
  isSplit: boolean;
  splitBy: string | undefined;
  /** How many more features may be written. */
  limit: number;
}

export interface Outcome extends Encoded {
  kind: 'outcome';
  read: number;
  written: number;
  rejected: number;
  dropped: number;
  /** Whether any record was GeoJSON, flawed or not. */
  hasGeoJSON: boolean;
  /** About the first record that was some other kind of data. */
  foreign: Finding | undefined;
  warnings: Counts;
  changes: Counts;
  /** In the order of the text. For `check` they are in `bytes` instead. */
  findings: Finding[];
  /** Where in `bytes` the features end, and the lines for the rejects file start. */
  rejectsAt: number;
  /** Of what was written, if that is a collection. */
  extent: Extent | undefined;
  validated: Extent | undefined;
  survey: Survey | undefined;
  /** These two are missing in the shards of version 1. */
  sought?: Ledger['sought'];
  linked?: InputFile['linked'];
  /** Features that come before those in `bytes`. */
  overflow?: Overflow;
}

/** The start or end of one input. */
export interface InputEdge {
  kind: 'start' | 'end';
  file: string | null;
  path: string | undefined;
}

/** A warning about the reading itself. */
export interface Note {
  kind: 'note';
  finding: Finding;
}

export type Work = Piece | InputEdge | Note;
export type Result = Exclude<Work, Batch> | Outcome;
