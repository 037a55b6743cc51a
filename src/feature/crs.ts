// The `crs` member of the 2008 format, as far as it can be understood without a table of projections.

export type Crs = { type: 'name'; name: string } | { type: 'link'; href: string; format: string | undefined };

const LINK_FORMATS: unknown[] = [undefined, 'proj4', 'ogcwkt', 'esriwkt'];

/** Undefined unless the value is a well-formed `name` or `link`. */
export function readCrs(value: unknown): Crs | undefined {
  const { type, properties } = (value ?? {}) as { type?: unknown; properties?: Record<string, unknown> | null };
  const { name, href, type: format } = properties ?? {};
  if (type === 'name' && typeof name === 'string' && name) return { type, name };
  if (type === 'link' && typeof href === 'string' && href && LINK_FORMATS.includes(format)) {
    return { type, href, format: format as string | undefined };
  }
  return undefined;
}

/** The EPSG code in a name such as `EPSG:3857`, a URN or an OGC URL. OGC's own names give their EPSG twins. */
export function epsgCode(name: string): number | undefined {
  const text = name
    .trim()
    .replace(/^\+init=/, '')
    .replace(/^ESRI:(?=102100$|102113$)/i, '');
  const code = /^(?:(?:urn:|https?:\/\/)\S*?[:/])?epsg(?:\.xml#|[:/]+(?:[\d.]*[:/]+)?)(\d+)\/?$|^(\d+)$/i.exec(text);
  if (code) return Number(code[1] ?? code[2]);
  const ogc = /^(?:\S*[:/])?CRS:?(84|83|27)h?$|^WGS ?(84)$/i.exec(text);
  return ogc ? { 84: 4326, 83: 4269, 27: 4267 }[ogc[1] ?? ogc[2]] : undefined;
}

export const WGS84 = 'EPSG:4326';

/** A name by which two `crs` members that mean the same compare equal. No `crs` means WGS 84. */
export function crsName(value: unknown): string {
  if (value === undefined || value === null) return WGS84;
  const crs = readCrs(value);
  if (!crs)
    return draftName(value) ?? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
  if (crs.type === 'link') return crs.href;
  const code = epsgCode(crs.name);
  if (code === undefined) return crs.name;
  // 4979 is WGS 84 with altitudes.
  return code === 4979 ? WGS84 : `EPSG:${code}`;
}

/** Drafts of the format had `{"type":"EPSG","properties":{"code":4326}}`, and old servers still write it. */
function draftName(value: unknown): string | undefined {
  const { type, properties } = value as { type?: unknown; properties?: { code?: unknown } | null };
  return type === 'EPSG' && /^\d+$/.test(String(properties?.code)) ? `EPSG:${properties?.code}` : undefined;
}
