// Rows for positions that are not in the scanner's table: those read from plain objects, and those that steps make.

import { CLOSE_BRACKET } from '../../json/ascii.js';
import {
  FLATTENED,
  FROM_TEXT,
  FROM_VALUE,
  HAS_EXTRAS,
  ROW_SIZE,
  SWAPPED,
  X_CHANGED,
  Y_CHANGED,
} from '../../json/layout.js';
import { itemsOf, NumberText, type Value } from '../../json/value.js';
import { type RowTable, workspace } from '../../json/workspace.js';

export interface Table extends RowTable {
  /** The positions that rows marked FROM_VALUE were read from. */
  loose?: Value[];
}

/** Where a row's source and flags lie in `ints`, from twice the row's index. */
export const SOURCE = 6;
export const FLAGS = 7;

/** Short paths share a slab, since making a typed array costs more than filling one. */
const SLAB_ROWS = 2048;

let slab: Table | undefined;
let slabUsed = 0;

/** Fills a run of new rows, from first to last. */
export class RowWriter {
  readonly table: Table;
  readonly first: number;
  private next: number;

  constructor(count: number) {
    if (count > SLAB_ROWS / 4) {
      this.table = createTable(count);
      this.first = 0;
    } else {
      if (!slab || slabUsed + count > SLAB_ROWS) [slab, slabUsed] = [createTable(SLAB_ROWS), 0];
      this.table = slab;
      this.first = slabUsed * ROW_SIZE;
      slabUsed += count;
    }
    this.next = this.first;
  }

  /** Adds a position that has no source. */
  add(x: number, y: number, z: number): void {
    const { floats } = this.table;
    floats[this.next] = x;
    floats[this.next + 1] = y;
    floats[this.next + 2] = z;
    this.next += ROW_SIZE;
  }

  addValue(x: number, y: number, z: number, source: Value, hasExtras: boolean): void {
    this.mark(this.keep(source), hasExtras ? FROM_VALUE | HAS_EXTRAS : FROM_VALUE);
    this.add(x, y, z);
  }

  /** Copies a row, with this x and y. A number that comes out the same keeps its text. */
  addCopy(from: Table, row: number, x: number, y: number, flatten = false): void {
    const { floats, ints } = from;
    let flags = ints[2 * row + FLAGS];
    if (!Object.is(x, floats[row])) flags |= X_CHANGED;
    if (!Object.is(y, floats[row + 1])) flags |= Y_CHANGED;
    if (flatten && !Number.isNaN(floats[row + 2])) flags = (flags | FLATTENED) & ~HAS_EXTRAS;
    const source = ints[2 * row + SOURCE];
    this.mark(flags & FROM_VALUE ? this.keep(from.loose?.[source]) : source, flags);
    this.add(x, y, flatten ? Number.NaN : floats[row + 2]);
  }

  addSwapped({ floats, ints, loose }: Table, row: number): void {
    const flags = ints[2 * row + FLAGS];
    const source = ints[2 * row + SOURCE];
    const changed = (flags & X_CHANGED ? Y_CHANGED : 0) | (flags & Y_CHANGED ? X_CHANGED : 0);
    this.mark(
      flags & FROM_VALUE ? this.keep(loose?.[source]) : source,
      ((flags & ~(X_CHANGED | Y_CHANGED)) | changed) ^ SWAPPED,
    );
    this.add(floats[row + 1], floats[row], floats[row + 2]);
  }

  private keep(source: Value): number {
    this.table.loose ??= [];
    return this.table.loose.push(source) - 1;
  }

  private mark(source: number, flags: number): void {
    this.table.ints[2 * this.next + SOURCE] = source;
    this.table.ints[2 * this.next + FLAGS] = flags;
  }
}

function createTable(rows: number): Table {
  const floats = new Float64Array(rows * ROW_SIZE);
  return { floats, ints: new Int32Array(floats.buffer), loose: undefined };
}

/** All the numbers of a row's position, with their text where they have any. */
export function numbersAt(table: Table, row: number): Value[] {
  const { floats, ints, loose } = table;
  const [flags, source] = [ints[2 * row + FLAGS], ints[2 * row + SOURCE]];
  if (!(flags & (FROM_TEXT | FROM_VALUE))) return plainNumbers(table, row);
  const numbers = flags & FROM_TEXT ? textNumbers(source) : (itemsOf(loose?.[source])?.slice() ?? []);
  if (flags & SWAPPED) [numbers[0], numbers[1]] = [numbers[1], numbers[0]];
  if (flags & X_CHANGED) numbers[0] = floats[row];
  if (flags & Y_CHANGED) numbers[1] = floats[row + 1];
  if (flags & FLATTENED) numbers.length = 2;
  return numbers;
}

/** A row's x, y and any altitude. */
export function plainNumbers({ floats }: Table, row: number): number[] {
  const z = floats[row + 2];
  return Number.isNaN(z) ? [floats[row], floats[row + 1]] : [floats[row], floats[row + 1], z];
}

function textNumbers(start: number): Value[] {
  const text = workspace.bytes.toString('latin1', start + 1, findClose(start));
  return text.split(',').map((number) => new NumberText(number.trim()));
}

export function findClose(from: number): number {
  const { bytes } = workspace;
  let at = from;
  while (bytes[at] !== CLOSE_BRACKET) at++;
  return at;
}
