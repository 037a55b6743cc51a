// The extent of a geometry, and the `bbox` members that state it.
import type { JsonObject } from '../../json/object.js';
import { itemsOf, numberOf, type Value } from '../../json/value.js';
import { narrowestLongitudes } from './longitudes.js';
import type { Path } from './path.js';

/** The altitudes are NaN unless every position has one. With no positions, west is over east. */
export type Bounds = [west: number, south: number, bottom: number, east: number, north: number, top: number];

export type Box = [west: number, south: number, east: number, north: number];

/** A geometry, which keeps its bounds once they are measured. */
interface Measurable {
  bounds: Bounds | undefined;
  paths(): readonly Path[];
}

export function emptyBounds(): Bounds {
  return [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
}

export function isEmpty(bounds: Bounds): boolean {
  return bounds[0] > bounds[3];
}

export function boundsOf(geometry: Measurable | null): Bounds {
  if (!geometry) return emptyBounds();
  geometry.bounds ??= measure(geometry);
  return geometry.bounds;
}

function measure(geometry: Measurable): Bounds {
  const bounds = emptyBounds();
  for (const path of geometry.paths()) addPath(bounds, path);
  return bounds;
}

/** Widens bounds to hold a path. */
export function addPath(bounds: Bounds, path: Path): void {
  const { table, first, stride, length } = path;
  const { floats } = table;
  let west = bounds[0];
  let south = bounds[1];
  let east = bounds[3];
  let north = bounds[4];
  for (let i = 0, row = first; i < length; i++, row += stride) {
    const x = floats[row];
    const y = floats[row + 1];
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
  }
  bounds[0] = west;
  bounds[1] = south;
  bounds[3] = east;
  bounds[4] = north;
  // The NaN of a position without altitude spreads, and ends the search.
  for (let i = 0, row = first; i < length && !Number.isNaN(bounds[2]); i++, row += stride) {
    bounds[2] = Math.min(bounds[2], floats[row + 2]);
    bounds[5] = Math.max(bounds[5], floats[row + 2]);
  }
}

export function addBounds(total: Bounds, bounds: Bounds): void {
  for (let i = 0; i < 3; i++) {
    total[i] = Math.min(total[i], bounds[i]);
    total[i + 3] = Math.max(total[i + 3], bounds[i + 3]);
  }
}

/** Four or six numbers; undefined with no positions. */
export function toBox(bounds: Bounds, west = bounds[0], east = bounds[3]): number[] | undefined {
  if (isEmpty(bounds)) return undefined;
  if (Number.isNaN(bounds[2])) return [west, bounds[1], east, bounds[4]];
  return [west, bounds[1], bounds[2], east, bounds[4], bounds[5]];
}

/** A geometry's box. With `mayCross` it is the narrowest, even if that runs across 180° (RFC 7946 §5.2). */
export function boxOf(geometry: Measurable | null, mayCross: boolean): number[] | undefined {
  const bounds = boundsOf(geometry);
  if (!mayCross || !geometry || !couldCross(bounds)) return toBox(bounds);
  return toBox(bounds, ...narrowestLongitudes(geometry.paths()));
}

/** Whether a box across 180° might be narrower than these bounds. */
export function couldCross(bounds: Bounds): boolean {
  return bounds[3] - bounds[0] > 180 && bounds[0] >= -180 && bounds[3] <= 180;
}

/** The numbers of a `bbox` member, with NaN for an item that is none. */
export function readBox(value: Value): number[] {
  return itemsOf(value)?.map(numberOf) ?? [];
}

export function crosses(box: readonly number[]): boolean {
  return box[0] > box[box.length / 2];
}

export function sameNumbers(a: readonly number[], b: readonly number[] | undefined): boolean {
  return a.length === b?.length && a.every((value, i) => value === b[i] || Object.is(value, b[i]));
}

/** Sets or removes `bbox`. One that is right already keeps its text. */
export function setBox(members: JsonObject, box: number[] | undefined): void {
  const old = members.get('bbox');
  if (old === undefined ? box !== undefined : !sameNumbers(readBox(old), box)) members.set('bbox', box);
}

/** Recomputes `bbox` if there is one. One that ran across 180° may do so again. */
export function refreshBox(members: JsonObject, geometry: Measurable | null): void {
  if (members.has('bbox')) setBox(members, boxOf(geometry, crosses(readBox(members.get('bbox')))));
}

/** Keeps `bbox` from going stale when one geometry takes the place of another. */
export function followBounds(members: JsonObject, before: Measurable | null, after: Measurable | null): void {
  if (!members.has('bbox')) return;
  const mayCross = crosses(readBox(members.get('bbox')));
  const box = boxOf(after, mayCross);
  if (!sameNumbers(boxOf(before, mayCross) ?? [], box ?? [])) setBox(members, box);
}

/** Whether the numbers of a `bbox` are two corners of two or more dimensions, south below north. */
export function isWellFormed(box: readonly number[]): boolean {
  return box.length >= 4 && box.length % 2 === 0 && box.every(Number.isFinite) && box[1] <= box[box.length / 2 + 1];
}

/** Whether a well-formed box has a latitude beyond ±90. */
export function passesPole(box: readonly number[]): boolean {
  return box[1] < -90 || box[box.length / 2 + 1] > 90;
}
