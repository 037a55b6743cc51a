// Whether a feature has a part whose own bounding box meets a box, either of which may run across 180°.
import type { Feature } from '../../model/feature/feature.js';
import { addPath, type Box, couldCross, crosses, emptyBounds, readBox } from '../../model/geometry/bounds.js';
import { narrowestLongitudes } from '../../model/geometry/longitudes.js';
import type { Path } from '../../model/geometry/path.js';
import { goesRound, isRectangle } from '../antimeridian/reading.js';
import { unwrap } from '../antimeridian/unwrap.js';
import { isProjected } from '../crs/lookup.js';

export function boxTest([west, south, east, north]: Box): (feature: Feature) => boolean {
  const meets = (path: Path, feature: Feature): boolean => {
    if (path.role === 'points') {
      for (let i = 0; i < path.length; i++)
        if (path.y(i) <= north && path.y(i) >= south && overlaps(path.x(i), path.x(i), west, east)) return true;
      return false;
    }
    const bounds = emptyBounds();
    addPath(bounds, path);
    const doesCross = couldCross(bounds) && (hasCrossingBox(feature) || isUncut(path, feature));
    // A ring round a pole holds every longitude, and the pole.
    if (doesCross && unwrap(path, false).turns)
      return bounds[1] + bounds[4] < 0 ? bounds[4] >= south : bounds[1] <= north;
    if (!(bounds[1] <= north && bounds[4] >= south)) return false;
    const [from, to] = doesCross ? narrowestLongitudes([path], !goesRound(path)) : [bounds[0], bounds[3]];
    return overlaps(from, to, west, east);
  };
  return (feature) => feature.paths().some((path) => meets(path, feature));
}

function hasCrossingBox({ members }: Feature): boolean {
  return members.has('bbox') && crosses(readBox(members.get('bbox')));
}

/** RFC 7946 takes every edge as written. Only what can hardly be meant that way is not, so that nothing is missed. */
function isUncut(path: Path, feature: Feature): boolean {
  let widest = 0;
  for (let i = 1; i < path.length; i++) widest = Math.max(widest, Math.abs(path.x(i) - path.x(i - 1)));
  return widest > 350 && !isRectangle(path) && !isProjected(feature.crs, feature.ledger.input);
}

/** Whether two ranges of longitude meet. One whose start is above its end runs across 180°. */
function overlaps(aStart: number, aEnd: number, bStart: number, bEnd: number): boolean {
  if (aStart <= aEnd && bStart <= bEnd) return aStart <= bEnd && bStart <= aEnd;
  return (aStart > aEnd && bStart > bEnd) || aStart <= bEnd || bStart <= aEnd;
}
