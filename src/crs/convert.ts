// Moves positions from one CRS to another with proj4, after refusing a CRS that it would place wrongly.

import proj4 from 'proj4';
import { WGS84 } from '../feature/crs.js';
import { CrsError, type Definition, defineName, isGeographic } from './lookup.js';
import { MISPLACED } from './misplaced.js';
import { regionalVariants } from './regions.js';

export type Move = (x: number, y: number) => readonly number[] | undefined;

type Projection = InstanceType<typeof proj4.Proj>;

/** proj4's kinds of datum that come with a shift to WGS 84, or need none. */
const SHIFTED_DATUMS = [1, 2, 4];
const GRID_DATUM = 3;

/** Undefined if the two are the same. What it returns gives undefined for a position that has no place in `to`. */
export function converter(from: Definition, to: Definition): Move | undefined {
  if (from.text === to.text) return undefined;
  const [fromAt, toAt] = [from, to].map(({ code, text }) => (code === undefined ? undefined : regionalVariants(text)));
  if (!fromAt && !toAt) return moveBetween(from, to);
  // The mean shift is good enough to tell which region a position is in.
  const locate = moveBetween(from, defineName(WGS84));
  const moves = new Map([[from.text + to.text, moveBetween(from, to)]]);
  return (x, y) => {
    const [longitude = Number.NaN, latitude = Number.NaN] = locate(x, y) ?? [];
    const [source, target] = [fromAt?.(longitude, latitude) ?? from.text, toAt?.(longitude, latitude) ?? to.text];
    if (!source || !target) return undefined;
    const move = moves.get(source + target) ?? moveBetween({ ...from, text: source }, { ...to, text: target });
    moves.set(source + target, move);
    return move(x, y);
  };
}

function moveBetween(from: Definition, to: Definition): Move {
  const { forward } = proj4(projectionOf(from), projectionOf(to));
  const [fromSign, toSign] = [from, to].map(({ text }) => (/\+axis=wsu/.test(text) ? -1 : 1));
  const [fromDegrees, toDegrees] = [from, to].map(isGeographic);
  return (x, y) => {
    if (fromDegrees && Math.abs(y) > 90) return undefined;
    try {
      const moved = forward({ x: fromSign * x, y: fromSign * y });
      const isPlaced =
        Number.isFinite(moved.x) &&
        Number.isFinite(moved.y) &&
        !(toDegrees && (Math.abs(moved.y) > 90 || Math.abs(moved.x) > 360));
      // Adding zero turns -0 into 0.
      return isPlaced ? [toSign * moved.x + 0, toSign * moved.y + 0] : undefined;
    } catch {
      return undefined;
    }
  };
}

/** Throws a CrsError unless positions in this CRS can be placed to within about 5 m. */
export function projectionOf({ name, code, text }: Definition): Projection {
  const needsGrid = new CrsError(`${name} needs a datum grid, as NAD27 does, and none is bundled`);
  // This comes first, as proj4 prints to standard output when it lacks a grid.
  const isNad27 = /NAD_?27|North.American.(Datum.)?1927/i.test(text) && !/towgs84/i.test(text);
  if (isNad27 || /\+nadgrids=(?!@?null\b)/.test(text)) throw needsGrid;
  let projection: Projection;
  try {
    projection = new proj4.Proj(text);
  } catch {
    throw new CrsError(`${name} is malformed, or uses a projection that proj4 lacks`);
  }
  const { datum, a, b } = projection as unknown as { datum: { datum_type: number }; a: number; b: number };
  if (datum.datum_type === GRID_DATUM) throw needsGrid;
  if (/\+proj=(geocent|cart)\b|^GEOCCS|CS\[Cartesian, ?3/.test(text))
    throw new CrsError(`${name} is geocentric, and only x and y are converted`);
  const ignored = ignoredParameter(text, projection);
  if (ignored) throw new CrsError(`${name} has no ${ignored} that proj4 knows`);
  // A PROJ string says all that its writer wants. A code or WKT names a datum, which must be known or be a modern one.
  const isModern = a === b || (Math.abs(a - 6378137) < 1 && Math.abs(b - 6356752.3) < 1);
  const isSpelledOut = code === undefined && text.includes('+proj=');
  if (!isSpelledOut && !isModern && !SHIFTED_DATUMS.includes(datum.datum_type))
    throw new CrsError(`${name} has a datum whose shift to WGS 84 is not known`);
  if (code !== undefined && MISPLACED.has(code))
    throw new CrsError(`${name} cannot be placed to within 5 m without a regional datum shift or grid`);
  return projection;
}

/** proj4 falls back to WGS 84, metres or a zone of its own where a PROJ string names one that it does not know. */
function ignoredParameter(text: string, projection: Projection): string | undefined {
  const { datum, b, to_meter } = projection as unknown as {
    datum: { datum_type: number };
    b: number;
    to_meter?: number;
  };
  if (/\+datum=(?!none)/.test(text) && !SHIFTED_DATUMS.includes(datum.datum_type)) return 'datum';
  if (/\+ellps=(?!WGS84\b)/i.test(text) && !/\+(a|R|datum)=/.test(text) && Math.abs(b - 6356752.314245) < 1e-5)
    return 'ellipsoid';
  if (/\+units=(?!m\b|deg)/.test(text) && to_meter === undefined) return 'unit';
  return /\+proj=utm\b/.test(text) && !/\+zone=\d/.test(text) ? 'zone' : undefined;
}
