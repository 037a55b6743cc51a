// Writes the values of a table that is read as JSON.
import { quote } from '../../base/words.js';
import { DOT, MINUS, ZERO } from '../../json/ascii.js';
import { putBytes } from '../../json/binary.js';
import { INPUT } from '../../json/layout.js';
import { writeNumber, writeQuoted, writeSource, writeText, writeValue } from '../../json/output.js';
import { scan } from '../../json/tape.js';
import { workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import { jsonNumber } from '../../model/number.js';
import type { ColumnType } from './columns.js';
import { fitted } from './fit.js';
import { SET_ASIDE } from './positions.js';

/** Writes a decimal number with the digits that it has. False if the text is none. */
export function writeDecimal(bytes: Buffer, start: number, end: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  const hasWhole = at === first + 1 || (at > first && bytes[first] !== ZERO);
  if (at + 1 < end && bytes[at] === DOT) for (at++; at < end && isDigit(bytes[at]); ) at++;
  if (hasWhole && at === end) putBytes(bytes, start, end);
  else {
    const number = jsonNumber(bytes.toString('latin1', start, end));
    if (number === undefined) return false;
    writeText(number);
  }
  return true;
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** It never looks like an integer, so that a table made from it has doubles again. NaN is left for the scanner to refuse. */
export function writeDouble(value: number, nanToNull: boolean | undefined): void {
  if (!Number.isFinite(value)) writeText(nanToNull ? 'null' : String(value));
  else if (Math.abs(value) >= 1e15) writeText(value.toExponential());
  else {
    if (Object.is(value, -0)) writeText('-');
    writeNumber(value);
    if (Number.isInteger(value)) writeText('.0');
  }
}

/** The shortest decimal that is the same 32-bit float: 0.1, and not 0.10000000149011612. */
export function shortestFloat(value: number): number {
  for (let digits = 6; digits < 9 && value; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value && Number(value.toPrecision(9));
}

/** False unless it is one JSON value. It takes the workspace's input region for that. */
export function writeJson(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
  workspace.load(bytes.subarray(start, end));
  if (start === end || !scan(INPUT, INPUT + end - start)) return false;
  writeSource(INPUT, INPUT + end - start);
  return true;
}

/** For a column that is said to hold JSON. What is none is kept as text. */
export function writeJsonOrText(bytes: Uint8Array, start = 0, end = bytes.length): void {
  if (!writeJson(bytes, start, end)) writeQuoted(bytes, start, end);
}

export function writeHex(bytes: Uint8Array, start = 0, end = bytes.length): void {
  writeText(`"${Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('hex')}"`);
}

/** Writes text as the type that `--columns` gives it, or throws a Fault. */
export function writeTyped(name: string, type: Exclude<ColumnType, 'text'>, text: string): void {
  if (type === 'json') {
    if (writeJson(Buffer.from(text.trim() || 'null'))) return;
    throw new Fault(
      'column-type',
      `the column ${quote(name)} takes JSON, not ${quote(text)}`,
      `Give it the type text, ${SET_ASIDE}`,
    );
  }
  const value = fitted(name, type, text, true);
  if (value === null || type === 'date' || type === 'timestamp') writeValue(value);
  else writeText(value);
}
