// Reads Parquet row by row into batches. Their threads turn the WKB into GeoJSON.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, runWarning } from '../../base/errors.js';
import { BATCH_BYTES } from '../../io/buffers.js';
import { Unreadable } from '../../io/chunks.js';
import type { Seekable } from '../../io/seekable.js';
import { leaveU32, patchU32, putBytes } from '../../json/binary.js';
import { takeOutput } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import type { OpenInput, ReadRequest } from '../input.js';
import type { Piece } from '../pieces.js';
import type { RowsBatch } from '../rows/records.js';
import { chooseFields } from '../table/fields.js';
import { failureAt, openTable, RowBuffer, tooLarge } from '../table/pieces.js';
import { ColumnReader } from './column.js';
import { DAMAGED_HINT, type Footer, readFooter } from './footer.js';
import { type Field, fieldsOf, JsonWriters, type Write } from './nesting.js';

type Request = ReadRequest & { options: { geometryField?: string; nanToNull?: boolean } };

const TOO_LARGE = Symbol('too large');

export async function* readParquet(input: OpenInput, request: Request): AsyncGenerator<Piece> {
  const { file } = input;
  const { options, maxFeatureSize, batchBytes } = request;
  const disk = await input.seek();
  const footer = readFooter(disk, options.geometryField);
  const { geometry, columns, metadata } = footer;
  // Plain Parquet is read as flat rows are.
  const fields =
    geometry || request.keyField
      ? []
      : yield* chooseFields(
          columns.map(({ element }) => element.name),
          options.geometryField,
          file,
          1,
        );
  if (!fields) return;
  const end = yield* openTable(geometry?.crs, file);
  if (geometry?.isSpherical) {
    const message = "the table's edges are arcs on the sphere, but they are read as GeoJSON's, which are straight";
    yield { kind: 'note', finding: runWarning('spherical-edges', message, 'Long ones should be divided first.', file) };
  }
  const buffer = new RowBuffer(batchBytes);
  function* flush(): Generator<Piece> {
    if (!buffer.hasRows) return;
    const batch = buffer.take('parquet', geometry?.crs);
    yield geometry ? batch : ({ ...batch, format: 'rows', fields, types: undefined } as RowsBatch);
  }
  const rows = new Rows(disk, footer, request);
  for (let hasMore = true; hasMore; ) {
    try {
      hasMore = rows.fill(buffer);
    } catch (error) {
      if (error instanceof Unreadable || (error as Error).name === 'IOError') throw error;
      yield* flush();
      return yield error === TOO_LARGE
        ? tooLarge(file, buffer.rows, maxFeatureSize)
        : failureAt(file, buffer.rows, `the Parquet is damaged (${messageOf(error)})`, DAMAGED_HINT);
    }
    disk.skipTo(hasMore ? Math.floor((disk.size * buffer.rows) / Number(metadata.num_rows)) : disk.size);
    yield* flush();
    await nextTurn();
  }
  yield end;
}

class Rows {
  private readonly leaves: Field[] = [];
  private isRead: boolean[] = [];
  private write: Write | undefined;
  private readers: ColumnReader[] = [];
  private group = 0;
  private rowsLeft = 0;
  /** Where the current row starts in the output. */
  private start = 0;

  constructor(
    private readonly disk: Seekable,
    private readonly footer: Footer,
    private readonly request: Request,
  ) {}

  /** Fills a buffer with a batch of rows, or with those before a fault. Returns whether there may be more. */
  fill(buffer: RowBuffer): boolean {
    const { batchBytes = BATCH_BYTES } = this.request;
    this.write ??= this.rowWriter();
    buffer.dropBefore(buffer.filled);
    workspace.written = this.start = 0;
    try {
      while (!buffer.isFull && this.start < batchBytes) {
        if (!this.nextRow()) return false;
        this.write(this.readers);
        this.checkSize();
        buffer.addRow(this.start, workspace.written);
        this.start = workspace.written;
      }
      return true;
    } finally {
      buffer.append(takeOutput(0));
    }
  }

  private nextRow(): boolean {
    const groups = this.footer.metadata.row_groups;
    while (this.rowsLeft <= 0) {
      if (this.readers.some((reader) => reader?.definition >= 0)) throw new Error('a column has too many values');
      if (this.group === groups.length) return false;
      const { columns, num_rows: rows } = groups[this.group++];
      this.rowsLeft = Number(rows);
      this.readers = this.leaves.map(
        (leaf, i) => (rows && this.isRead[i] && new ColumnReader(this.disk, columns[i], leaf)) as ColumnReader,
      );
    }
    this.rowsLeft--;
    return true;
  }

  private rowWriter(): Write {
    const { columns, geometry } = this.footer;
    const fields = fieldsOf(columns, this.leaves).filter(({ element }) => element.name !== geometry?.covering);
    const wkb = fields.find(({ element }) => element.name === geometry?.name);
    const writers = new JsonWriters(this.request.options.nanToNull, () => this.checkSize());
    const writeProperties = writers.object(fields.filter((field) => field !== wkb));
    this.isRead = this.leaves.map(() => false);
    for (const { first, end } of fields) this.isRead.fill(true, first, end);
    if (!wkb) return writeProperties;
    return (readers) => {
      const length = leaveU32();
      writeProperties(readers);
      patchU32(length);
      const bytes = readers[wkb.first].take() as Uint8Array | undefined;
      if (bytes) putBytes(bytes);
    };
  }

  private checkSize(): void {
    if (workspace.written - this.start > this.request.maxFeatureSize) throw TOO_LARGE;
  }
}
