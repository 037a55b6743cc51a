// Writes each of Parquet's types as JSON, with all its digits. The library would round decimals and times.
import type { SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { writeNumber, writeQuoted, writeText } from '../../json/output.js';
import { shortestFloat, writeDouble, writeHex, writeJsonOrText } from '../table/values.js';

type Write = (value: never) => void;
type Integer = number | bigint;

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const DAY_SECONDS = 86_400n;
const JULIAN_1970 = 2_440_588n;
/** The calendar repeats after 400 years. */
const ERA_DAYS = 146_097;
const MOST_DECIMALS = 1000;

export function writerOf(element: SchemaElement, nanToNull: boolean | undefined): Write {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const kind: string = logical?.type ?? converted;
  const unit = logical && 'unit' in logical ? logical.unit : converted.endsWith('MILLIS') ? 'MILLIS' : 'MICROS';
  // A time that is not adjusted to UTC is one on a wall clock, and has no zone.
  const zone = logical && 'isAdjustedToUTC' in logical && !logical.isAdjustedToUTC ? '' : 'Z';
  const quoted = (text: string): void => writeText(`"${text}"`);
  if (kind === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0;
    if (!(scale >= 0 && scale <= MOST_DECIMALS)) throw new Error('a decimal has no such scale');
    return (value: Integer | Uint8Array) =>
      writeText(decimal(value instanceof Uint8Array ? bigEndian(value) : value, scale));
  }
  if (kind === 'DATE') return (days: number) => quoted(endless(days, 2 ** 31 - 1) ?? dateOf(days));
  if (kind === 'INTERVAL') return (bytes: Uint8Array) => quoted(duration(Buffer.from(bytes)));
  if (kind.startsWith('TIMESTAMP'))
    return (time: bigint) => quoted(endless(time, 2n ** 63n - 1n) ?? timestamp(time, DIGITS[unit]) + zone);
  if (kind.startsWith('TIME')) return (time: Integer) => quoted(clock(BigInt(time), DIGITS[unit]) + zone);
  if (type === 'INT96')
    return (time: bigint) =>
      quoted(`${timestamp(((time >> 64n) - JULIAN_1970) * DAY_SECONDS * 10n ** 9n + BigInt.asUintN(64, time), 9)}Z`);
  if (kind === 'UUID')
    return (bytes: Uint8Array) =>
      quoted(
        Buffer.from(bytes)
          .toString('hex')
          .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
      );
  if (kind === 'FLOAT16') return (bytes: Uint8Array) => writeDouble(parseFloat16(bytes) as number, nanToNull);
  if (kind === 'JSON') return writeJsonOrText;
  if (['STRING', 'UTF8', 'ENUM'].includes(kind)) return writeQuoted;
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : converted.startsWith('UINT');
  if (type === 'INT32') return (value: number) => writeNumber(isUnsigned ? value >>> 0 : value);
  if (type === 'INT64') return (value: bigint) => writeText(String(isUnsigned ? BigInt.asUintN(64, value) : value));
  if (type === 'DOUBLE') return (value: number) => writeDouble(value, nanToNull);
  if (type === 'FLOAT') return (value: number) => writeDouble(shortestFloat(value), nanToNull);
  return type === 'BOOLEAN' ? (value: unknown) => writeText(value ? 'true' : 'false') : writeHex;
}

/** DuckDB and PostgreSQL take the ends of the range for these. */
function endless(value: Integer, greatest: Integer): string | undefined {
  return value >= greatest ? 'infinity' : value <= -greatest ? '-infinity' : undefined;
}

/** As in ISO 8601. */
function duration(bytes: Buffer): string {
  return `P${bytes.readUInt32LE(0)}M${bytes.readUInt32LE(4)}DT${bytes.readUInt32LE(8) / 1000}S`;
}

function bigEndian(bytes: Uint8Array): bigint {
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`));
}

function decimal(unscaled: Integer, scale: number): string {
  const digits = String(unscaled)
    .replace('-', '')
    .padStart(scale + 1, '0');
  return `${unscaled < 0 ? '-' : ''}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

/** A Date would not reach as far as the type does. */
function dateOf(days: number): string {
  const eras = Math.floor(days / ERA_DAYS);
  const date = new Date((days - eras * ERA_DAYS) * 86_400_000).toISOString();
  const year = Number(date.slice(0, 4)) + 400 * eras;
  return `${year < 0 ? '-' : ''}${String(Math.abs(year)).padStart(4, '0')}${date.slice(4, 10)}`;
}

/** The time is in units of so many decimal places of a second. */
function timestamp(time: bigint, digits: number): string {
  const day = DAY_SECONDS * 10n ** BigInt(digits);
  const sinceMidnight = ((time % day) + day) % day;
  return `${dateOf(Number((time - sinceMidnight) / day))}T${clock(sinceMidnight, digits)}`;
}

function clock(time: bigint, digits: number): string {
  const [whole, fraction] = decimal(time, digits).split('.');
  const seconds = Number(whole);
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  );
  return parts.join(':') + `.${fraction}`.replace(/\.?(000)+$/, '');
}
