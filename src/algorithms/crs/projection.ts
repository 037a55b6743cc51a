// Has proj4 read a definition, and refuses one that it would place wrongly.
import proj4 from 'proj4';
import { CrsError, type Definition } from './definition.js';
import { MISPLACED, MISPLACED_ESRI, UNEVEN } from './misplaced.js';

/** With the fields that proj4 has but does not declare. */
export type Projection = InstanceType<typeof proj4.Proj> & {
  projName: string;
  a: number;
  b: number;
  long0: number;
  to_meter?: number;
  from_greenwich?: number;
  datum: { datum_type: number };
};

/** proj4's kinds of datum that come with a shift to WGS 84, or need none. */
const SHIFTED_DATUMS = [1, 2, 4];
const GRID_DATUM = 3;

/** Throws a CrsError unless positions in this CRS can be placed to within about 5 m. */
export function projectionOf({ name, code, esriCode, text, isSpelledOut, base }: Definition): Projection {
  const refusal = (why: string): CrsError => new CrsError(`${name} ${why}`);
  const needsGrid = 'needs a datum grid, as NAD27 does, and none is bundled';
  // This comes first, as proj4 prints to standard output when it lacks a grid.
  if ((/NAD27/i.test(text) && !/towgs84/.test(text)) || /\+nadgrids=(?!@?null\b)/.test(text)) throw refusal(needsGrid);
  let projection: Projection;
  try {
    projection = new proj4.Proj(text) as Projection;
  } catch {
    throw refusal('is malformed, or uses a projection that proj4 lacks');
  }
  const { datum, a, b } = projection;
  if (datum.datum_type === GRID_DATUM) throw refusal(needsGrid);
  if (/\+proj=(geocent|cart)\b/.test(text)) throw refusal('is geocentric, and only x and y are converted');
  const ignored = ignoredParameter(text, projection);
  if (ignored) throw refusal(`has no ${ignored} that proj4 knows`);
  if (projection.projName === 'eqc' && a !== b && (isSpelledOut || MISPLACED.has(code as number)))
    throw refusal('is +proj=eqc on an ellipsoid, which releases of PROJ take in two ways. Give a sphere with +R');
  // A PROJ string says all that its writer wants. A code or WKT names a datum, which must be known or be a modern one.
  const isModern = a === b ? Math.abs(a - 6371e3) < 2e4 : Math.abs(a - 6378137) < 1 && Math.abs(b - 6356752.3) < 1;
  const isShifted = SHIFTED_DATUMS.includes(datum.datum_type);
  const own = base && projectionOf(base);
  if (!isSpelledOut && (isShifted ? own && Math.abs(own.b - b) > 1 : !isModern))
    throw refusal('has a datum whose shift to WGS 84 is not known');
  const isListed = code === undefined ? UNEVEN.has(base?.code as number) : MISPLACED.has(code);
  if (isListed || MISPLACED_ESRI.has(esriCode as number))
    throw refusal('cannot be placed to within 5 m without a regional datum shift or grid');
  return projection;
}

/** proj4 falls back to WGS 84, metres or a zone of its own where a PROJ string names one that it does not know. */
function ignoredParameter(text: string, { datum, b, to_meter, from_greenwich }: Projection): string | undefined {
  if (/\+datum=(?!none)/.test(text) && !SHIFTED_DATUMS.includes(datum.datum_type)) return 'datum';
  if (/\+ellps=(?!WGS84\b)/i.test(text) && !/\+(a|R|datum)=/.test(text) && Math.abs(b - 6356752.314245) < 1e-5)
    return 'ellipsoid';
  if (/\+units=(?!m\b|deg)/.test(text) && to_meter === undefined) return 'unit';
  if (/\+pm=(?!greenwich)/.test(text) && Number.isNaN(from_greenwich)) return 'prime meridian';
  return /\+proj=utm\b/.test(text) && !/\+zone=\d/.test(text) ? 'zone' : undefined;
}
