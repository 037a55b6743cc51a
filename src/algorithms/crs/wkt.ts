// Reads what the WKT of a CRS says, in the dialects of Esri, of GDAL and of ISO 19162. proj4 has a reader too, but it
// passes over the datums and parameters that it does not know.
import { CrsError } from './definition.js';

interface Node {
  keyword: string;
  items: (Node | string)[];
}

/** The horizontal part of a CRS. Names are in their `plainName` form, angles in degrees and lengths in metres. */
export interface Wkt {
  name: string;
  code: number | undefined;
  datum: string;
  /** The code of its longitudes and latitudes. */
  baseCode: number | undefined;
  radius: number;
  /** 0 for a sphere. */
  inverseFlattening: number;
  meridian: number;
  /** As for `+towgs84`. */
  shift: number[] | undefined;
  /** Undefined for longitudes and latitudes. */
  method: string | undefined;
  parameters: Map<string, number>;
  /** Of x and y, in metres or degrees. */
  unit: number;
  directions: string[];
  /** A PROJ string that GDAL adds where the WKT cannot say it all. */
  extension: string | undefined;
}

const PROJECTED = /^(PROJCS|PROJ(ECTED)?CRS)$/;
const GEOGRAPHIC = /^(GEOGCS|(BASE)?(GEOG|GEOD|GEOGRAPHIC|GEODETIC)CRS)$/;
const WRAPPER = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/;
const UNIT = /^(ANGLE|LENGTH)?UNIT$/;
const DEGREE = Math.PI / 180;
const MOST_NESTED = 20;

export function isWkt(text: string): boolean {
  return /^[A-Z_]+\s*[[(]/i.test(text);
}

/** A name without what its spellings differ in. */
export function plainName(name: unknown): string {
  return String(name ?? '')
    .toLowerCase()
    .replace(/^(d|gcs)_|[^a-z\d]|ensemble$/g, '');
}

/** `subject` is what messages call it. */
export function readWkt(text: string, subject: string): Wkt {
  const root = parse(text);
  let crs = root;
  while (crs && WRAPPER.test(crs.keyword)) crs = child(crs, /CS$|CRS$/);
  if (
    crs?.keyword === 'GEOCCS' ||
    (!PROJECTED.test(crs?.keyword ?? '') && /cartesian/i.test(`${child(crs, /^CS$/)?.items[0]}`))
  )
    throw new CrsError(`${subject} is geocentric, and only x and y are converted`);
  const isProjected = PROJECTED.test(crs?.keyword ?? '');
  const base = isProjected ? child(crs, GEOGRAPHIC) : crs;
  const datum = child(base, /^(DATUM|GEODETICDATUM|TRF|ENSEMBLE)$/);
  const ellipsoid = child(datum, /^(SPHEROID|ELLIPSOID)$/);
  const conversion = child(crs, /^CONVERSION$/) ?? crs;
  const method = isProjected ? child(conversion, /^(PROJECTION|METHOD)$/) : undefined;
  if (
    !root ||
    !crs ||
    !datum ||
    !ellipsoid ||
    !GEOGRAPHIC.test(base?.keyword ?? '') ||
    (isProjected && !method) ||
    child(crs, /^DERIVING/)
  )
    throw new CrsError(`${subject} is malformed, or is no WKT of a geographic or projected CRS`);
  const axes = children(crs, /^AXIS$/).slice(0, 2);
  const degrees = (unitOf(base) ?? DEGREE) / DEGREE;
  const unit = unitOf(crs) ?? unitOf(axes[0]);
  const parameters = children(conversion, /^PARAMETER$/).map((parameter): [string, number] => {
    const name = plainName(parameter.items[0]);
    const own = unitOf(parameter);
    const isLength = /easting|northing/.test(name);
    const isAngle = /latitude|longitude|meridian|parallel|azimuth|angle|rotation/.test(name);
    const factor = isLength ? (own ?? unit ?? 1) : isAngle ? (own ? own / DEGREE : degrees) : 1;
    return [name, Number(parameter.items[1]) * factor];
  });
  return {
    name: plainName(crs.items[0]),
    code: codeOf(crs) ?? (root.keyword === 'BOUNDCRS' ? undefined : codeOf(root)),
    datum: plainName(datum.items[0]),
    baseCode: codeOf(base),
    radius: Number(ellipsoid.items[1]) * (unitOf(ellipsoid) ?? 1),
    inverseFlattening: Number(ellipsoid.items[2]),
    meridian: meridianOf(child(base, /^PRIMEM/)),
    shift: child(datum, /^TOWGS84$/)?.items.map(Number) ?? shiftOf(child(root, /^ABRIDGEDTRANSFORMATION$/)),
    method: method && plainName(method.items[0]),
    parameters: new Map(parameters),
    unit: isProjected ? (unit ?? 1) : (unit ?? DEGREE) / DEGREE,
    directions: axes.map(({ items }) => plainName(items[1])),
    extension: children(crs, /^EXTENSION$/).find(({ items }) => items[0] === 'PROJ4')?.items[1] as string | undefined,
  };
}

/** The first element of the text. Esri writes a vertical CRS as a second. Undefined if the text is malformed. */
function parse(text: string): Node | undefined {
  const open: Node[] = [];
  for (const [, keyword, quoted, word] of text.matchAll(/(\w+)\s*[[(]|"((?:[^"]|"")*)"|([^\s,[\]()"]+)|[\])]/g)) {
    if (keyword) {
      const node = { keyword: keyword.toUpperCase(), items: [] };
      open.at(-1)?.items.push(node);
      if (open.push(node) > MOST_NESTED) return undefined;
    } else if (quoted !== undefined || word) open.at(-1)?.items.push(quoted ?? word);
    else if (open.length > 1) open.pop();
    else return open[0];
  }
  return undefined;
}

function children(node: Node | undefined, keyword: RegExp): Node[] {
  return node?.items.filter((item): item is Node => typeof item === 'object' && keyword.test(item.keyword)) ?? [];
}

function child(node: Node | undefined, keyword: RegExp): Node | undefined {
  return children(node, keyword)[0];
}

/** In metres or radians. */
function unitOf(node: Node | undefined): number | undefined {
  const unit = child(node, UNIT);
  return unit && Number(unit.items[1]);
}

function codeOf(node: Node | undefined): number | undefined {
  const id = children(node, /^(AUTHORITY|ID)$/).find(({ items }) => /^(epsg|esri)$/i.test(String(items[0])));
  return Number(id?.items[1]) || undefined;
}

/** Without a unit of its own it is in degrees, but some write that of Paris in grads. */
function meridianOf(node: Node | undefined): number {
  const value = (Number(node?.items[1] ?? 0) * (unitOf(node) ?? DEGREE)) / DEGREE;
  return Math.abs(value - 2.5969213) < 1e-6 ? 2.33722917 : value;
}

function shiftOf(transformation: Node | undefined): number[] | undefined {
  const method = plainName(child(transformation, /^METHOD$/)?.items[0]);
  const [x, y, z, ...rest] = children(transformation, /^PARAMETER$/).map(({ items }) => Number(items[1]));
  if (method.startsWith('geocentrictranslations')) return [x, y, z];
  const sign = method.startsWith('positionvector') ? 1 : method.startsWith('coordinateframe') ? -1 : 0;
  return sign ? [x, y, z, ...rest.slice(0, 3).map((angle) => sign * angle), (rest[3] - 1) * 1e6] : undefined;
}
