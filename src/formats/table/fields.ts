// Finds the geometry among the fields of a table that has no type for it, and writes it as GeoJSON.
import { inputFinding, runWarning } from '../../base/errors.js';
import { listed, quote, someOf } from '../../base/words.js';
import { BACKSLASH, OPEN_BRACE, SPACE, ZERO } from '../../json/ascii.js';
import { writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import { statedCrs } from '../../model/feature/crs.js';
import { jsonNumber } from '../../model/number.js';
import type { Failure, Note } from '../pieces.js';
import { SET_ASIDE } from './positions.js';
import { writeJson } from './values.js';
import { EWKB_SRID } from './wkb.js';
import { readWkb } from './wkb-reader.js';
import { readWkt } from './wkt-reader.js';

const SINGLE = /^(geometry|geom|the_geom|wkt)$/;
const X = /^(lon|lng|long|longitude|x)$/;
const Y = /^(lat|latitude|y)$/;

/** The name of one field, or those of x and y. */
export type Fields = string[];

/** All that could be the geometry. `given` is `--geometry-field`, which may be meant for the output if it is one name. */
export function candidatesIn(names: readonly string[], given: string | undefined): Fields[] {
  const named = given === undefined ? undefined : (namedIn(names, [given]) ?? namedIn(names, given.split(',')));
  if (named || given?.includes(',')) return named ? [named] : [];
  const [singles, xs, ys] = [SINGLE, X, Y].map((pattern) =>
    names.filter((name) => pattern.test(plain(name))).slice(0, 4),
  );
  return [...singles.map((name) => [name]), ...xs.flatMap((x) => ys.map((y) => [x, y]))];
}

/** The fields of these names, in any letter case. Undefined if one is missing. */
export function namedIn(names: readonly string[], wanted: Fields): Fields | undefined {
  const found = wanted.map((one) => (names.includes(one) ? one : names.find((name) => plain(name) === plain(one))));
  return wanted.length <= 2 && !found.includes(undefined) ? (found as Fields) : undefined;
}

function plain(name: string): string {
  return name.trim().toLowerCase();
}

/** Yields a failure if there is not just one choice, and then returns undefined. */
export function* chooseFields(
  names: readonly string[],
  given: string | undefined,
  file: string | null,
  line: number,
): Generator<Failure | Note, Fields | undefined> {
  const candidates = candidatesIn(names, given);
  const spelled = candidates.map((fields) => quote(fields.join()));
  if (candidates.length === 1) {
    const message = `there is no field ${quote(given)}, so the geometry is read from ${spelled[0]}`;
    const isOther = given !== undefined && !given.includes(',') && plain(given) !== plain(candidates.join());
    if (isOther) yield { kind: 'note', finding: runWarning('geometry-field', message, '', file) };
    return candidates[0];
  }
  const missing =
    given === undefined ? 'no field is named as a geometry' : `there is no ${quote(given)} to read the geometry from`;
  const message = candidates.length
    ? `the geometry could be in ${listed(spelled, 'or')}`
    : `${missing}: the fields are ${someOf(names.map(quote)) || 'none'}`;
  const hint = 'Choose with --geometry-field NAME, or --geometry-field X,Y for a pair of numbers.';
  yield { kind: 'failure', finding: inputFinding(file, 'geometry-field', message, hint, { line }) };
  return undefined;
}

/** Writes a field of GeoJSON, hex WKB or WKT, or null for an empty one. Throws a Fault for any other text. */
export function writeGeometryText(bytes: Buffer, from: number, end: number): void {
  let start = from;
  while (start < end && bytes[start] <= SPACE) start++;
  if (start === end) return writeText('null');
  if (bytes[start] === OPEN_BRACE) {
    if (writeJson(bytes, start, end)) return;
    throw new Fault('syntax', 'the geometry starts as GeoJSON does, but is not JSON', `Correct it, ${SET_ASIDE}`);
  }
  const wkb =
    bytes[start] === ZERO || bytes[start] === BACKSLASH ? fromHex(bytes.toString('latin1', start, end)) : undefined;
  if (wkb) readWkb(new DataView(wkb.buffer, wkb.byteOffset, wkb.length), 0, wkb.length);
  else readWkt(bytes, start, end);
}

function fromHex(text: string): Buffer | undefined {
  const digits = text.trim().replace(/^(\\x|0x)/i, '');
  const bytes = Buffer.from(digits, 'hex');
  return 2 * bytes.length === digits.length ? bytes : undefined;
}

/** The `crs` that PostGIS's forms of WKT and hex WKB state at their start. */
export function crsOfGeometryText(text: string): unknown {
  const head = fromHex(text.trim().slice(0, 20));
  const word = (at: number): number => (head?.[0] ? head.readInt32LE(at) : (head?.readInt32BE(at) ?? 0));
  const srid =
    head && head.length >= 9 ? word(1) & EWKB_SRID && word(5) : Number(/^\s*SRID\s*=\s*(\d{1,9})/i.exec(text)?.[1]);
  return srid > 0 ? statedCrs(`EPSG:${srid}`) : undefined;
}

/** Writes a point from the text of its two numbers, or null if both are blank. */
export function writePair([xName, yName]: Fields, x: string, y: string): void {
  if (!x.trim() && !y.trim()) return writeText('null');
  writeText(`{"type":"Point","coordinates":[${coordinate(xName, x)},${coordinate(yName, y)}]}`);
}

function coordinate(name: string, text: string): string {
  const number = jsonNumber(text.trim());
  if (number !== undefined) return number;
  const message = `the field ${quote(name)} ${text.trim() ? `holds ${quote(text)}, which is no number` : 'is empty, but its partner is not'}`;
  throw new Fault('coordinates', message, `Give it as a decimal number, ${SET_ASIDE}`);
}

export function isDegrees(name: string): boolean {
  return plain(name).length > 1 && (X.test(plain(name)) || Y.test(plain(name)));
}
