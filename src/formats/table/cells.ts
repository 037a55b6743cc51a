// The values that a feature puts in a table, and what sort each is.
import { DOT, LOWER_CASE, LOWER_E } from '../../json/ascii.js';
import { FALSE, KIND, MAY_REPEAT_KEYS, NULL, NUMBER, STRING, TRAITS, TRUE } from '../../json/layout.js';
import { textOf } from '../../json/output.js';
import { Span, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import type { Feature } from '../../model/feature/feature.js';
import type { ColumnType } from './columns.js';

/** A value that is still its source text, or else the JSON that a step's value is written as. */
export type Cell = Span | string;

// The sorts of value, as bits, so that a column's are one number. A null has none. Shards store these.
export const BOOLEAN = 1;
/** Fits 64 bits, and a double holds it too. */
export const INTEGER = 2;
/** Fits 64 bits, but a double would round it. */
export const LONG = 4;
export const REAL = 8;
/** A number that neither can hold. */
const HUGE = 16;
export const TEXT = 32;
export const NESTED = 64;

/** A double holds any integer of this many characters. */
const SAFE_LENGTH = 15;

export function cellOf(value: Value): Cell {
  return value instanceof Span ? value : textOf(value ?? null);
}

export function jsonOf(cell: Cell): string {
  return typeof cell === 'string' ? cell : textOf(cell);
}

/** Of two properties with one name it gives the last, as `JSON.parse` does. */
export function eachProperty({ properties }: Feature, visit: (value: Value, name: string) => void): void {
  if (workspace.state[TRAITS] & MAY_REPEAT_KEYS) properties?.entries().forEach(visit);
  else properties?.each(visit);
}

/** How many properties `eachProperty` passes over. */
export function countRepeats({ properties }: Feature): number {
  if (!properties || !(workspace.state[TRAITS] & MAY_REPEAT_KEYS)) return 0;
  let all = 0;
  properties.each(() => all++);
  return all - properties.entries().size;
}

export function sortOfCell(cell: Cell): number {
  if (typeof cell === 'string') return sortOfJson(cell);
  switch (workspace.nodes[cell.node + KIND]) {
    case STRING:
      return TEXT;
    case NUMBER:
      return sortOfDigits(cell.start, cell.end);
    case NULL:
      return 0;
    case TRUE:
    case FALSE:
      return BOOLEAN;
    default:
      return NESTED;
  }
}

function sortOfJson(json: string): number {
  const [first] = json;
  if (first === '"') return TEXT;
  if (first === '{' || first === '[') return NESTED;
  return json === 'null' ? 0 : json === 'true' || json === 'false' ? BOOLEAN : sortOfNumber(json);
}

function sortOfDigits(start: number, end: number): number {
  const { bytes } = workspace;
  let point = end;
  let isPlain = end - start < 100;
  for (let at = start; at < end; at++) {
    if (bytes[at] === DOT) point = at;
    else if ((bytes[at] | LOWER_CASE) === LOWER_E) isPlain = false;
  }
  if (isPlain && point - start <= SAFE_LENGTH) return point < end ? REAL : INTEGER;
  return sortOfNumber(bytes.toString('latin1', start, end));
}

export function sortOfNumber(text: string): number {
  const value = Number(text);
  if (!Number.isFinite(value) || (value === 0 && /^[^e]*[1-9]/i.test(text))) return HUGE;
  const [, digits, zeros] = /^(-?\d+)(\.0+)?$/.exec(text) ?? [];
  if (digits === undefined) return REAL;
  const isExact = digits.length <= SAFE_LENGTH || BigInt(value) === BigInt(digits);
  if (zeros || (digits.length > SAFE_LENGTH && BigInt.asIntN(64, BigInt(digits)) !== BigInt(digits)))
    return isExact ? REAL : HUGE;
  return isExact ? INTEGER : LONG;
}

/** The narrowest type that holds values of all these sorts as they are. Undefined if only text does, by quoting them. */
export function typeOfSorts(sorts: number): ColumnType | undefined {
  if (sorts & NESTED) return 'json';
  if (!(sorts & ~TEXT)) return 'text';
  if (sorts === BOOLEAN) return 'boolean';
  if (!(sorts & ~(INTEGER | LONG))) return 'integer';
  return sorts & ~(INTEGER | REAL) ? undefined : 'double';
}
