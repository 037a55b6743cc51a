// The rules for the paths of one geometry that is no collection. A fault that shows at many positions is raised once.

import { plural } from '../../base/words.js';
import { pausesOf } from '../../model/feature/arrays.js';
import type { Feature } from '../../model/feature/feature.js';
import { boundsOf } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { jumps } from '../../model/geometry/longitudes.js';
import { orientation, rightHanded } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import { nextRepeat, samePosition } from '../../model/geometry/position.js';
import type { Judge } from './judge.js';
import type { Rule } from './table.js';

/** `inDegrees` is asked only about positions that do not look like degrees. */
export function checkPositions(geometry: Geometry, feature: Feature, judge: Judge, inDegrees: () => boolean): void {
  const paths = geometry.paths();
  const bounds = boundsOf(geometry);
  const isFar = bounds[1] < -90 || bounds[4] > 90 || bounds[0] < -180 || bounds[3] > 180;
  const isWide = bounds[3] - bounds[0] > 180;
  const isInDegrees = (isFar || isWide) && inDegrees();
  const isOffEarth = isFar && isInDegrees && checkRanges(paths, judge);
  if (paths.some(hasAltitude)) checkDimensions(paths, judge);
  for (const path of paths) {
    if (path.role === 'points' || !checkLength(path, judge)) continue;
    const first = nextRepeat(path, 1);
    if (first < path.length) checkRepeats(path, first, feature, judge);
    const doesJump = isWide && isInDegrees && !isOffEarth && checkJumps(path, judge);
    // The winding of a ring means nothing until these faults are mended.
    if (path.isRing && checkClosed(path, judge) && !doesJump && !isOffEarth) checkWinding(path, judge);
  }
}

function hasAltitude(path: Path): boolean {
  return path.hasAltitude();
}

function findPosition(
  paths: readonly Path[],
  isWanted: (path: Path, index: number) => boolean,
): [Path, number] | undefined {
  for (const path of paths) for (let i = 0; i < path.length; i++) if (isWanted(path, i)) return [path, i];
  return undefined;
}

/** Ends a message about the first position with a fault, if there are more. */
function firstOf(paths: readonly Path[], hasFault: (path: Path, index: number) => boolean): string {
  let count = 0;
  for (const path of paths) for (let i = 0; i < path.length; i++) count += Number(hasFault(path, i));
  return count > 1 ? ` (the first of ${plural(count, 'such position')})` : '';
}

/** Returns whether it raised a latitude. */
function checkRanges(paths: readonly Path[], judge: Judge): boolean {
  const high = findPosition(paths, (path, i) => Math.abs(path.y(i)) > 90);
  if (high) {
    const [path, i] = high;
    const [x, y] = [path.x(i), path.y(i)];
    if (
      judge.raise(
        'latitude-range',
        path.place(i),
        () => `the latitude ${y} is beyond ±90${firstOf(paths, (other, n) => Math.abs(other.y(n)) > 90)}`,
        latitudeHint(x, y),
      )
    )
      return true;
  }
  const [path, i = 0] = findPosition(paths, (path, i) => Math.abs(path.x(i)) > 180) ?? [];
  if (path)
    judge.raise(
      'longitude-range',
      path.place(i),
      () => `the longitude ${path.x(i)} is beyond ±180${firstOf(paths, (other, n) => Math.abs(other.x(n)) > 180)}`,
    );
  return false;
}

function latitudeHint(x: number, y: number): string | undefined {
  if (Math.abs(x) <= 90 && Math.abs(y) <= 180) return 'The two numbers may be swapped: longitude comes first.';
  if (Math.abs(x) > 360 || Math.abs(y) > 180)
    return 'The positions look projected: convert them with reproject --from-crs.';
  return undefined;
}

function checkDimensions(paths: readonly Path[], judge: Judge): void {
  const isFlat = (path: Path, i: number): boolean => Number.isNaN(path.z(i));
  const raiseAt = (rule: Rule, message: string, isWanted: typeof isFlat): boolean => {
    const found = judge.severities[rule] && findPosition(paths, isWanted);
    return !!found && judge.raise(rule, found[0].place(found[1]), () => message);
  };
  if (raiseAt('extra-dimensions', 'a position has more than three numbers', (path, i) => path.hasExtras(i))) return;
  raiseAt('altitude', 'a position has an altitude', (path, i) => !isFlat(path, i));
  const startsFlat = isFlat(paths.find((path) => path.length) as Path, 0);
  raiseAt(
    'mixed-dimensions',
    'some positions have an altitude and some do not',
    (path, i) => isFlat(path, i) !== startsFlat,
  );
}

/** Returns whether the path is long enough. */
function checkLength(path: Path, judge: Judge): boolean {
  const { isRing, length } = path;
  if (length >= (isRing ? 4 : 2)) return true;
  const message = (): string =>
    `a ${isRing ? 'ring' : 'line'} has ${plural(length, 'position')}, but needs at least ${isRing ? 4 : 2}`;
  judge.raise(isRing ? 'ring-too-short' : 'line-too-short', path.place(), message);
  return false;
}

/** Returns false if it raised the fault. */
function checkClosed(ring: Path, judge: Judge): boolean {
  return (
    samePosition(ring, 0, ring.length - 1) ||
    !judge.raise('ring-open', ring.place(), () => 'a ring does not end at its first position')
  );
}

/** A repeat with another time is a pause. */
function checkRepeats(path: Path, from: number, feature: Feature, judge: Judge): void {
  const isPause = feature.faults.length ? undefined : pausesOf(feature, path);
  const isRepeat = (_: Path, i: number): boolean => i >= from && samePosition(path, i - 1, i) && !isPause?.(i);
  const [, first] = findPosition([path], isRepeat) ?? [];
  if (first === undefined) return;
  judge.raise(
    'duplicate-position',
    path.place(first),
    () => `a position repeats the one before it${firstOf([path], isRepeat)}`,
  );
}

/** Returns whether it raised one. */
function checkJumps(path: Path, judge: Judge): boolean {
  const [, i = 0] = findPosition([path], (_, i) => i > 0 && jumps(path.x(i - 1), path.x(i))) ?? [];
  return (
    i > 0 &&
    judge.raise('antimeridian', path.place(i), () => `an edge runs from longitude ${path.x(i - 1)} to ${path.x(i)}`)
  );
}

function checkWinding(ring: Path, judge: Judge): void {
  if (!judge.severities.winding || orientation(ring) !== -rightHanded(ring)) return;
  judge.raise('winding', ring.place(), ring.role === 'hole' ? holeMessage : exteriorMessage);
}

const holeMessage = (): string => 'a hole is counterclockwise';
const exteriorMessage = (): string => 'an exterior ring is clockwise';
