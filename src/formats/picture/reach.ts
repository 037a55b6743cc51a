// How far the positions reach. It keeps the few furthest in each direction, so that strays can be told from the rest.
// It is plain data, and comes out the same in whatever order and portions it is added up.
import { boundsOf } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { goesBehind } from './traces.js';

export interface Reach {
  positions: number;
  /** Points, lines and rings. */
  marks: number;
  /** The greatest values, from the top, of -x, x, -y and y, and of the first two for a map that is centred on 180°. */
  extremes: number[][];
}

export const MOST_STRAYS = 16;

export function emptyReach(): Reach {
  return { positions: 0, marks: 0, extremes: Array.from({ length: 6 }, () => Array(MOST_STRAYS + 1).fill(-Infinity)) };
}

export function addToReach(reach: Reach, geometry: Geometry): void {
  const bounds = boundsOf(geometry);
  const { extremes } = reach;
  const [west, east] = [bounds[0], bounds[3]];
  const isPassed =
    -west <= extremes[0][MOST_STRAYS] &&
    east <= extremes[1][MOST_STRAYS] &&
    -bounds[1] <= extremes[2][MOST_STRAYS] &&
    bounds[4] <= extremes[3][MOST_STRAYS] &&
    west < 0 === east < 0 &&
    -pacific(west) <= extremes[4][MOST_STRAYS] &&
    pacific(east) <= extremes[5][MOST_STRAYS];
  for (const path of geometry.paths()) {
    reach.positions += path.length;
    reach.marks += path.role === 'points' ? path.length : 1;
    if (!isPassed) addPath(extremes, path);
  }
}

function addPath(extremes: number[][], path: Path): void {
  for (let i = 0; i < path.length; i++) {
    const x = path.x(i);
    addPosition(extremes, x, path.y(i));
    if (i === 0 || path.role === 'points' || x < 0 === path.x(i - 1) < 0 || goesBehind(path, i)) continue;
    // It crosses Greenwich, where a map that is centred on 180° would tear it.
    keep(extremes[4], 0);
    keep(extremes[5], 360);
  }
}

function addPosition(extremes: number[][], x: number, y: number): void {
  keep(extremes[0], -x);
  keep(extremes[1], x);
  keep(extremes[2], -y);
  keep(extremes[3], y);
  keep(extremes[4], -pacific(x));
  keep(extremes[5], pacific(x));
}

export function mergeReaches(reach: Reach, more: Reach): void {
  reach.positions += more.positions;
  reach.marks += more.marks;
  for (const [side, values] of more.extremes.entries()) for (const value of values) keep(reach.extremes[side], value);
}

function pacific(longitude: number): number {
  return longitude < 0 ? longitude + 360 : longitude;
}

function keep(greatest: number[], value: number): void {
  let at = MOST_STRAYS;
  if (!(value > greatest[at])) return;
  for (; at > 0 && value > greatest[at - 1]; at--) greatest[at] = greatest[at - 1];
  greatest[at] = value;
}
