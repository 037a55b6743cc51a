// From a `crs` member, or a name that a user typed, to a definition that proj4 can read.

import fs from 'node:fs';
import path from 'node:path';
import { quote } from '../../base/words.js';
import { isWithin } from '../../io/paths.js';
import { assign } from '../../json/tape.js';
import { codeOf, crsName, isEsriName, readCrs, WGS84 } from '../../model/feature/crs.js';
import type { InputFile } from '../../model/feature/ledger.js';
import { CrsError, type Definition, isGeographic } from './definition.js';
import { tidyProjString } from './proj-string.js';
import { defineCode, defineWkt } from './resolve.js';
import { isWkt, readWkt } from './wkt.js';

const LARGEST_LINKED_FILE = 65536;

export function defineMember(member: unknown, input: InputFile): Definition {
  return defineName(...textOf(member, input));
}

/** An EPSG or ESRI code, URN, OGC URL, PROJ string or WKT. */
export function defineName(given: string, name = `the crs ${quote(given)}`): Definition {
  const text = given.trim();
  if (isWkt(text)) return defineWkt(text, name);
  if (/\+proj=/.test(text)) return { name, code: undefined, text: tidyProjString(text, name), isSpelledOut: true };
  const code = codeOf(text);
  if (code === undefined) throw new CrsError(`${name} is not an EPSG code, a PROJ string or WKT`);
  return defineCode(code, name, isEsriName(text));
}

export function textOf(member: unknown, input: InputFile): [text: string, name?: string] {
  const href = linkOf(member);
  if (href !== undefined) return [readLinked(href, input.path), `the crs in ${quote(href)}`];
  const name = crsName(member);
  if (!readCrs(member) && !name.startsWith('EPSG:')) throw new CrsError('"crs" is not a well-formed name or link');
  return [name];
}

/** The address of a linked definition. One that holds a code need not be followed. */
function linkOf(member: unknown): string | undefined {
  const crs = readCrs(member);
  return crs?.type === 'link' && codeOf(crs.href) === undefined ? crs.href : undefined;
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

/** Remembers what was made for the last thousand or so CRSs, as every feature asks again. */
export function byCrs<T>(make: (member: unknown, input: InputFile) => T): (member: unknown, input: InputFile) => T {
  const known = new Map<string, T>();
  let last: { member: unknown; input: InputFile; value: T } | undefined;
  return (member, input) => {
    if (last && last.member === member && last.input === input) return last.value;
    const key = crsName(member) + noteLink(linkOf(member), input);
    if (known.size > 1000) known.clear();
    if (!known.has(key)) known.set(key, make(member, input));
    last = { member, input, value: known.get(key) as T };
    return last.value;
  };
}

/** Notes that the result rests on a linked file, and returns what is in that now. */
function noteLink(href: string | undefined, input: InputFile): string {
  if (href === undefined || input.path === undefined) return '';
  if (!Object.hasOwn(input.linked, href)) assign(input.linked, href, linkedText(href, input.path));
  return `\0${input.linked[href]}`;
}

/** What is in the file that a `crs` member links to. Empty if it is no link, or that cannot be read. */
export function linkedDefinition(member: unknown, input: InputFile): string {
  return noteLink(linkOf(member), input).slice(1);
}

/** Empty if it cannot be read. */
export function linkedText(href: string, input: string): string {
  try {
    return readLinked(href, input);
  } catch {
    return '';
  }
}

/** Whether positions under a `crs` member may be other than degrees. A name that is not known may mean anything. */
export const isProjected = byCrs((member, input) => {
  if (crsName(member) === WGS84) return false;
  try {
    const [text, name = ''] = textOf(member, input);
    if (/\+proj=/.test(text) && !isWkt(text.trim())) return !isGeographic({ name, code: undefined, text });
    return isWkt(text.trim()) ? readWkt(text, name).method !== undefined : !isGeographic(defineName(text));
  } catch (error) {
    if (!(error instanceof CrsError)) throw error;
    return readCrs(member) !== undefined;
  }
});

/** What two `crs` members have in common if they mean the same, even where one is WKT or a link. */
export const identityOf = byCrs((member, input) => {
  let text = crsName(member);
  try {
    [text] = textOf(member, input);
    const { code, text: definition } = defineName(text);
    return code === undefined ? definition : String(code);
  } catch (error) {
    if (!(error instanceof CrsError)) throw error;
    return text;
  }
});
