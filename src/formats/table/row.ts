// A feature as a row that names its own cells, which is how it waits in a spool or a shard until the columns are known.
//
// A row is the length of the rest of it, the length of its geometry, the geometry as its format wants it, and its cells.
// A cell is a byte of flags, its property's name, and its value as text: a string's content, or else JSON. Nulls have no
// cell. Lengths are 32 bits; that of a name or value is one byte, or LONG_LENGTH and then 32 bits. Shards store rows,
// so a change here needs a new version of those.
import { quote } from '../../base/words.js';
import { BACKSLASH } from '../../json/ascii.js';
import { claim, leaveU32, patchU32 } from '../../json/binary.js';
import type { Place } from '../../json/held.js';
import { writeByte, writeText } from '../../json/output.js';
import type { Span, Value } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import { type Feature, propertiesFault } from '../../model/feature/feature.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import {
  BOOLEAN,
  type Cell,
  cellOf,
  countRepeats,
  eachProperty,
  INTEGER,
  jsonOf,
  LONG,
  NESTED,
  REAL,
  sortOfCell,
  TEXT,
} from './cells.js';
import { type ColumnType, fixedColumns, type TableOptions } from './columns.js';
import { fitted } from './fit.js';

export const IS_STRING = 1;
export const IS_ID = 2;
export const LONG_LENGTH = 255;

export interface RowForm {
  /** Left out for a table without geometries. */
  writeGeometry?(geometry: Geometry): void;
  /** The name of a target whose text cannot hold a NUL. */
  withoutNul?: string;
}

/** The sorts of value that each type takes as they are. */
const TAKES: Record<ColumnType, number> = {
  boolean: BOOLEAN,
  integer: INTEGER | LONG,
  double: INTEGER | REAL,
  text: -1,
  json: -1,
  date: 0,
  timestamp: 0,
};

/** Throws a Fault for what the table cannot hold. */
export function writeRow(feature: Feature, options: TableOptions, form: RowForm): true {
  const { members, properties } = feature;
  if (!properties && members.has('properties') && members.kindOf('properties') !== 'null')
    throw propertiesFault(members);
  const row = leaveU32();
  const geometry = leaveU32();
  if (form.writeGeometry && feature.geometry) form.writeGeometry(feature.geometry);
  patchU32(geometry);
  const columns = fixedColumns(options);
  const id = members.get('id');
  if (columns) writeFixedCells(feature, columns, form);
  else {
    if (id !== undefined) writeCell(IS_ID, '', cellOf(id), form);
    eachProperty(feature, (value, name) => writeCell(0, name, cellOf(value), form));
  }
  const repeats = countRepeats(feature);
  if (repeats) feature.count('repeated properties dropped', repeats);
  patchU32(row);
  return true;
}

/** Which of the fixed columns takes a feature's id: one of the two that are inferred for it, unless a property fills that. */
export function idColumnIn(columns: ReadonlyMap<string, unknown>, { properties }: Feature): string | undefined {
  const name = columns.has('feature_id') ? 'feature_id' : 'id';
  return columns.has(name) && !properties?.has(name) ? name : undefined;
}

function writeFixedCells(feature: Feature, columns: ReadonlyMap<string, ColumnType>, form: RowForm): void {
  const write = (value: Value, name: string): void => {
    const type = columns.get(name);
    const cell = cellOf(value);
    const sort = type ? sortOfCell(cell) : 0;
    if (!type || !sort) return;
    if (TAKES[type] & sort || type === 'text' || type === 'json') return writeCell(0, name, cell, form);
    const json = jsonOf(cell);
    const text = fitted(name, type, sort === TEXT ? JSON.parse(json) : json, sort === TEXT, placeOfCell(cell));
    if (text === null) return feature.count('blank values made null');
    writeByte(0);
    writeCounted(name);
    writeCounted(text);
  };
  const idColumn = idColumnIn(columns, feature);
  if (idColumn) write(feature.members.get('id'), idColumn);
  eachProperty(feature, write);
}

function writeCell(flags: number, name: string, cell: Cell, form: RowForm): void {
  const sort = sortOfCell(cell);
  if (!sort) return;
  writeByte(sort === TEXT ? flags | IS_STRING : flags);
  if (!writeAscii(name)) writeCounted(checked(name, `the name ${quote(name)}`, cell, form));
  if (typeof cell !== 'string' && sort !== NESTED && writeSpan(cell, Number(sort === TEXT))) return;
  const json = jsonOf(cell);
  const subject = flags & IS_ID ? 'the id' : `the property ${quote(name)}`;
  if (sort === NESTED && form.withoutNul && json.includes('\\u0000') && /(?<!\\)(\\\\)*\\u0000/.test(json))
    checked('\0', subject, cell, form);
  writeCounted(sort === TEXT ? checked(JSON.parse(json), subject, cell, form) : json);
}

/** False for a string with escapes. `quotes` is 1 for a string. */
function writeSpan({ start, end }: Span, quotes: number): boolean {
  const length = end - start - 2 * quotes;
  if (quotes) for (let at = start, { bytes } = workspace; at < end; at++) if (bytes[at] === BACKSLASH) return false;
  writeLength(length);
  kernel.copy(claim(length), start + quotes, end - quotes);
  return true;
}

/** False unless it is short, and ASCII without a NUL. */
function writeAscii(text: string): boolean {
  if (text.length >= LONG_LENGTH) return false;
  const to = claim(text.length + 1);
  const { bytes } = workspace;
  bytes[to] = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 0 || code >= 0x80) {
      workspace.written -= text.length + 1;
      return false;
    }
    bytes[to + 1 + i] = code;
  }
  return true;
}

function writeCounted(text: string): void {
  if (writeAscii(text)) return;
  writeLength(Buffer.byteLength(text));
  writeText(text);
}

function writeLength(length: number): void {
  writeByte(Math.min(length, LONG_LENGTH));
  if (length >= LONG_LENGTH) patchU32(leaveU32(), length);
}

function checked(text: string, subject: string, cell: Cell, { withoutNul }: RowForm): string {
  const hasNul = withoutNul && text.includes('\0');
  if (!hasNul && text.isWellFormed()) return text;
  const what = hasNul ? `a NUL character, which ${withoutNul}` : 'half of a surrogate pair, which UTF-8';
  const hint = 'Take it out with set or map, or pass --rejects FILE to set such features aside.';
  throw new Fault('unwritable', `${subject} holds ${what} cannot hold`, hint, placeOfCell(cell));
}

function placeOfCell(cell: Cell): Place | undefined {
  return typeof cell === 'string' ? undefined : cell.start;
}
