// Writes a geometry as ISO well-known binary, little-endian.
import { claim, putF64, putU32 } from '../../json/binary.js';
import { writeByte } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import { boundsOf } from '../../model/geometry/bounds.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { type GeometryType, SHAPES } from '../../model/geometry/types.js';
import { hasAltitudes } from './dimensions.js';

export const WKB_TYPES: readonly (GeometryType | undefined)[] = [
  undefined,
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
];
export const WKB_CODES = Object.fromEntries(WKB_TYPES.map((type, code) => [type, code])) as Record<
  GeometryType,
  number
>;
/** Added to the code of a geometry that has altitudes. */
export const WKB_Z = 1000;
/** PostGIS's extended form has these flags instead. */
export const EWKB_Z = 0x80000000;
export const EWKB_M = 0x40000000;
export const EWKB_SRID = 0x20000000;
export const BOX_BYTES = 32;

const LITTLE_ENDIAN = 1;

export function writeWkb(geometry: Geometry): void {
  writeGeometry(geometry, hasAltitudes(geometry));
}

/** West, south, east and north as doubles, and then the WKB. West is over east if it is empty. */
export function writeBoxedWkb(geometry: Geometry): void {
  const bounds = boundsOf(geometry);
  const at = claim(BOX_BYTES);
  const { view } = workspace;
  view.setFloat64(at, bounds[0], true);
  view.setFloat64(at + 8, bounds[1], true);
  view.setFloat64(at + 16, bounds[3], true);
  view.setFloat64(at + 24, bounds[4], true);
  writeWkb(geometry);
}

function writeGeometry({ type, parts, children }: Geometry, hasZ: boolean): void {
  if (type !== 'GeometryCollection' && SHAPES[type].single === type) return writePart(type, parts[0], hasZ);
  writeType(type, hasZ);
  if (type === 'MultiPoint') return writePoints(parts[0]?.[0], hasZ);
  putU32(parts.length + children.length);
  for (const child of children) writeGeometry(child, hasZ);
  for (const part of parts) writePart(type === 'MultiPolygon' ? 'Polygon' : 'LineString', part, hasZ);
}

function writeType(type: GeometryType, hasZ: boolean): void {
  writeByte(LITTLE_ENDIAN);
  putU32(WKB_CODES[type] + (hasZ ? WKB_Z : 0));
}

/** An empty point has NaN for each number. */
function writePart(type: GeometryType, part: Part | undefined, hasZ: boolean): void {
  writeType(type, hasZ);
  if (type === 'Point') {
    if (part) return writePositions(part[0], 0, 1, hasZ);
    for (let axis = hasZ ? 3 : 2; axis; axis--) putF64(Number.NaN);
    return;
  }
  if (type === 'Polygon' || !part) putU32(part?.length ?? 0);
  for (const path of part ?? []) {
    putU32(path.length);
    writePositions(path, 0, path.length, hasZ);
  }
}

function writePoints(path: Path | undefined, hasZ: boolean): void {
  putU32(path?.length ?? 0);
  for (let i = 0; path && i < path.length; i++) {
    writeType('Point', hasZ);
    writePositions(path, i, 1, hasZ);
  }
}

function writePositions(path: Path, start: number, count: number, hasZ: boolean): void {
  const size = hasZ ? 24 : 16;
  let at = claim(count * size);
  const { view } = workspace;
  const { table, stride } = path;
  const { floats } = table;
  for (let i = 0, row = path.rowOf(start); i < count; i++, row += stride, at += size) {
    view.setFloat64(at, floats[row], true);
    view.setFloat64(at + 8, floats[row + 1], true);
    if (hasZ) view.setFloat64(at + 16, floats[row + 2], true);
  }
}
