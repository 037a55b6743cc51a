// Brings a value to the type that `--columns` names, if that loses nothing.
import { quote } from '../../base/words.js';
import type { Place } from '../../json/held.js';
import { Fault } from '../../model/fault.js';
import { timeOf } from '../../model/feature/time.js';
import { jsonNumber, wholeNumber } from '../../model/number.js';
import { INTEGER, LONG, REAL, sortOfNumber } from './cells.js';
import type { ColumnType } from './columns.js';

export type StrictType = Exclude<ColumnType, 'text' | 'json'>;

/** Each takes a string's content, or else a value's JSON, and gives the column's form of it. */
const FITS: Record<StrictType, [expected: string, fit: (text: string) => string | undefined]> = {
  boolean: ['true or false', toBoolean],
  integer: ['a whole number of up to 64 bits', toInteger],
  double: ['a number that a double holds', toDouble],
  date: ['a date such as 2024-05-01', (text) => (isTime(`${text}T00:00:00`) ? text : undefined)],
  timestamp: ['a time such as 2024-05-01T10:00:00Z, to the microsecond at most', toTimestamp],
};

/** Null for blank text. Throws a Fault if the value does not fit. */
export function fitted(name: string, type: StrictType, text: string, isString: boolean, place?: Place): string | null {
  const [expected, fit] = FITS[type];
  const trimmed = text.trim();
  const result = trimmed ? fit(trimmed) : null;
  if (result !== undefined) return result;
  const value = isString ? quote(text) : quote({ toString: () => text });
  const hint = 'Give the column another type, such as text, or pass --rejects FILE to set such features aside.';
  throw new Fault('column-type', `the column ${quote(name)} takes ${expected}, not ${value}`, hint, place);
}

function toBoolean(text: string): string | undefined {
  return /^(true|t|yes|1)$/i.test(text) ? 'true' : /^(false|f|no|0)$/i.test(text) ? 'false' : undefined;
}

function toInteger(text: string): string | undefined {
  const integer = wholeNumber(text);
  return integer && sortOfNumber(integer) & (INTEGER | LONG) ? integer : undefined;
}

function toDouble(text: string): string | undefined {
  const number = jsonNumber(text);
  return number && sortOfNumber(number) & (INTEGER | REAL) ? number : undefined;
}

/** RFC 3339. A time without a zone is UTC, and a number is milliseconds since 1970. */
function toTimestamp(text: string): string | undefined {
  // Fewer digits fall before March 1973 and are more likely seconds, and more are no milliseconds either.
  if (/^-?[1-9]\d{11,12}$/.test(text)) return new Date(Number(text)).toISOString();
  const [, date, minutes = '00:00', seconds = ':00', zone = 'Z'] =
    /^([\d-]{10})(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d{1,6})?)?(?:(?<=\.\d{6})0+)? ?(Z|[-+]\d\d(?::?\d\d)?|UTC)?)?$/i.exec(
      text,
    ) ?? [];
  const offset = /^[-+]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  const time = `${date}T${minutes}${seconds}${offset}`;
  return isTime(time) ? time : undefined;
}

/** SQL has no year 0. */
function isTime(text: string): boolean {
  return !Number.isNaN(timeOf(text)) && !text.startsWith('0000');
}
