// Turns a block of rows into one page for each column: definition levels in runs, plain values, and Snappy over both.
// The library writes each page's header. Its own encoder wants arrays of JavaScript values, and is several times slower.
import { crc32 } from 'node:zlib';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { snappyCompressor } from 'hysnappy';
import { LOWER_T } from '../../json/ascii.js';
import { claim, leaveU32, patchU32, putF64, putI64, putSource, putU32, putVarint } from '../../json/binary.js';
import { takeOutput, writeByte } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import { timeOf } from '../../model/feature/time.js';
import type { Converted } from '../output.js';
import type { ColumnType } from '../table/columns.js';
import { doubleAt, integerAt, type Plan, RowReader } from '../table/row-reader.js';
import { BOX_BYTES } from '../table/wkb.js';

export type Bound = number | bigint | boolean | Uint8Array;

export interface Page {
  /** With its header, as it is and as it would be uncompressed. */
  length: number;
  rawLength: number;
  nulls: number;
  min?: Bound;
  max?: Bound;
}

/** The pages are those of the columns, the geometry, and the four sides of its box. */
export interface Pages {
  rows: number;
  pages: Page[];
}

/** The values of one column: for each its row, and the addresses of its start and end. */
type Cells = number[];
type Range = Pick<Page, 'min' | 'max'>;

/** The footer keeps less than this of the least and the greatest text. */
const LONGEST_BOUND = 256;
const DAY = 86_400_000;
const compress = snappyCompressor();

export function convert(bytes: Uint8Array, { columns }: Plan): Converted<Pages> {
  const reader = new RowReader(bytes, columns);
  const cells: Cells[] = columns.map(() => []);
  const [geometries, boxes]: Cells[] = [[], []];
  let rows = 0;
  for (; reader.nextRow(); rows++) {
    const { geometry, geometryEnd } = reader;
    if (geometry < geometryEnd) geometries.push(rows, geometry + BOX_BYTES, geometryEnd);
    if (geometry < geometryEnd && workspace.view.getFloat64(geometry, true) < Infinity) boxes.push(rows, geometry, 0);
    while (reader.nextCell()) cells[reader.column].push(rows, reader.start, reader.end);
  }
  const file = new ByteWriter(bytes.length);
  const pages = columns.map(({ type }, i) => writePage(file, rows, cells[i], VALUE_WRITERS[type]));
  pages.push(writePage(file, rows, geometries, writeBytes));
  for (let side = 0; side < 4; side++)
    pages.push(writePage(file, rows, boxes, (sides) => writeNumbers(sides, (box) => sideOf(box, side), putF64)));
  return reader.done({ rows, pages }, file.getBytes());
}

function writePage(file: ByteWriter, rows: number, cells: Cells, writeValues: (cells: Cells) => Range): Page {
  writeLevels(rows, cells);
  const range = writeValues(cells);
  const raw = takeOutput(0);
  const packed = compress(raw);
  const start = file.offset;
  const encodings = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  writePageHeader(file, {
    type: 'DATA_PAGE',
    uncompressed_page_size: raw.length,
    compressed_page_size: packed.length,
    crc: crc32(packed) | 0,
    data_page_header: { num_values: rows, encoding: 'PLAIN', ...encodings },
  });
  const rawLength = file.offset - start + raw.length;
  file.appendBytes(packed);
  return { length: file.offset - start, rawLength, nulls: rows - cells.length / 3, ...range };
}

/** A run of 0 for rows without a value, and of 1 for rows with one. */
function writeLevels(rows: number, cells: Cells): void {
  const length = leaveU32();
  const writeRun = (count: number, level: number): void => {
    if (count === 0) return;
    putVarint(2 * count);
    writeByte(level);
  };
  let row = 0;
  for (let i = 0; i < cells.length; ) {
    const first = cells[i];
    writeRun(first - row, 0);
    for (row = first; i < cells.length && cells[i] === row; i += 3) row++;
    writeRun(row - first, 1);
  }
  writeRun(rows - row, 0);
  patchU32(length);
}

const VALUE_WRITERS: Record<ColumnType, (cells: Cells) => Range> = {
  boolean: writeBooleans,
  integer: (cells) => writeNumbers(cells, integerAt, putI64),
  double: (cells) => writeNumbers(cells, doubleAt, putF64),
  text: (cells) => ({ ...writeBytes(cells), ...rangeOfTexts(cells) }),
  json: writeBytes,
  date: (cells) => writeNumbers(cells, (start, end) => timeOf(`${textAt(start, end)}T00:00:00`) / DAY, putU32),
  timestamp: (cells) => writeNumbers(cells, microsecondsAt, putI64),
};

function writeNumbers<N extends number | bigint>(
  cells: Cells,
  read: (start: number, end: number) => N,
  put: (value: N) => void,
): Range {
  let min: number | bigint = Infinity;
  let max: number | bigint = -Infinity;
  for (let i = 0; i < cells.length; i += 3) {
    const value = read(cells[i + 1], cells[i + 2]);
    if (value < min) min = value;
    if (value > max) max = value;
    put(value);
  }
  return cells.length ? { min, max } : {};
}

function writeBooleans(cells: Cells): Range {
  const count = cells.length / 3;
  const to = claim(Math.ceil(count / 8));
  const { bytes } = workspace;
  bytes.fill(0, to, to + Math.ceil(count / 8));
  let trues = 0;
  for (let i = 0; i < count; i++) {
    if (bytes[cells[3 * i + 1]] !== LOWER_T) continue;
    bytes[to + (i >> 3)] |= 1 << (i & 7);
    trues++;
  }
  return count ? { min: trues === count, max: trues > 0 } : {};
}

function writeBytes(cells: Cells): Range {
  for (let i = 0; i < cells.length; i += 3) {
    putU32(cells[i + 2] - cells[i + 1]);
    putSource(cells[i + 1], cells[i + 2]);
  }
  return {};
}

function rangeOfTexts(cells: Cells): Range {
  const { bytes } = workspace;
  const compare = (a: number, b: number): number => {
    let [i, j] = [cells[a + 1], cells[b + 1]];
    for (; i < cells[a + 2] && j < cells[b + 2]; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] - bytes[j];
    return cells[a + 2] - i - (cells[b + 2] - j);
  };
  let [least, greatest] = [0, 0];
  for (let i = 3; i < cells.length; i += 3) {
    if (compare(i, least) < 0) least = i;
    else if (compare(i, greatest) > 0) greatest = i;
  }
  const startOf = (i: number): Uint8Array =>
    new Uint8Array(bytes.subarray(cells[i + 1], Math.min(cells[i + 2], cells[i + 1] + LONGEST_BOUND)));
  return cells.length ? { min: startOf(least), max: startOf(greatest) } : {};
}

function sideOf(box: number, side: number): number {
  return workspace.view.getFloat64(box + 8 * side, true);
}

function textAt(start: number, end: number): string {
  return workspace.bytes.toString('latin1', start, end);
}

function microsecondsAt(start: number, end: number): bigint {
  const [, seconds, fraction = '', zone] = /^(.{19})(?:\.(\d+))?(.+)$/.exec(textAt(start, end)) ?? [];
  return BigInt(timeOf(seconds + zone)) * 1000n + BigInt(fraction.padEnd(6, '0'));
}
