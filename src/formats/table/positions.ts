// What the readers of binary geometries and of WKT share in writing GeoJSON.
import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../../json/ascii.js';
import { MAX_DEPTH } from '../../json/layout.js';
import { writeByte, writeNumber, writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import { WKB_CODES, WKB_TYPES } from './wkb.js';

/** What the current row's geometry had that GeoJSON has no place for in it. */
export const extras = { srid: 0, measures: 0 };

export const SET_ASIDE = 'or pass --rejects FILE to set such rows aside.';

const OPENINGS = WKB_TYPES.map(
  (type) => `{"type":"${type}","${type === 'GeometryCollection' ? 'geometries' : 'coordinates'}":`,
);

/** Writes all that comes before the coordinates or members of a geometry, inside so many collections. */
export function openGeometry(code: number, depth: number): void {
  if (!WKB_TYPES[code]) throw unknownType(`of type ${code}`);
  if (code === WKB_CODES.GeometryCollection && 2 * depth > MAX_DEPTH)
    throw new Fault('syntax', `nesting is over the limit of ${MAX_DEPTH} levels`, `Flatten the geometry, ${SET_ASIDE}`);
  writeText(OPENINGS[code]);
}

export function unknownType(what: string): Fault {
  const hint = `For curves and surfaces, convert the file with ogr2ogr -nlt CONVERT_TO_LINEAR, ${SET_ASIDE}`;
  return new Fault('type', `a geometry is ${what}, which GeoJSON does not have`, hint);
}

/** NaN stands for an altitude or a measure that is missing. A measure can only be the fourth number. */
export function writeNumbers(x: number, y: number, z: number, m: number): void {
  if (!Number.isFinite(x) || !Number.isFinite(y))
    throw new Fault(
      'coordinates',
      'a position holds a number that is not finite',
      `Correct the geometry, ${SET_ASIDE}`,
    );
  writeByte(OPEN_BRACKET);
  writeNumber(x);
  writeByte(COMMA);
  writeNumber(y);
  if (!Number.isNaN(z)) {
    writeByte(COMMA);
    writeNumber(z);
  }
  if (!Number.isNaN(m) && Number.isNaN(z)) extras.measures++;
  else if (!Number.isNaN(m)) {
    writeByte(COMMA);
    writeNumber(m);
  }
  writeByte(CLOSE_BRACKET);
}
