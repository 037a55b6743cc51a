// Writes keys whose bytes sort as their values do. None is the start of another, so they can follow one another.
import { claim } from '../../json/binary.js';
import { textOf, writeByte, writeText } from '../../json/output.js';
import { kindOf, numberOf, stringOf, toPlain, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import { boundsOf, isEmpty } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { writeHilbert } from '../../model/geometry/hilbert.js';

// A key's first byte.
const NUMBER = 1;
const TEXT = 2;
const OTHER = 3;
const LAST = 255;

/** Half the side of the square that the curve fills: for degrees, and for any map's metres or feet. */
const DEGREES = 2 ** 9;
const METRES = 2 ** 28;
const CURVE_BYTES = 8;

/** Numbers, then text by code point, then the rest. Nulls come last in both directions. */
export function writeOrder(value: Value, isDescending: boolean): void {
  const kind = kindOf(value);
  if (kind === 'null' || kind === 'missing') return writeByte(LAST);
  const start = workspace.written;
  writeByte(kind === 'number' ? NUMBER : kind === 'string' ? TEXT : OTHER);
  if (kind === 'number') writeNumberKey(value);
  else writeTextKey(stringOf(value) ?? (kind === 'string' ? JSON.parse(textOf(value)) : textOf(value)));
  const { output, written } = workspace;
  if (isDescending) for (let at = start; at < written; at++) output[at] = ~output[at];
}

/** The nearest double, and then on which side of that a long integer lies, and how far. */
function writeNumberKey(value: Value): void {
  const nearest = numberOf(value) + 0;
  const at = claim(8);
  const { view, bytes } = workspace;
  view.setFloat64(at, nearest);
  if (nearest < 0) for (let i = at; i < at + 8; i++) bytes[i] = ~bytes[i];
  else bytes[at] |= 0x80;
  const exact = Math.abs(nearest) > Number.MAX_SAFE_INTEGER && Number.isFinite(nearest) ? toPlain(value) : nearest;
  const rest = typeof exact === 'bigint' ? exact - BigInt(nearest) : 0;
  writeByte(1 + Math.sign(Number(rest)));
  if (rest) writeNumberKey(rest);
}

/** UTF-8 sorts by code point. A zero ends it, so zeros and ones within it are each made two bytes. */
function writeTextKey(text: string): void {
  const hasLow = text.includes('\0') || text.includes('\x01');
  writeText(hasLow ? text.replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01') : text);
  writeByte(0);
}

/** The place of the middle of its box on a Hilbert curve, whose square is fixed so that no extent need be known. */
export function writeSpatialOrder(geometry: Geometry | null): void {
  const bounds = boundsOf(geometry);
  if (isEmpty(bounds)) return writeByte(LAST);
  const [x, y] = [bounds[0] / 2 + bounds[3] / 2, bounds[1] / 2 + bounds[4] / 2];
  const reach = Math.max(Math.abs(x), Math.abs(y)) < DEGREES ? DEGREES : METRES;
  const cellOf = (value: number): number =>
    Math.max(0, Math.min(Math.floor((value / reach + 1) * 2 ** 31), 2 ** 32 - 1));
  writeByte(reach === DEGREES ? NUMBER : OTHER);
  const at = claim(CURVE_BYTES);
  writeHilbert(cellOf(x), cellOf(y), workspace.bytes, at, CURVE_BYTES);
}
