// RFC 3339 date-times, read from bytes so that a track's times need not become strings.
import { COLON, DOT, LOWER_CASE, LOWER_T, LOWER_Z, MINUS, PLUS, SPACE, ZERO } from '../../json/ascii.js';
import { KIND, STRING } from '../../json/layout.js';
import { numberOf, Span, stringOf, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';

const MINUTE = 60_000;
const DAY = 86_400_000;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_528;
/** The range of a JavaScript Date. */
const FURTHEST = 8.64e15;

/** Epoch milliseconds, from a number, an RFC 3339 string or a Date. NaN for anything else. With no zone it is UTC, unless one is needed. */
export function timeOf(value: Value, needsZone = false): number {
  if (value instanceof Span && workspace.nodes[value.node + KIND] === STRING) {
    const time = readTime(workspace.bytes, value.start + 1, value.end - 1, needsZone);
    // Failing that, the string may hold escapes.
    if (!Number.isNaN(time)) return time;
  }
  if (value instanceof Date) return value.getTime();
  const text = stringOf(value);
  if (text !== undefined) {
    const bytes = Buffer.from(text);
    return readTime(bytes, 0, bytes.length, needsZone);
  }
  const time = numberOf(value);
  return Math.abs(time) <= FURTHEST ? time : Number.NaN;
}

/** Reads `2024-05-01T10:00:00`, any fraction, then `Z` or an offset. A space may stand for the T (RFC 3339 §5.6). */
function readTime(bytes: Uint8Array, start: number, end: number, needsZone: boolean): number {
  const separator = bytes[start + 10];
  const isPunctuated =
    bytes[start + 4] === MINUS &&
    bytes[start + 7] === MINUS &&
    bytes[start + 13] === COLON &&
    bytes[start + 16] === COLON;
  if (end - start < 19 || !isPunctuated || ((separator | LOWER_CASE) !== LOWER_T && separator !== SPACE))
    return Number.NaN;
  const year = pair(bytes, start, 99) * 100 + pair(bytes, start + 2, 99);
  const days = daysSince1970(year, pair(bytes, start + 5, 12), pair(bytes, start + 8, 31));
  const minutes = pair(bytes, start + 11, 23) * 60 + pair(bytes, start + 14, 59);
  // The 60 is a leap second.
  let milliseconds = pair(bytes, start + 17, 60) * 1000;
  let at = start + 19;
  if (at < end && bytes[at] === DOT) {
    for (let unit = 100; ++at < end && isDigit(bytes[at]); unit /= 10) milliseconds += (bytes[at] - ZERO) * unit;
    if (at === start + 20) return Number.NaN;
  }
  const offset = at === end && !needsZone ? 0 : offsetMinutes(bytes, at, end);
  return days * DAY + (minutes - offset) * MINUTE + milliseconds;
}

function offsetMinutes(bytes: Uint8Array, at: number, end: number): number {
  if (end - at === 1) return (bytes[at] | LOWER_CASE) === LOWER_Z ? 0 : Number.NaN;
  if (end - at !== 6 || bytes[at + 3] !== COLON || (bytes[at] !== PLUS && bytes[at] !== MINUS)) return Number.NaN;
  return (bytes[at] === PLUS ? 1 : -1) * (pair(bytes, at + 1, 23) * 60 + pair(bytes, at + 4, 59));
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** Two digits, or NaN if they are not, or are over `most`. */
function pair(bytes: Uint8Array, at: number, most: number): number {
  const value = (bytes[at] - ZERO) * 10 + bytes[at + 1] - ZERO;
  return isDigit(bytes[at]) && isDigit(bytes[at + 1]) && value <= most ? value : Number.NaN;
}

function daysSince1970(year: number, month: number, day: number): number {
  if (!(year >= 0 && month >= 1 && day >= 1)) return Number.NaN;
  const [y, m] = [year | 0, month | 0];
  const leapDay = y % 4 === 0 && (y % 100 !== 0 || y % 400 === 0) ? 1 : 0;
  if (day > DAYS_BEFORE_MONTH[m] - DAYS_BEFORE_MONTH[m - 1] + (m === 2 ? leapDay : 0)) return Number.NaN;
  const earlierLeapDays = ((y + 3) >> 2) - (((y + 99) / 100) | 0) + (((y + 399) / 400) | 0);
  return y * 365 + earlierLeapDays + DAYS_BEFORE_MONTH[m - 1] + (m > 2 ? leapDay : 0) + day - 1 - DAYS_BEFORE_1970;
}

/** A time in the form of `like`: a number, a Date, or a string in UTC with a zone, and a needless fraction, only if `like` has. */
export function timeLike(like: Value, time: number): Value {
  if (like instanceof Date) return new Date(time);
  const text = stringOf(like);
  if (text === undefined) return time;
  const written = new Date(time).toISOString();
  const short = text.includes('.') ? written : written.replace('.000Z', 'Z');
  return Number.isNaN(timeOf(text, true)) ? short.slice(0, -1) : short;
}
