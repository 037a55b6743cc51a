// A path is a view of rows (see json/layout.ts) that never changes. Every new order of positions comes from
// `Path.join`, which records where each came from. That record is what lets a feature carry its per-position arrays.

import type { Place } from '../../json/held.js';
import {
  FROM_TEXT,
  FROM_VALUE,
  HAS_ALTITUDE,
  HAS_EXTRAS,
  ROW_SIZE,
  TRAITS,
  X_CHANGED,
  Y_CHANGED,
} from '../../json/layout.js';
import { numberOf, placeOf, Span, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import { FLAGS, numbersAt, RowWriter, SOURCE, type Table } from './rows.js';

export type Role = 'points' | 'line' | 'exterior' | 'hole';

/** @internal Positions for a new path: `count` of them from `start` in another path, forwards or backwards. */
export interface Run {
  /** Undefined for one position that comes from nowhere. */
  from: Path | undefined;
  /** A fraction stands for one new position, that far along the edge. */
  start: number;
  count: number;
  step: 1 | -1;
  /** For a run of one: where it goes, if that is not where it is. Only a position from nowhere takes its altitude from here. */
  to?: readonly [x: number, y: number, z?: number];
}

/**
 * One list of positions: a line, a ring, the points of a MultiPoint, or the single position of a Point.
 * A path never changes. Its methods give new paths, which `feature.editPaths` puts in its place.
 *
 * @example
 * feature.editPaths((path: Path) => (path.role === 'line' ? path.reversed() : path));
 */
export class Path {
  /** @internal The path whose order of positions this one shares: itself, unless only its numbers changed. */
  order: Path = this;
  /** Where the positions came from. For a view of another path it is just that path, as there may be millions. */
  private lineage: readonly Run[] | Path | undefined = undefined;

  /** @internal */
  constructor(
    readonly role: Role,
    /** The number of positions. */
    readonly length: number,
    /** @internal */
    readonly table: Table,
    /** @internal The index of the first row in `table.floats`. */
    readonly first: number,
    /** @internal From one row to the next. Negative if the path runs backwards through its table. */
    readonly stride: number,
    /** @internal The array that this path, or the one that it was made from, was read from; or its node on the tape. */
    readonly origin: Value,
  ) {}

  /**
   * @internal A path over rows that the scanner filled. Such paths last only as long as their record, so they are
   * used again: a coastline has 100,000 rings, and collecting them would take longer than reading them.
   */
  static scanned(role: Role, length: number, first: number, stride: number, origin: Value): Path {
    if (stockUsed === stock.length) stock.push(new Path(role, length, workspace.rows, first, stride, origin));
    const path: { -readonly [Field in keyof Path]: Path[Field] } = stock[stockUsed];
    path.role = role;
    path.length = length;
    path.first = first;
    path.stride = stride;
    path.origin = origin;
    stock[stockUsed].lineage = undefined;
    return stock[stockUsed++];
  }

  /** @internal The one operation that reverses, removes, inserts and splits. */
  static join(role: Role, runs: readonly Run[]): Path {
    const { from, start, count, step, to } = runs[0] ?? NO_RUN;
    if (runs.length === 1 && from && !to && Number.isInteger(start)) return from.view(role, start, count, step);
    const length = runs.reduce((sum, run) => sum + run.count, 0);
    const rows = new RowWriter(length);
    for (const run of runs) writeRun(rows, run);
    const path = new Path(role, length, rows.table, rows.first, ROW_SIZE, from?.origin);
    path.lineage = runs;
    return path;
  }

  /** @internal Where the positions came from. Undefined for a path that was read. */
  get runs(): readonly Run[] | undefined {
    const { lineage: from } = this;
    if (!(from instanceof Path)) return from;
    return [
      {
        from,
        start: (this.first - from.first) / from.stride,
        count: this.length,
        step: this.stride === from.stride ? 1 : -1,
      },
    ];
  }

  /** @internal */
  get source(): Value {
    return typeof this.origin === 'number' ? new Span(this.origin) : this.origin;
  }

  get isRing(): boolean {
    return this.role === 'exterior' || this.role === 'hole';
  }

  x(index: number): number {
    return this.table.floats[this.first + index * this.stride];
  }

  y(index: number): number {
    return this.table.floats[this.first + index * this.stride + 1];
  }

  /** The altitude, or NaN if the position has none. */
  z(index: number): number {
    return this.table.floats[this.first + index * this.stride + 2];
  }

  reversed(): Path {
    return this.view(this.role, this.length - 1, this.length, -1);
  }

  /** The positions at these indices. */
  pick(indices: Iterable<number>): Path {
    const runs: Run[] = [];
    let last: Run | undefined;
    for (const index of indices) {
      if (!(Number.isInteger(index) && index >= 0 && index < this.length))
        throw new RangeError(`no position ${index} in a path of ${this.length}`);
      if (last && last.start + last.count === index) last.count++;
      else {
        last = this.run(index, index + 1);
        runs.push(last);
      }
    }
    return this.with(runs);
  }

  /** The same positions at new places: `move` gives the new x and y. Altitudes stay. */
  moved(move: (x: number, y: number) => readonly number[]): Path {
    const rows = new RowWriter(this.length);
    let hasMoved = false;
    for (let i = 0; i < this.length; i++) {
      const to = move(this.x(i), this.y(i));
      hasMoved ||= !Object.is(to[0], this.x(i)) || !Object.is(to[1], this.y(i));
      if (!Number.isFinite(to[0]) || !Number.isFinite(to[1]))
        throw new RangeError(`cannot move a position to ${to[0]}, ${to[1]}`);
      rows.addCopy(this.table, this.rowOf(i), to[0], to[1]);
    }
    return hasMoved ? this.inSameOrder(rows) : this;
  }

  /** @internal The same positions, but where `isWanted` their x and y are printed anew and not copied. */
  reprinted(isWanted: (index: number) => boolean): Path {
    let first = 0;
    while (first < this.length && !isWanted(first)) first++;
    if (first === this.length) return this;
    const rows = new RowWriter(this.length);
    for (let i = 0; i < this.length; i++) {
      rows.addCopy(this.table, this.rowOf(i), this.x(i), this.y(i));
      if (i >= first && isWanted(i)) rows.table.ints[2 * (rows.first + i * ROW_SIZE) + FLAGS] |= X_CHANGED | Y_CHANGED;
    }
    return this.inSameOrder(rows);
  }

  /** @internal The same positions, cut to two numbers. */
  flattened(): Path {
    if (!this.hasAltitude()) return this;
    const rows = new RowWriter(this.length);
    for (let i = 0; i < this.length; i++) rows.addCopy(this.table, this.rowOf(i), this.x(i), this.y(i), true);
    return this.inSameOrder(rows);
  }

  /** @internal The same positions, with x for y. */
  swapped(): Path {
    const rows = new RowWriter(this.length);
    for (let i = 0; i < this.length; i++) rows.addSwapped(this.table, this.rowOf(i));
    return this.inSameOrder(rows);
  }

  /** @internal Whether any position has a third number. */
  hasAltitude(): boolean {
    if (this.table === workspace.rows && !(workspace.state[TRAITS] & HAS_ALTITUDE)) return false;
    for (let i = 0; i < this.length; i++) if (!Number.isNaN(this.z(i))) return true;
    return false;
  }

  /** @internal Whether a position has a fourth number. */
  hasExtras(index: number): boolean {
    return (this.table.ints[2 * this.rowOf(index) + FLAGS] & HAS_EXTRAS) !== 0;
  }

  /** @internal The positions from `start` up to `end`, for `with` or `join`. */
  run(start: number, end: number): Run {
    return { from: this, start, count: end - start, step: 1 };
  }

  /** @internal One position, at an index that may be a fraction. */
  vertex(index: number, to?: Run['to']): Run {
    return { from: this, start: index, count: 1, step: 1, to };
  }

  /** @internal A path of these runs in this one's role; this very path if they are all of it. */
  with(runs: readonly Run[]): Path {
    const { from, start, count, to } = runs[0] ?? NO_RUN;
    const isAll = runs.length === 1 && from === this && start === 0 && count === this.length && !to;
    return isAll ? this : Path.join(this.role, runs);
  }

  /** @internal */
  isReverseOf(other: Path): boolean {
    return this.lineage === other && this.length === other.length;
  }

  /** @internal Whether this path is exactly as it was read. */
  get isIntact(): boolean {
    return this.order === this && this.lineage === undefined;
  }

  /** @internal */
  rowOf(index: number): number {
    return this.first + index * this.stride;
  }

  /** @internal The place of one position in the source, or of the whole path. */
  place(index?: number): Place {
    if (index === undefined) return placeOf(this.source);
    const at = 2 * this.rowOf(index);
    const { ints, loose } = this.table;
    if (ints[at + FLAGS] & FROM_TEXT) return ints[at + SOURCE];
    return placeOf(ints[at + FLAGS] & FROM_VALUE ? loose?.[ints[at + SOURCE]] : this.source);
  }

  /** What `join` gives for one run: the same rows, without a copy. */
  private view(role: Role, start: number, count: number, step: number): Path {
    const { table, origin } = this;
    const first = this.rowOf(start);
    const stride = this.stride * step;
    const path =
      table === workspace.rows
        ? Path.scanned(role, count, first, stride, origin)
        : new Path(role, count, table, first, stride, origin);
    path.lineage = this;
    return path;
  }

  private inSameOrder(rows: RowWriter): Path {
    const path = new Path(this.role, this.length, rows.table, rows.first, ROW_SIZE, this.origin);
    path.order = this.order;
    return path;
  }
}

const stock: Path[] = [];
let stockUsed = 0;

/** @internal Called before a record is read. The paths of the one before are then no longer valid. */
export function releasePaths(): void {
  stockUsed = 0;
}

const NO_RUN: Run = { from: undefined, start: 0, count: 0, step: 1 };

function writeRun(rows: RowWriter, { from, start, count, step, to }: Run): void {
  if (from && Number.isInteger(start)) {
    for (let i = 0, at = start; i < count; i++, at += step) {
      rows.addCopy(from.table, from.rowOf(at), to ? to[0] : from.x(at), to ? to[1] : from.y(at));
    }
  } else if (from) {
    const [a, b, share] = [Math.floor(start), Math.ceil(start), start % 1];
    const [x, y] = to ?? [between(from.x(a), from.x(b), share), between(from.y(a), from.y(b), share)];
    const z = between(from.z(a), from.z(b), share);
    if (!from.hasExtras(a) || !from.hasExtras(b)) return rows.add(x, y, z);
    const [before, after] = [a, b].map((index) => numbersAt(from.table, from.rowOf(index)).slice(3).map(numberOf));
    const extras = before.slice(0, after.length).map((number, i) => between(number, after[i], share));
    rows.addValue(x, y, z, [x, y, z, ...extras], true);
  } else if (to) rows.add(to[0], to[1], to[2] ?? Number.NaN);
}

/** @internal Linear interpolation, without the last digits' noise: halfway from 0.1 to 0.2 is 0.15. */
export function between(a: number, b: number, share: number): number {
  return a === b ? a : Number((a + (b - a) * share).toPrecision(15));
}
