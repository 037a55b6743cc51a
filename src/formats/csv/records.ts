// Makes features of rows of CSV.
import { plural } from '../../base/words.js';
import { putBytes } from '../../json/binary.js';
import { separateMember, writeQuoted, writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import type { ColumnType } from '../table/columns.js';
import { isDegrees, writeGeometryText, writePair } from '../table/fields.js';
import { SET_ASIDE } from '../table/positions.js';
import { type TableBatch, TableRecords } from '../table/records.js';
import { writeTyped } from '../table/values.js';
import { Cells, type Dialect } from './cells.js';
import { type DecimalMark, withAnyMark, withMark } from './numbers.js';

export interface CsvLayout extends Dialect {
  /** Empty for a column without one. */
  names: string[];
  types: ColumnType[];
  decimalMark: DecimalMark | undefined;
  /** The column of the geometry, those of x and y, or none. */
  geometry: number[];
}

export interface CsvBatch extends TableBatch {
  layout: CsvLayout;
}

const SEMICOLON = ';'.charCodeAt(0);

export class CsvRecords extends TableRecords<CsvBatch> {
  private readonly cells: Cells;
  /** What is written before each column's value. Undefined for those of the geometry. */
  private readonly keys: (Buffer | undefined)[];
  /** Columns after the last that has a name may be left off. */
  private readonly width: number;

  constructor(batch: CsvBatch) {
    super(batch);
    const { names, geometry } = batch.layout;
    this.cells = new Cells(batch.layout);
    this.keys = names.map((name, i) =>
      geometry.includes(i) ? undefined : Buffer.from(`${JSON.stringify(name || unnamed(names, i))}:`),
    );
    this.width = names.findLastIndex(Boolean) + 1;
  }

  protected writeMembers(start: number, end: number): void {
    const { names, types, geometry } = this.batch.layout;
    const { bytes, starts, ends, count } = this.checked(this.cells.split(this.source, start, end));
    writeText('"properties":{');
    for (let i = 0; i < count; i++) {
      const [key, type] = [this.keys[i], types[i]];
      if (!key || (!names[i] && starts[i] === ends[i])) continue;
      separateMember();
      putBytes(key);
      if (starts[i] === ends[i]) writeText('null');
      else if (type === 'text') writeQuoted(bytes, starts[i], ends[i]);
      else writeTyped(names[i], type, type === 'integer' || type === 'double' ? this.numberAt(i) : this.cells.text(i));
    }
    writeText('},"geometry":');
    const [x, y] = geometry;
    if (x === undefined) writeText('null');
    else if (y === undefined) writeGeometryText(bytes, starts[x], ends[x]);
    else writePair([names[x], names[y]], this.numberAt(x), this.numberAt(y));
  }

  private checked(cells: Cells): Cells {
    const { length } = this.batch.layout.names;
    let { count } = cells;
    while (count > length && cells.starts[count - 1] === cells.ends[count - 1]) count--;
    if (count >= this.width && count <= length) return cells;
    const message = `the row has ${plural(cells.count, 'cell')}, but the header has ${length}`;
    const hint = `Put quotes around a cell that holds the delimiter, and keep the delimiters of empty ones, ${SET_ASIDE}`;
    throw new Fault('syntax', message, hint);
  }

  /** A cell as a number with a decimal point, if it is one. */
  private numberAt(index: number): string {
    const { names, types, geometry, delimiter, decimalMark } = this.batch.layout;
    const text = this.cells.text(index);
    if (decimalMark) return withMark(text, decimalMark);
    if (!text.includes(',') && delimiter !== SEMICOLON) return text;
    if (isDegrees(names[index])) return text.replace(',', '.');
    const row = (): string[] =>
      types.flatMap((type, i) =>
        i < this.cells.count && (type === 'double' || geometry.includes(i)) ? this.cells.text(i) : [],
      );
    return withAnyMark(names[index], text, delimiter === SEMICOLON, row);
  }
}

/** For a column that the header gives no name. */
function unnamed(names: readonly string[], index: number): string {
  let name = `field_${index + 1}`;
  while (names.includes(name)) name += '_';
  return name;
}
