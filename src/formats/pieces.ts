// What reading an input yields. But for `settle` and `locate` it is plain data, which can go to another thread or to disk.

import type { Finding } from '../base/errors.js';
import type { LineColumn } from '../json/locate.js';
import type { Member } from '../model/collection.js';
import { crsName } from '../model/feature/crs.js';

/** A point between two records, with all that is needed to read on from there. */
export interface Origin extends LineColumn {
  /** In bytes of UTF-8. */
  offset: number;
  /** How far the lines that start records are indented. */
  indent: number;
  /** The number of the next feature in its input. */
  feature: number;
  /** The index in a top-level array, or -1 outside one. */
  item: number;
  /** The index in a collection's `features`, or -1 outside one. */
  index: number;
  /** The collection's `crs`. */
  crs: unknown;
  /** The pointer of the value that is read, which is empty unless `--path` picked it. */
  root: string;
}

export const START: Origin = {
  offset: 0,
  line: 1,
  column: 1,
  indent: 0,
  feature: 0,
  item: -1,
  index: -1,
  crs: undefined,
  root: '',
};

/** For findings and rejects whose places and files are true already. */
export const PLACED: Origin = { ...START, offset: -1, line: 0 };

/** A place to read on from, with the header of the collection that it is in. */
export interface Mark {
  kind: 'mark';
  origin: Origin;
  header: Members | undefined;
}

/** The way from one point in a list to a later one. The column counts from the first point if no line ends between. */
export type Reach = Pick<Origin, 'offset' | 'line' | 'column' | 'feature'>;

/** Whole records that follow one another in the same list. A format adds what its `records` needs. */
export interface Batch {
  kind: 'batch';
  /** The name of the input format that can read it. */
  format: string;
  origin: Origin;
  /** A borrowed buffer as long as the records are. It goes to the thread, and comes back with their output. */
  bytes: Uint8Array;
  /**
   * For a batch whose origin is a guess, or is relative to one. It is called in the order of the input once the batch
   * is processed, and gives the true origin, or undefined if the guess was wrong and the outcome is to be thrown away.
   * `places` is how many findings and rejects in the outcome are waiting for that.
   */
  settle?(reach: Reach | undefined, places: number): Origin | undefined | Promise<Origin | undefined>;
}

/** A collection's members before its features, or after them. The place is that of the collection. */
export interface Members extends LineColumn {
  kind: 'header' | 'footer';
  offset: number;
  pointer: string;
  members: Member[];
  /** The collection's `crs`, as far as it was known when the features were read. */
  crs: unknown;
  /** Its `features` is null. */
  wasNull?: boolean;
  /** The features were not read to their end, and these are only the members that were looked for. */
  isPartial?: boolean;
  /** Gives these members with their lines and columns, if those have not been counted. */
  locate?(): Promise<Members>;
}

/** A top-level array begins. */
export interface ArrayStart {
  kind: 'array';
  offset: number;
}

/** The input cannot be read any further. */
export interface Failure {
  kind: 'failure';
  finding: Finding;
}

/** A warning about the reading itself. */
export interface Note {
  kind: 'note';
  finding: Finding;
}

/** The start or end of one input, or of something that it contains. */
export interface InputEdge {
  kind: 'start' | 'end';
  file: string | null;
  path: string | undefined;
}

export type Piece = Batch | Members | ArrayStart | Failure | Note | InputEdge | Mark;

/** The origin that lies so far after another. */
export function follow(origin: Origin, { offset, line, column, feature }: Reach): Origin {
  // A stage calls this for every feature, and a spread would take most of its time.
  const { index, item, indent, crs, root } = origin;
  return {
    indent,
    crs,
    root,
    offset,
    line: origin.line + line,
    column: line ? column : origin.column + column,
    feature: origin.feature + feature,
    index: index < 0 ? index : index + feature,
    item: index < 0 && item >= 0 ? item + feature : item,
  };
}

/** An origin that was counted from a guess, once the guess is known to lie at `base`. All three are in one list. */
export function rebase(origin: Origin, guess: Origin, base: Origin): Origin {
  const line = origin.line - guess.line;
  const column = line ? origin.column : origin.column - guess.column;
  const reach = { offset: origin.offset, line, column, feature: origin.feature - guess.feature };
  return { ...follow(base, reach), indent: origin.indent };
}

/** Whether two origins lie in the same kind of list, under the same `crs`. */
export function isInSameList(a: Origin, b: Origin): boolean {
  return a.index < 0 === b.index < 0 && a.item < 0 === b.item < 0 && crsName(a.crs) === crsName(b.crs);
}

/** A finding at its true place, from its place in a batch: lines and features count from 0, the pointer from its record. */
export function place(finding: Finding, origin: Origin, file: string | null): Finding {
  if (origin.offset === PLACED.offset) return finding;
  const [feature, line, column] = [finding.feature ?? 0, finding.line ?? 0, finding.column ?? 0];
  return {
    ...finding,
    file,
    feature: origin.feature + feature,
    pointer: origin.root + pointerAfter(origin, feature) + finding.pointer,
    line: origin.line + line,
    column: line ? column : origin.column + column,
  };
}

/** The pointer of the record that lies `ahead` records after an origin. */
export function pointerAfter({ item, index }: Pick<Origin, 'item' | 'index'>, ahead = 0): string {
  if (index < 0) return item < 0 ? '' : `/${item + ahead}`;
  return `${item < 0 ? '' : `/${item}`}/features/${index + ahead}`;
}
