// The extent of many features. It is plain data, so threads and shards can each measure their share.
import {
  addBounds,
  addPath,
  type Bounds,
  couldCross,
  emptyBounds,
  isEmpty,
  isWellFormed,
  passesPole,
  toBox,
} from './bounds.js';
import type { Geometry } from './geometry.js';
import { followsMeridian, jumps } from './longitudes.js';
import type { Path } from './path.js';

export interface Extent {
  bounds: Bounds;
  /** The box across 180° that covers everything. Both are 0 once something touches Greenwich. */
  across: [west: number, east: number];
}

export function emptyExtent(): Extent {
  return { bounds: emptyBounds(), across: [Infinity, -Infinity] };
}

/** Every branch reads and writes the same items, or V8 would compile this again when the data first takes another. */
export function addGeometry(extent: Extent, geometry: Geometry | null): void {
  if (!geometry) return;
  const { bounds, across } = extent;
  const known = geometry.bounds;
  if (known && addIfOnOneSide(across, known)) return void addBounds(bounds, known);
  for (const part of geometry.parts) {
    for (const path of part) {
      addPath(bounds, path);
      if (!addIfOnOneSide(across, bounds)) addSides(across, path);
    }
  }
  for (const child of geometry.children) addGeometry(extent, child);
}

/** Bounds say it all if they lie on one side of Greenwich, or if something has touched that. Returns whether they do. */
function addIfOnOneSide(across: Extent['across'], bounds: Bounds): boolean {
  const west = bounds[0];
  const east = bounds[3];
  const hasTouched = Math.max(across[0], -across[1]) === 0;
  across[0] = Math.min(across[0], west > 0 ? west : Infinity);
  across[1] = Math.max(across[1], east < 0 ? east : -Infinity);
  return Math.max(west, -east) > 0 || hasTouched;
}

function addSides(across: Extent['across'], path: Path): void {
  for (let i = 0; i < path.length; i++) {
    const x = path.x(i);
    if (x >= 0 && x < across[0]) across[0] = x;
    if (x <= 0 && x > across[1]) across[1] = x;
    const changesSide = i > 0 && x * path.x(i - 1) < 0 && path.role !== 'points';
    if (changesSide && !jumps(path.x(i - 1), x) && !followsMeridian(path, i)) across.fill(0);
  }
}

export function addExtent(extent: Extent, other: Extent): void {
  addBounds(extent.bounds, other.bounds);
  addAcross(extent.across, other.across);
}

function addAcross(total: Extent['across'], across: Extent['across']): void {
  total[0] = Math.min(total[0], across[0]);
  total[1] = Math.max(total[1], across[1]);
}

export function extentBox({ bounds, across: [west, east] }: Extent, mayCross: boolean): number[] | undefined {
  const isNarrower = mayCross && couldCross(bounds) && west > east && 360 - (west - east) < bounds[3] - bounds[0];
  return isNarrower ? toBox(bounds, west, east) : toBox(bounds);
}

/** Whether a well-formed box holds an extent, and has altitudes only if that does. One that runs across 180° and Greenwich too is judged by latitude alone. */
export function fits(box: readonly number[], { bounds, across }: Extent): boolean {
  if (isEmpty(bounds)) return true;
  if (box.length > 4 && Number.isNaN(bounds[2])) return false;
  const [west, south, bottom, east, north, top] =
    box.length > 4
      ? [...box.slice(0, 3), ...box.slice(box.length / 2)]
      : [box[0], box[1], -Infinity, box[2], box[3], Infinity];
  if (bounds[1] < south || bounds[4] > north || bounds[2] < bottom || bounds[5] > top) return false;
  if (west <= east) return bounds[0] >= west && bounds[3] <= east;
  return west < 0 || east > 0 || (across[0] >= west && across[1] <= east);
}

/** Whether a `bbox` needs no mending. One that passes a pole can be mended only if the positions do not. */
export function isSoundBox(box: readonly number[], extent: Extent, inDegrees: () => boolean): boolean {
  if (!isWellFormed(box) || !fits(box, extent)) return false;
  return !passesPole(box) || extent.bounds[1] < -90 || extent.bounds[4] > 90 || !inDegrees();
}

export function extentOf(geometry: Geometry | null): Extent {
  const extent = emptyExtent();
  addGeometry(extent, geometry);
  return extent;
}
