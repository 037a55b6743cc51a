// Polygons as bare numbers, whether they come from a feature, a shape or GEOS, and exact tests of points against them.

import { orient2d } from 'robust-predicates';
import type { Box } from '../../model/geometry/bounds.js';

/** A `Path` is one. */
export interface Positions {
  readonly length: number;
  x(index: number): number;
  y(index: number): number;
}

/** An exterior ring and its holes. */
export type Polygon = readonly Positions[];

export class Ring implements Positions {
  readonly length: number;

  constructor(private readonly xy: ArrayLike<number>) {
    this.length = xy.length / 2;
  }

  x(index: number): number {
    return this.xy[2 * index];
  }

  y(index: number): number {
    return this.xy[2 * index + 1];
  }
}

export function rectangle([west, south, east, north]: Box): Ring {
  return new Ring([west, south, east, south, east, north, west, north, west, south]);
}

export function boxAround(paths: readonly Positions[]): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (let i = 0; i < path.length; i++) {
      const x = path.x(i);
      const y = path.y(i);
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
  }
  return [west, south, east, north];
}

/** 1 if a point is to the left of the line from a to b, -1 if it is to the right, and 0 if it is on it. */
export function turn(ax: number, ay: number, bx: number, by: number, x: number, y: number): number {
  // The library's y axis points down.
  return -Math.sign(orient2d(ax, ay, bx, by, x, y)) || 0;
}

/** Where a point is. The first two are also the parity of the edges that a ray from it crosses. */
export const OUTSIDE = 0;
export const INSIDE = 1;
export const BOUNDARY = 2;

/** 1 if the ray that goes east from a point crosses an edge, or BOUNDARY if the point is on that. */
export function crossing(ax: number, ay: number, bx: number, by: number, x: number, y: number): number {
  if ((ay > y && by > y) || (ay < y && by < y) || (ax < x && bx < x)) return 0;
  const straddles = ay > y !== by > y;
  if (ax > x && bx > x) return Number(straddles);
  const side = turn(ax, ay, bx, by, x, y);
  return side === 0 ? BOUNDARY : Number(straddles && side > 0 === by > ay);
}

/** A ring that is open counts as closed. */
export function locateIn(rings: Polygon, x: number, y: number): number {
  let parity = OUTSIDE;
  for (const ring of rings) {
    for (let i = 0, before = ring.length - 1; i < ring.length; before = i++) {
      const crossed = crossing(ring.x(before), ring.y(before), ring.x(i), ring.y(i), x, y);
      if (crossed === BOUNDARY) return BOUNDARY;
      parity ^= crossed;
    }
  }
  return parity;
}

/** How often a closed ring goes counterclockwise round a point that is not on it. */
export function windingAround(ring: Positions, x: number, y: number): number {
  let turns = 0;
  for (let i = 1; i < ring.length; i++)
    if (crossing(ring.x(i - 1), ring.y(i - 1), ring.x(i), ring.y(i), x, y) === 1) turns += ring.y(i) > y ? 1 : -1;
  return turns;
}

/** For a closed ring that does not cross itself, by the turn at its lowest corner. */
export function isCounterclockwise(ring: Positions): boolean {
  const count = ring.length - 1;
  let low = 0;
  for (let i = 1; i < count; i++)
    if (ring.y(i) < ring.y(low) || (ring.y(i) === ring.y(low) && ring.x(i) < ring.x(low))) low = i;
  const neighbour = (step: number): number => {
    let i = (low + step) % count;
    while (i !== low && ring.x(i) === ring.x(low) && ring.y(i) === ring.y(low)) i = (i + step) % count;
    return i;
  };
  const [before, after] = [neighbour(count - 1), neighbour(1)];
  return turn(ring.x(before), ring.y(before), ring.x(low), ring.y(low), ring.x(after), ring.y(after)) > 0;
}
