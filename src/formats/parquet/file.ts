// Gathers pages into row groups, and ends the file with its footer.
import type { ColumnChunk, RowGroup, SchemaElement, Statistics } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { borrow, recycle } from '../../io/buffers.js';
import type { Converted } from '../output.js';
import type { ColumnType } from '../table/columns.js';
import type { Plan } from '../table/row-reader.js';
import type { Naming, Schema } from '../table/schema.js';
import type { Facts, TableFile, TableSink } from '../table/writer.js';
import { geoMetadata, SIDES } from './geo.js';
import type { Bound, Page, Pages } from './pages.js';

export { convert } from './pages.js';

const MAGIC = Buffer.from('PAR1');
const GROUP_ROWS = 100_000;
const GROUP_BYTES = 128e6;
const LONGEST_STATISTIC = 64;
const WRITE_BYTES = 2 ** 20;

const ELEMENTS: Record<ColumnType, Omit<SchemaElement, 'name'>> = {
  boolean: { type: 'BOOLEAN' },
  integer: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  json: { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  timestamp: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  },
};

/** A column that holds values, and its pages in the open row group. */
interface Leaf {
  path: string[];
  element: SchemaElement;
  pages: Uint8Array[];
  sum: Page;
}

export function openFile(sink: TableSink): TableFile {
  return new ParquetFile(sink);
}

class ParquetFile implements TableFile {
  readonly naming: Naming = { added: ['bbox'] };
  readonly streams = true;
  private own: string[] = [];
  private schema: SchemaElement[] = [];
  private leaves: Leaf[] = [];
  private readonly groups: RowGroup[] = [];
  private rows = 0;
  private rawBytes = 0;
  private offset = MAGIC.length;
  /** The open row group lies in these, which are used again for the next. */
  private readonly slabs: Uint8Array[] = [];
  private slab = 0;
  private slabUsed = 0;

  constructor(private readonly sink: TableSink) {}

  greet(): void | Promise<void> {
    return this.sink.write(MAGIC);
  }

  async begin({ columns, own }: Schema): Promise<Plan> {
    const [geometry, box] = own;
    const optional = [
      ...columns.map(({ name, type }) => ({ name, ...ELEMENTS[type] })),
      { name: geometry, type: 'BYTE_ARRAY' } as const,
      { name: box, num_children: SIDES.length },
    ].map((element): SchemaElement => ({ ...element, repetition_type: 'OPTIONAL' }));
    const sides = SIDES.map((name): SchemaElement => ({ name, type: 'DOUBLE', repetition_type: 'REQUIRED' }));
    const leafOf = (element: SchemaElement, ...outer: string[]): Leaf => {
      return { path: [...outer, element.name], element, pages: [], sum: emptySum() };
    };
    this.own = own;
    this.schema = [{ name: 'schema', num_children: optional.length }, ...optional, ...sides];
    this.leaves = [...optional.slice(0, -1).map((one) => leafOf(one)), ...sides.map((side) => leafOf(side, box))];
    return { columns };
  }

  async add({ bytes, notes: { rows, pages } }: Converted<Pages>): Promise<void> {
    let start = 0;
    for (const [i, page] of pages.entries()) {
      this.keep(bytes.subarray(start, start + page.length), this.leaves[i].pages);
      addPage(this.leaves[i].sum, page);
      start += page.length;
      this.rawBytes += page.rawLength;
    }
    this.rows += rows;
    if (this.rows >= GROUP_ROWS || this.rawBytes >= GROUP_BYTES) await this.closeGroup();
  }

  async end(facts: Facts): Promise<void> {
    if (this.rows) await this.closeGroup();
    const footer = new ByteWriter();
    const metadata = {
      version: 1,
      schema: this.schema,
      num_rows: BigInt(facts.survey.rows),
      row_groups: this.groups,
      key_value_metadata: [{ key: 'geo', value: JSON.stringify(geoMetadata(this.own, facts)) }],
      created_by: 'geojson-stream',
      metadata_length: 0,
    };
    writeMetadata(footer, metadata as Parameters<typeof writeMetadata>[1], LONGEST_STATISTIC);
    await this.sink.write(Buffer.concat([footer.getBytes(), MAGIC]));
  }

