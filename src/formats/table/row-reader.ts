// Reads the rows of row.ts, once their columns are known, so that a format can turn them into its own bytes.
import { copyOf } from '../../io/buffers.js';
import { INPUT } from '../../json/layout.js';
import { takeOutput } from '../../json/output.js';
import { kernel, workspace } from '../../json/workspace.js';
import type { Converted } from '../output.js';
import { IS_ID, IS_STRING, LONG_LENGTH } from './row.js';
import type { TableColumn } from './schema.js';

/** What is told to the thread that converts rows. A format adds its own. */
export interface Plan {
  columns: readonly TableColumn[];
}

/** Each part of a row is known by its addresses in the workspace, which hold until `done`. */
export class RowReader {
  /** Equal for a null geometry. */
  geometry = 0;
  geometryEnd = 0;
  /** The current cell. */
  column = 0;
  isString = false;
  start = 0;
  end = 0;
  private rowEnd = INPUT;
  private at = INPUT;
  private readonly last: number;
  /** Beyond the rows, strings are put in quotes for columns of JSON. */
  private free: number;
  private readonly byKey: Map<string | undefined, number>;
  /** For each column the one that last followed it, and the address of its name there. They spare most look-ups. */
  private readonly successors: Int32Array;
  private readonly names: Uint32Array;

  constructor(
    private readonly bytes: Uint8Array,
    readonly columns: readonly TableColumn[],
  ) {
    workspace.written = 0;
    workspace.load(bytes);
    this.free = this.last = INPUT + bytes.length;
    this.byKey = new Map(columns.map(({ key }, column) => [key, column]));
    this.successors = new Int32Array(columns.length + 1);
    this.names = new Uint32Array(columns.length);
  }

  nextRow(): boolean {
    const { rowEnd: start } = this;
    if (start === this.last) return false;
    this.rowEnd = start + 4 + workspace.view.getUint32(start, true);
    this.geometry = start + 8;
    this.at = this.geometryEnd = this.geometry + workspace.view.getUint32(start + 4, true);
    this.column = this.columns.length;
    return true;
  }

  /** The row's cells come in the order of its properties. */
  nextCell(): boolean {
    if (this.at === this.rowEnd) return false;
    const cell = this.at++;
    const flags = workspace.bytes[cell];
    this.readCounted();
    this.column = this.columnOf(cell, flags & IS_ID);
    this.readCounted();
    this.isString = (flags & IS_STRING) !== 0;
    if (this.isString && this.columns[this.column].type === 'json') this.quote();
    return true;
  }

  /** What has been written, in the buffer that the rows came in if that has room. */
  done<Notes>(notes: Notes, bytes: Uint8Array = takeOutput(0)): Converted<Notes> {
    return { bytes: copyOf(bytes, this.bytes), notes };
  }

  private readCounted(): void {
    const length = workspace.bytes[this.at];
    this.start = this.at + (length === LONG_LENGTH ? 5 : 1);
    this.at = this.end = this.start + (length === LONG_LENGTH ? workspace.view.getUint32(this.at + 1, true) : length);
  }

  private columnOf(cell: number, idFlag: number): number {
    const { bytes } = workspace;
    const likely = this.successors[this.column];
    const known = this.names[likely];
    let at = cell + 1;
    if (known && (bytes[known] & IS_ID) === idFlag)
      while (at < this.end && bytes[at] === bytes[known + at - cell]) at++;
    if (at === this.end) return likely;
    const column = this.byKey.get(idFlag ? undefined : bytes.toString('utf8', this.start, this.end)) as number;
    this.successors[this.column] = column;
    this.names[column] = cell;
    return column;
  }

  private quote(): void {
    const json = JSON.stringify(workspace.bytes.toString('utf8', this.start, this.end));
    this.start = this.free;
    this.end = this.free += Buffer.byteLength(json);
    workspace.roomFor(this.free - INPUT).write(json, this.start - INPUT);
    this.isString = false;
  }
}

/** A cell of an integer column. It is a bigint only if it may not be safe as a number. */
export function integerAt(start: number, end: number): number | bigint {
  return end - start <= 15 ? doubleAt(start, end) : BigInt(workspace.bytes.toString('latin1', start, end));
}

/** The kernel reads on for as long as the text looks like a number, so a byte that does not is put after it. */
export function doubleAt(start: number, end: number): number {
  const { bytes } = workspace;
  const next = bytes[end];
  bytes[end] = 0;
  const value = kernel.numberAt(start);
  bytes[end] = next;
  return value;
}

/** One row's cells by column, for formats that write them in that order. A start of 0 is a null. */
export class Spread {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  readonly areStrings: Uint8Array;

  constructor(private readonly rows: RowReader) {
    const { length } = rows.columns;
    [this.starts, this.ends, this.areStrings] = [
      new Uint32Array(length),
      new Uint32Array(length),
      new Uint8Array(length),
    ];
  }

  nextRow(): boolean {
    const { rows, starts, ends, areStrings } = this;
    if (!rows.nextRow()) return false;
    for (let column = 0; column < starts.length; column++) starts[column] = 0;
    while (rows.nextCell()) {
      starts[rows.column] = rows.start;
      ends[rows.column] = rows.end;
      areStrings[rows.column] = Number(rows.isString);
    }
    return true;
  }
}
