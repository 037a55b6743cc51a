// What reading an input yields. It is all plain data, so it can go to another thread or to disk.

import type { Finding } from '../base/errors.js';
import type { LineColumn } from '../json/locate.js';
import type { Member } from '../model/collection.js';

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
};

/** Whole records that follow one another in the same list. */
export interface Batch {
  kind: 'batch';
  origin: Origin;
  bytes: Uint8Array;
  /** The start and end in `bytes` of each record. */
  bounds: Int32Array;
  /** The records before this one belong to another shard. */
  first: number;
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

export type Piece = Batch | Members | ArrayStart | Failure;

/** The pointer of the record that lies `ahead` records after an origin. */
export function pointerAfter({ item, index }: Pick<Origin, 'item' | 'index'>, ahead = 0): string {
  if (index < 0) return item < 0 ? '' : `/${item + ahead}`;
  return `${item < 0 ? '' : `/${item}`}/features/${index + ahead}`;
}
