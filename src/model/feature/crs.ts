// The `crs` member of the 2008 format, as far as it can be understood without a table of projections.
import { quote } from '../../base/words.js';
import { Fault } from '../fault.js';
import { HORIZONTAL_CODES } from './horizontal-codes.js';

export type Crs = { type: 'name'; name: string } | { type: 'link'; href: string; format: string | undefined };

/** A CRS in the forms that other formats state it in, as far as it has them. */
export interface CrsFacts {
  /** As `crsName` gives it. */
  name: string;
  code: number | undefined;
  /** Only if it was given so. */
  wkt: string | undefined;
  projjson(): object | undefined;
}

/** Stands for the CRS of a file that says that it does not know its own. No `crs` at all would mean WGS 84. */
export const UNKNOWN_CRS = 'unknown';

/** Undefined unless the value is a well-formed `name` or `link`. */
export function readCrs(value: unknown): Crs | undefined {
  const { type, properties } = (value ?? {}) as { type?: unknown; properties?: Record<string, unknown> | null };
  const { name, href, type: format } = properties ?? {};
  if (type === 'name' && typeof name === 'string' && name) return { type, name };
  if (type === 'link' && typeof href === 'string' && href && (format === undefined || typeof format === 'string'))
    return { type, href, format };
  return undefined;
}

export function namedCrs(name: string): unknown {
  return { type: 'name', properties: { name } };
}

/** ESRI's own codes lie above EPSG's, but for a few old ones. */
export const LAST_EPSG_CODE = 32767;
/** Names that Web Mercator had before it got its code. */
export const WEB_MERCATOR = [900913, 3785, 102100, 102113];

/** The member for a code or name that a table states. Undefined for WGS 84. */
export function statedCrs(name: string): unknown {
  const known = crsName(namedCrs(name));
  return known === WGS84 ? undefined : namedCrs(known.replace(/^(EPSG|ESRI):(?=\d+$)/, 'urn:ogc:def:crs:$1::'));
}

export function authorityOf(code: number): string {
  return code > LAST_EPSG_CODE && !WEB_MERCATOR.includes(code) ? 'ESRI' : 'EPSG';
}

/**
 * The code in a name such as `EPSG:3857`, `ESRI:54009`, a URN or an OGC URL. OGC's own names give their EPSG twins.
 * Altitudes are never converted, so a compound or 3D CRS gives the code of its horizontal part.
 */
export function codeOf(name: string): number | undefined {
  const text = name
    .trim()
    .replace(/^\+init=/, '')
    .replace(/^urn:ogc:def:crs,crs:([^,]*),.*/is, 'urn:$1')
    .replace(/^https?:\S*\/crs-compound\?1=([^&]*)&.*/is, '$1')
    .replace(/(?<=\d)\s*\+\s*(epsg:+|esri:+)?\d+$/i, '');
  const code =
    /^(?:(?:urn:|https?:\/\/)(?:\S*?[:/])?)?(?:epsg|esri)(?:\.xml#|[:/]+(?:[\d.]*[:/]+)?)(\d+)\/?$|^(\d+)$/i.exec(text);
  if (code) return isEsriName(name) ? Number(code[1]) : horizontalCode(Number(code[1] ?? code[2]));
  const ogc = /^(?:\S*[:/])?CRS:?(84|83|27)h?$|^WGS ?(84)$/i.exec(text);
  return ogc ? { 84: 4326, 83: 4269, 27: 4267 }[ogc[1] ?? ogc[2]] : undefined;
}

export function isEsriName(name: string): boolean {
  return /^(\S*?[:/=])?esri[:/]/i.test(name.trim());
}

let horizontalCodes: Map<number, number> | undefined;

export function horizontalCode(code: number): number {
  horizontalCodes ??= new Map([...HORIZONTAL_CODES.matchAll(/(\d+):(\d+)/g)].map(([, a, b]) => [Number(a), Number(b)]));
  return horizontalCodes.get(code) ?? code;
}

export const WGS84 = 'EPSG:4326';

/** A name by which two `crs` members that mean the same compare equal. No `crs` means WGS 84. */
export function crsName(value: unknown): string {
  if (value === undefined || value === null) return WGS84;
  const crs = readCrs(value);
  if (!crs)
    return draftName(value) ?? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
  if (crs.type === 'link') return crs.href;
  const code = codeOf(crs.name);
  if (code === undefined) return crs.name;
  return `${isEsriName(crs.name) && code !== 4326 && !WEB_MERCATOR.includes(code) ? 'ESRI' : authorityOf(code)}:${code}`;
}

/** Drafts of the format had `{"type":"EPSG","properties":{"code":4326}}`, and old servers still write it. */
function draftName(value: unknown): string | undefined {
  const { type, properties } = value as { type?: unknown; properties?: { code?: unknown } | null };
  return type === 'EPSG' && /^\d+$/.test(String(properties?.code))
    ? `EPSG:${horizontalCode(Number(properties?.code))}`
    : undefined;
}

export function lostCrs(name: string, place?: Fault['place']): Fault {
  const message = `this output format has no place for the crs ${quote(name)}, so readers will take it for WGS 84`;
  return new Fault('crs-dropped', message, 'Write --to geojson, or reproject to WGS 84.', place, 'warning');
}
