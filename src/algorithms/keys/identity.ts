// Writes values and geometries so that those that are equal give the same bytes, and no others do: whatever their
// spacing, the order of their members, or the spelling of their numbers and strings.
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, PLUS } from '../../json/ascii.js';
import { claim, putF64, putSource, putU32 } from '../../json/binary.js';
import { Held } from '../../json/held.js';
import { MAX_DEPTH } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { takeOutput, textOf, Unwritable, writeByte, writeText, writeValue } from '../../json/output.js';
import { itemsOf, kindOf, numberOf, Span, toPlain, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { numbersOf } from '../../model/geometry/position.js';

/** No two decimals of up to this many digits, with an exponent of two, are one double. */
const SHORT = 15;

export function writeIdentity(value: Value, depth = 0): void {
  const kind = kindOf(value);
  if (depth > MAX_DEPTH) throw new Unwritable(`a value holds itself, or is nested over ${MAX_DEPTH} deep`);
  if (kind === 'number') writeNumberIdentity(value);
  else if (kind === 'string' && value instanceof Span && !holds(value, BACKSLASH)) putSource(value.start, value.end);
  else if (kind === 'array') {
    writeByte(OPEN_BRACKET);
    for (const item of itemsOf(value) ?? []) writeIdentity(item, depth + 1);
    writeByte(CLOSE_BRACKET);
  } else if (kind !== 'object') writeValue(toPlain(value));
  else if (!(value instanceof Held) && 'toJSON' in (value as object))
    writeIdentity(JSON.parse(textOf(value)), depth + 1);
  else writeMembers(JsonObject.from(value), depth);
}

/** No object counts as an empty one. */
export function writeMembers(object: JsonObject | undefined, depth = 0): void {
  const [names, values]: [string[], Value[]] = [[], []];
  object?.each((value, name) => values.push(value) && names.push(name));
  const order = orderOf(names);
  writeByte(OPEN_BRACE);
  for (let i = 0; i < order.length; i++) {
    writeValue(names[order[i]]);
    writeIdentity(values[order[i]], depth + 1);
  }
  writeByte(CLOSE_BRACE);
}

let latest = { names: [] as string[], order: [] as number[] };

/** One feature mostly has the names of the one before. */
function orderOf(names: string[]): number[] {
  if (names.length !== latest.names.length || names.some((name, i) => name !== latest.names[i]))
    latest = {
      names,
      order: [...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : names[a] > names[b] ? 1 : 0)),
    };
  return latest.order;
}

function writeNumberIdentity(value: Value): void {
  const nearest = numberOf(value) + 0;
  const isOrdinary = Math.abs(nearest) > 1e-99 && Math.abs(nearest) < 1e99;
  if (!(isOrdinary && value instanceof Span && value.end - value.start <= SHORT)) {
    const [, sign, whole, fraction = '', power = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(textOf(value)) ?? [];
    const all = (whole + fraction).replace(/^0+/, '');
    const digits = all.replace(/(?<!0)0+$/, '');
    const exponent = BigInt(power) + BigInt(all.length - digits.length - fraction.length);
    if (digits && (digits.length > SHORT || !isOrdinary)) return writeText(`#${sign}${digits}e${exponent},`);
  }
  writeByte(PLUS);
  putF64(nearest);
}

function holds({ start, end }: Span, byte: number): boolean {
  const { bytes } = workspace;
  for (let at = start; at < end; at++) if (bytes[at] === byte) return true;
  return false;
}

/** Its type and its positions as doubles. A box or a foreign member makes no other geometry of it. */
export function writeGeometryIdentity(geometry: Geometry | null): void {
  writeText(geometry?.type ?? 'null');
  writeByte(OPEN_BRACKET);
  for (const child of geometry?.children ?? []) writeGeometryIdentity(child);
  for (const part of geometry?.parts ?? []) {
    writeByte(COMMA);
    putU32(part.length);
    for (const path of part) writePathIdentity(path);
  }
  writeByte(CLOSE_BRACKET);
}

function writePathIdentity(path: Path): void {
  const hasAltitude = path.hasAltitude();
  putU32(2 * path.length + Number(hasAltitude));
  let at = claim(16 * path.length);
  const { view } = workspace;
  for (let i = 0; i < path.length; i++, at += 16) {
    view.setFloat64(at, path.x(i) + 0, true);
    view.setFloat64(at + 8, path.y(i) + 0, true);
  }
  for (let i = 0; hasAltitude && i < path.length; i++) {
    const rest = path.hasExtras(i)
      ? numbersOf(path, i).slice(2).map(numberOf)
      : Number.isNaN(path.z(i))
        ? []
        : [path.z(i)];
    putU32(rest.length);
    for (const number of rest) putF64(number + 0);
  }
}

export function isSameValue(a: Value, b: Value): boolean {
  const mark = workspace.written;
  writeIdentity(a);
  const length = workspace.written - mark;
  writeIdentity(b);
  const both = takeOutput(mark);
  return both.subarray(0, length).equals(both.subarray(length));
}
