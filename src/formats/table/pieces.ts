// The pieces of a table that is read: a collection around batches of its rows.
import { inputFinding, runWarning } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { formatSize, MOST_LISTED, quote } from '../../base/words.js';
import { BATCH_BYTES, copyOf } from '../../io/buffers.js';
import { newMember, TYPE_MEMBER } from '../../model/collection.js';
import { crsName, UNKNOWN_CRS } from '../../model/feature/crs.js';
import { type Failure, type Members, type Note, START } from '../pieces.js';
import { fixedColumns, type TableOptions } from './columns.js';
import type { TableBatch } from './records.js';

/** A batch of tiny rows would otherwise give an output, or findings, of many times its size. */
const MOST_ROWS = 4000;

export function* openTable(crs: unknown, file: string | null): Generator<Members | Note, Members> {
  const members = crs === undefined ? [TYPE_MEMBER] : [TYPE_MEMBER, newMember('crs', JSON.stringify(crs))];
  const header: Members = { kind: 'header', offset: 0, line: 1, column: 1, pointer: '', members, crs };
  yield header;
  if (crsName(crs) === UNKNOWN_CRS) {
    const message = 'the table does not say which CRS it is in, or not in a form that is read here';
    yield { kind: 'note', finding: runWarning('crs', message, 'Name it with reproject --from-crs.', file) };
  }
  return { ...header, kind: 'footer', members: [] };
}

/** Warns of a name in `--columns` that is nearly one of a table's. Any other may be that of a property that a step makes. */
export function* notesOfMistyped(
  names: readonly string[],
  options: TableOptions,
  file: string | null,
): Generator<Note> {
  const [columns, known] = [fixedColumns(options) ?? new Map(), new Set(names)];
  const others = names.filter((name) => name && !columns.has(name));
  for (const name of [...columns.keys()].filter((name) => !known.has(name)).slice(0, MOST_LISTED)) {
    const [message, hint] = [`--columns names ${quote(name)}, which the table does not have`, didYouMean(name, others)];
    if (hint) yield { kind: 'note', finding: runWarning('unknown-property', message, hint, file) };
  }
}

/** `row` counts from 0. */
export function failureAt(file: string | null, row: number, message: string, hint: string, line = row + 1): Failure {
  return { kind: 'failure', finding: inputFinding(file, 'syntax', message, hint, { feature: row, line }) };
}

export function tooLarge(file: string | null, row: number, limit: number, hint = '', line = row + 1): Failure {
  const { finding } = failureAt(
    file,
    row,
    `a row is over the limit of ${formatSize(limit)}`,
    `${hint}Raise the limit with --max-feature-size.`,
    line,
  );
  return { kind: 'failure', finding: { ...finding, rule: 'limit' } };
}

/** Bytes that have come and are still needed, and the rows among them that have been found. */
export class RowBuffer {
  bytes = Buffer.allocUnsafeSlow(2 * BATCH_BYTES);
  filled = 0;
  /** How many rows have been found in all. */
  rows = 0;
  private bounds: number[] = [];
  private lines: number[] = [];

  constructor(private readonly batchBytes = BATCH_BYTES) {}

  get hasRows(): boolean {
    return this.bounds.length > 0;
  }

  get isFull(): boolean {
    const { bounds } = this;
    return bounds.length >= 2 * MOST_ROWS || bounds[bounds.length - 1] - bounds[0] >= 0.75 * this.batchBytes;
  }

  append(chunk: Uint8Array): void {
    if (this.filled + chunk.length > this.bytes.length) {
      const { bytes } = this;
      this.bytes = Buffer.allocUnsafeSlow(2 * (this.filled + chunk.length));
      bytes.copy(this.bytes, 0, 0, this.filled);
    }
    this.bytes.set(chunk, this.filled);
    this.filled += chunk.length;
  }

  /** Forgets what lies before an index, but for rows that are not yet taken. Returns how far the rest has moved. */
  dropBefore(index: number): number {
    const length = Math.min(index, this.bounds[0] ?? index);
    if (length === 0) return 0;
    this.bytes.copyWithin(0, length, this.filled);
    this.filled -= length;
    this.bounds = this.bounds.map((bound) => bound - length);
    return length;
  }

  addRow(start: number, end: number, line = this.rows + 1): void {
    this.bounds.push(start, end);
    this.lines.push(line);
    this.rows++;
  }

  /** The rows that have been found since the last batch. */
  take(format: string, crs: unknown): TableBatch {
    const { bounds, lines } = this;
    [this.bounds, this.lines] = [[], []];
    return {
      kind: 'batch',
      format,
      origin: { ...START, line: lines[0], feature: this.rows - lines.length, crs },
      bytes: copyOf(this.bytes.subarray(bounds[0], bounds[bounds.length - 1])),
      bounds: new Int32Array(bounds).map((bound) => bound - bounds[0]),
      lines: new Int32Array(lines.map((line) => line - lines[0])),
    };
  }
}
