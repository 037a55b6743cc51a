// Decides which way an edge that spans more than 180° goes: the short way, across 180°, or the long way, as written.

import { DEGREE_SLACK } from '../../model/geometry/longitudes.js';
import { orientation, rightHanded } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';

/** A longitude this near an odd multiple of 180 is rounding noise, such as 179.99999999999997. */
const NOISE = 1e-9;

/** Moves a longitude that overshoots ±180 by a hair onto it, so that no sliver is cut off. */
export function snapped(x: number): number {
  const size = Math.abs(x);
  return size >= 180 - NOISE && size <= 180 + DEGREE_SLACK ? Math.sign(x) * 180 : x;
}

/** A longitude within ±180, and how many turns to the east it was written. */
export function wrapped(x: number): [x: number, turns: number] {
  if (Math.abs(snapped(x)) <= 180) return [snapped(x), 0];
  const turns = Math.round(x / 360);
  return [snapped(Number((x - 360 * turns).toFixed(12))), turns];
}

/** How far east the edge that ends at an index runs, as written. */
export function stepOf(path: Path, index: number): number {
  return snapped(path.x(index)) - snapped(path.x(index - 1));
}

/** The west and east of a path, as written. */
export function rangeOf(path: Path): [west: number, east: number] {
  let [west, east] = [Infinity, -Infinity];
  for (let i = 0; i < path.length; i++) [west, east] = [Math.min(west, path.x(i)), Math.max(east, path.x(i))];
  return [snapped(west), snapped(east)];
}

/** Whether a ring runs once round its own box, with or without positions between the corners. */
export function isRectangle(ring: Path): boolean {
  if (!ring.isRing) return false;
  const headings: number[] = [];
  for (let i = 1; i < ring.length; i++) {
    const [dx, dy] = [Math.sign(stepOf(ring, i)), Math.sign(ring.y(i) - ring.y(i - 1))];
    if (dx && dy) return false;
    if ((dx || dy) && headings.at(-1) !== dx + 2 * dy && headings.push(dx + 2 * dy) > 5) return false;
  }
  if (headings.length === 5 && headings[0] === headings[4]) headings.pop();
  return headings.length === 4 && headings[0] === -headings[2] && headings[1] === -headings[3];
}

/** A rectangle beyond ±180 that is wound by the right-hand rule, such as the extent of a map from 100 to 290. */
export function isExtent(ring: Path): boolean {
  return isRectangle(ring) && rangeOf(ring).some((x) => Math.abs(x) > 180) && orientation(ring) === rightHanded(ring);
}

/**
 * Whether a path has level edges of 360° or more that go round the world. Where it also has another jump, or runs
 * into such an edge, they are seams of no length: d3 and TopoJSON write 180 and -180 for one place.
 */
export function goesRound(path: Path): boolean {
  const levels: number[] = [];
  for (let i = 1; i < path.length; i++) {
    const span = Math.abs(stepOf(path, i));
    if (span <= 180) continue;
    if (span < 360 - 2 * NOISE || path.y(i) !== path.y(i - 1) || passesThrough(path, i)) return false;
    levels.push(i);
  }
  levels.sort((a, b) => path.y(a) - path.y(b));
  const ys = levels.map((index) => path.y(index));
  for (let i = 1; i < path.length; i++) {
    if (isOnMeridian(path, i - 1) && stepOf(path, i) === 0) continue;
    const [low, high] = [Math.min(path.y(i - 1), path.y(i)), Math.max(path.y(i - 1), path.y(i))];
    for (let n = firstAtLeast(ys, low); ys[n] <= high; n++)
      if (levels[n] !== i && runsInto(path, i, levels[n])) return false;
  }
  return levels.length > 0;
}

function isOnMeridian(path: Path, index: number): boolean {
  return Math.abs(wrapped(path.x(index))[0]) === 180;
}

/** Whether a line comes to the edge that ends at an index, and then goes on in the same direction, as a track does. */
function passesThrough(path: Path, index: number): boolean {
  if (path.isRing || index < 2 || index + 1 === path.length) return false;
  const way = stepOf(path, index);
  return stepOf(path, index - 1) * way < 0 && stepOf(path, index + 1) * way < 0;
}

/** Whether an edge, which reaches the latitude of a level one, meets that between its ends. */
function runsInto(path: Path, edge: number, level: number): boolean {
  const [a, b] = [snapped(path.x(level - 1)), snapped(path.x(level))];
  const [x0, x1] = [snapped(path.x(edge - 1)), snapped(path.x(edge))];
  const [y0, y1, y] = [path.y(edge - 1), path.y(edge), path.y(level)];
  const at = y === y1 ? x1 : x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
  const [west, east] = y0 === y1 ? [Math.min(x0, x1), Math.max(x0, x1)] : [at, at];
  return east > Math.min(a, b) && west < Math.max(a, b);
}

/** The index of the first of some sorted numbers that is not below a value. */
export function firstAtLeast(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
