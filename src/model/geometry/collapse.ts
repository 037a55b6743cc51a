// Paths that are less than their role says.
import { orientation } from './orientation.js';
import type { Path } from './path.js';
import { samePosition } from './position.js';

/** Whether all of a ring lies on one line. A bow tie has no area either, but has not collapsed. */
export function isFlat(ring: Path): boolean {
  if (orientation(ring) !== 0) return false;
  const corner = firstElsewhere(ring);
  for (let i = corner + 1; i < ring.length; i++) if (orientation(ring.pick([0, corner, i])) !== 0) return false;
  return true;
}

/** Whether a line goes nowhere on the map. */
export function staysPut(line: Path): boolean {
  return firstElsewhere(line) >= line.length;
}

/** A ring that ends in all the numbers that it starts with. */
export function closed(ring: Path): Path {
  return ring.length < 2 || samePosition(ring, 0, ring.length - 1)
    ? ring
    : ring.with([ring.run(0, ring.length), ring.vertex(0)]);
}

/** The phrase under which a path that was dropped for having collapsed is counted. */
export function droppedAs({ isRing }: Path): string {
  return `collapsed ${isRing ? 'rings' : 'lines'} dropped`;
}

/** Whether a ring ends on the map where it starts. */
function isShut(ring: Path): boolean {
  return ring.x(0) === ring.x(ring.length - 1) && ring.y(0) === ring.y(ring.length - 1);
}

/** Whether a line has enough positions, or a ring has and is shut. */
export function isWhole(path: Path): boolean {
  return path.isRing ? path.length >= 4 && isShut(path) : path.length >= 2;
}

function firstElsewhere(path: Path): number {
  let index = 1;
  while (index < path.length && path.x(index) === path.x(0) && path.y(index) === path.y(0)) index++;
  return index;
}
