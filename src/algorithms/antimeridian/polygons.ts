// Cuts a polygon at 180°: decides how each ring is read, has those that meet the rim stitched, and hands out the holes.

import { closed } from '../../model/geometry/collapse.js';
import type { Part } from '../../model/geometry/geometry.js';
import { wound } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import { shifted } from './lines.js';
import { firstAtLeast, goesRound, isExtent, isRectangle, rangeOf } from './reading.js';
import { stitch } from './stitch.js';
import { soleSheet, type Unwrapped, unambiguous, unwrap } from './unwrap.js';

/** TopoJSON's rounding turns a pole into a ring at 89.999°. */
const POLE = 89.9989;

/** `count` is told of each ring that is left out. */
export function cutPolygon(rings: Part, isAsWritten: boolean, count: (what: string) => void): Part[] {
  const shut = rings.map(closed);
  const all = withoutPoleRing(unwrapAll(shut, isAsWritten), count);
  const sheets = all.map((ring) => (ring.turns ? undefined : soleSheet(ring)));
  const whole = (i: number): Path => shifted(all[i], () => sheets[i] as number);
  if (!sheets.includes(undefined)) {
    const moved = all.map((_, i) => unambiguous(whole(i)));
    if (moved.every((ring, i) => ring === shut[i])) return [rings];
    if (!doublesBack(moved[0])) return [moved.map((ring) => wound(ring))];
  }
  // A hole that touches the rim only once stays a hole.
  const isCut = all.map(
    ({ xs }, i) => sheets[i] === undefined || xs.slice(1).filter((x) => Math.abs(x) === 180).length > Math.sign(i),
  );
  const holes = [...all.keys()].filter((i) => i > 0 && !isCut[i]).map(whole);
  const stitched = stitch(
    all.filter((_, i) => isCut[i]),
    isCut[0] ? 'exterior' : 'hole',
  );
  const parts = isCut[0] ? withHoles(stitched, holes) : [[whole(0), ...holes, ...stitched]];
  if (parts.length === 0) count('collapsed rings dropped');
  return parts.map((part) => part.map((ring) => wound(unambiguous(ring))));
}

/** Whether a ring runs up the rim and straight down again, which TopoJSON's rounding leaves and stitching removes. */
function doublesBack(ring: Path): boolean {
  const rise = (i: number): number =>
    Math.abs(ring.x(i)) === 180 && ring.x(i) === ring.x(i - 1) ? ring.y(i) - ring.y(i - 1) : 0;
  for (let i = 1; i < ring.length; i++) if (rise(i) * rise(i > 1 ? i - 1 : ring.length - 1) < 0) return true;
  return false;
}

function unwrapAll([shell, ...holes]: Part, isAsWritten: boolean): Unwrapped[] {
  const isWide = isAsWritten || isExtent(shell) || goesRound(shell);
  const [west, east] = rangeOf(shell);
  const isInsideWide = (hole: Path): boolean =>
    isWide && isRectangle(hole) && rangeOf(hole).every((x) => x > west && x < east) && Math.max(-west, east) > 180;
  return [
    unwrap(isWide && east - west >= 360 && isRectangle(shell) ? band(shell, west, east) : shell, isWide),
    ...holes.map((hole) => unwrap(hole, isAsWritten || isInsideWide(hole))),
  ];
}

/** A rectangle that goes all the way round the world, or further, covers its band once. */
function band(rectangle: Path, west: number, east: number): Path {
  if (west <= -180 && east >= 180) return rectangle.moved((x, y) => [Math.min(Math.max(x, -180), 180), y]);
  // Positions between the corners may carry values, so such a ring is cut like any other.
  return rectangle.length > 5 ? rectangle : rectangle.moved((x, y) => [x < (west + east) / 2 ? -180 : 180, y]);
}

/** Of two rings round a pole, one that is only the pole is left out, so that the other bounds a cap. */
function withoutPoleRing(rings: Unwrapped[], count: (what: string) => void): Unwrapped[] {
  const polar = rings.filter(({ turns }) => turns !== 0);
  const isPole = ({ path, xs }: Unwrapped): boolean => xs.every((_, i) => Math.abs(path.y(i)) > POLE);
  const [pole, coast] = [polar.find(isPole), polar.find((ring) => !isPole(ring))];
  if (polar.length !== 2 || !pole || !coast || pole.path.y(0) * coast.path.y(0) < 0) return rings;
  count('rings that stood for a pole dropped');
  return [coast, ...rings.filter((ring) => !polar.includes(ring))];
}

/**
 * Gives each hole to the shell around the middle of its first edge, since its corners may touch one. Each edge of a
 * shell flips that shell's number in the holes due west of it, which leaves every hole with the number of its own.
 */
function withHoles(shells: readonly Path[], holes: readonly Path[]): Path[][] {
  const spots = holes.map((hole) => ({ x: (hole.x(0) + hole.x(1)) / 2, y: (hole.y(0) + hole.y(1)) / 2, owner: 0 }));
  const sorted = shells.length > 1 ? spots.filter(({ y }) => !Number.isNaN(y)).sort((a, b) => a.y - b.y) : [];
  const ys = Float64Array.from(sorted, ({ y }) => y);
  for (const [n, shell] of shells.entries()) {
    for (let i = 1; i < shell.length; i++) {
      const [ax, ay, bx, by] = [shell.x(i - 1), shell.y(i - 1), shell.x(i), shell.y(i)];
      for (let at = firstAtLeast(ys, Math.min(ay, by)); ys[at] < Math.max(ay, by); at++)
        if (sorted[at].x < ax + ((ys[at] - ay) / (by - ay)) * (bx - ax)) sorted[at].owner ^= n + 1;
    }
  }
  const parts = shells.map((shell) => [shell]);
  for (const [i, hole] of holes.entries()) (parts[spots[i].owner - 1] ?? parts[0])?.push(hole);
  return parts;
}