  discard(): void {
    for (const slab of this.slabs.splice(0)) recycle(slab);
  }

  /** Copies a page into the slabs, in as many pieces as it takes. */
  private keep(page: Uint8Array, pieces: Uint8Array[]): void {
    for (let start = 0; start < page.length; ) {
      if (this.slabUsed === WRITE_BYTES) [this.slab, this.slabUsed] = [this.slab + 1, 0];
      this.slabs[this.slab] ??= borrow(WRITE_BYTES);
      const piece = this.slabs[this.slab].subarray(this.slabUsed, this.slabUsed + page.length - start);
      piece.set(page.subarray(start, start + piece.length));
      pieces.push(piece);
      start += piece.length;
      this.slabUsed += piece.length;
    }
  }

  private async closeGroup(): Promise<void> {
    const [rows, start] = [BigInt(this.rows), this.offset];
    const columns = this.leaves.map((leaf) => {
      this.offset += leaf.sum.length;
      return chunkOf(leaf, rows, this.offset - leaf.sum.length);
    });
    const sizes = { total_byte_size: BigInt(this.rawBytes), total_compressed_size: BigInt(this.offset - start) };
    this.groups.push({ columns, num_rows: rows, file_offset: BigInt(start), ...sizes });
    await this.writeAll(this.leaves.flatMap(({ pages }) => pages));
    for (const leaf of this.leaves) [leaf.pages, leaf.sum] = [[], emptySum()];
    this.rows = this.rawBytes = this.slab = this.slabUsed = 0;
  }

  /** A wide table has many tiny pages, which must not each be a write. */
  private async writeAll(pieces: readonly Uint8Array[]): Promise<void> {
    const buffer = borrow(WRITE_BYTES);
    let filled = 0;
    for (const piece of pieces) {
      if (filled + piece.length > WRITE_BYTES) {
        await this.sink.write(buffer.subarray(0, filled));
        filled = 0;
      }
      buffer.set(piece, filled);
      filled += piece.length;
    }
    await this.sink.write(buffer.subarray(0, filled));
    recycle(buffer);
  }
}

function emptySum(): Page {
  return { length: 0, rawLength: 0, nulls: 0 };
}

function addPage(sum: Page, { length, rawLength, nulls, min, max }: Page): void {
  const isLess = (a: Bound, b: Bound): boolean =>
    a instanceof Uint8Array ? Buffer.compare(a, b as Uint8Array) < 0 : a < b;
  sum.length += length;
  sum.rawLength += rawLength;
  sum.nulls += nulls;
  if (min !== undefined && (sum.min === undefined || isLess(min, sum.min))) sum.min = min;
  if (max !== undefined && (sum.max === undefined || isLess(sum.max, max))) sum.max = max;
}

function chunkOf({ path, element, sum }: Leaf, rows: bigint, offset: number): ColumnChunk {
  // Zeros of both signs compare equal here, so Parquet asks that the bounds take in both.
  const [min, max] =
    element.type === 'DOUBLE' ? [sum.min === 0 ? -0 : sum.min, sum.max === 0 ? 0 : sum.max] : [sum.min, sum.max];
  return {
    file_offset: 0n,
    meta_data: {
      type: element.type ?? 'BYTE_ARRAY',
      encodings: ['PLAIN', 'RLE'],
      path_in_schema: path,
      codec: 'SNAPPY',
      num_values: rows,
      total_uncompressed_size: BigInt(sum.rawLength),
      total_compressed_size: BigInt(sum.length),
      data_page_offset: BigInt(offset),
      statistics: { null_count: BigInt(sum.nulls), min_value: min, max_value: max } as Statistics,
    },
  };
}
