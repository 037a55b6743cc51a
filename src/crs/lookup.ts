// From a `crs` member, or a name that a user typed, to a definition that proj4 can read.
import fs from 'node:fs';
import path from 'node:path';
import { crsName, epsgCode, readCrs, WGS84 } from '../feature/crs.js';
import { isWithin } from '../paths.js';
import { quote } from '../words.js';
import { epsgDefinition } from './epsg.js';

/** A CRS that cannot be used, and why. */
export class CrsError extends Error {}

export interface Definition {
  /** What messages call it. */
  name: string;
  code: number | undefined;
  /** A PROJ string or WKT. */
  text: string;
}

const LARGEST_LINKED_FILE = 65536;

/** `input` is the path of the file that the member is in, if it is in one. */
export function defineMember(member: unknown, input: string | undefined): Definition {
  const crs = readCrs(member);
  if (crs?.type === 'link' && epsgCode(crs.href) === undefined)
    return defineName(readLinked(crs.href, input), `the crs in ${quote(crs.href)}`);
  const name = crsName(member);
  if (!crs && !name.startsWith('EPSG:')) throw new CrsError('"crs" is not a well-formed name or link');
  return defineName(name);
}

/** An EPSG code, URN, OGC URL, PROJ string or WKT. */
export function defineName(given: string, name = `the crs ${quote(given)}`): Definition {
  const text = given.trim();
  const isWkt = /^[A-Z_]+\s*\[/.test(text);
  // WKT that ends in its own code is taken by that, since it often leaves out the datum shift.
  const code = isWkt
    ? Number(/(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(text)?.[1] ?? Number.NaN) || undefined
    : epsgCode(text);
  const listed = code === undefined ? undefined : epsgDefinition(code === 4979 ? 4326 : code);
  if (listed) return { name, code: code === 4979 ? 4326 : code, text: listed };
  if (isWkt || /\+proj=/.test(text)) return { name, code: undefined, text };
  throw new CrsError(
    `${name} is not ${code === undefined ? 'an EPSG code, a PROJ string or WKT' : 'in the table of EPSG codes'}`,
  );
}

function readLinked(href: string, input: string | undefined): string {
  const refuse = (why: string): CrsError => new CrsError(`the crs links to ${quote(href)}, ${why}`);
  if (/^[a-z][\w+.-]+:/i.test(href)) throw refuse('and a URL is never fetched');
  if (input === undefined) throw refuse('which can be read only if the input is a file');
  const folder = path.resolve(path.dirname(input));
  const file = path.resolve(folder, href);
  const outside = refuse("which is outside the input's folder");
  if (!isWithin(folder, file)) throw outside;
  if (!fs.existsSync(file)) throw refuse('which does not exist');
  if (!isWithin(fs.realpathSync(folder), fs.realpathSync(file))) throw outside;
  const stats = fs.statSync(file);
  if (!stats.isFile() || stats.size > LARGEST_LINKED_FILE) throw refuse('which is no definition of a CRS');
  return fs.readFileSync(file, 'utf8');
}

export function isGeographic({ text }: Definition): boolean {
  return (
    /\+proj=(longlat|latlong|lonlat|latlon)\b/.test(text) ||
    (/^[A-Z_]+\s*\[/.test(text) && !/PROJ(CS|CRS)\s*\[/.test(text))
  );
}

/** Remembers what was made for the last thousand or so CRSs, as every feature asks again. */
export function byCrs<T>(
  make: (member: unknown, input: string | undefined) => T,
): (member: unknown, input: string | undefined) => T {
  const known = new Map<string, T>();
  let last: { member: unknown; input: string | undefined; value: T } | undefined;
  return (member, input) => {
    if (last && last.member === member && last.input === input) return last.value;
    const key = `${crsName(member)}\0${readCrs(member)?.type === 'link' ? input : ''}`;
    if (known.size > 1000) known.clear();
    if (!known.has(key)) known.set(key, make(member, input));
    last = { member, input, value: known.get(key) as T };
    return last.value;
  };
}

/** Whether positions under a `crs` member may be other than degrees. A name that is not known may mean anything. */
export const isProjected = byCrs((member, input) => {
  if (crsName(member) === WGS84) return false;
  try {
    return !isGeographic(defineMember(member, input));
  } catch (error) {
    if (!(error instanceof CrsError)) throw error;
    return readCrs(member) !== undefined;
  }
});
