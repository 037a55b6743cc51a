import { goesRound, isRectangle } from '../src/algorithms/antimeridian/reading.js';
import { unwrap } from '../src/algorithms/antimeridian/unwrap.js';
import { isProjected } from '../src/algorithms/crs/lookup.js';
import type { Feature } from '../src/model/feature/feature.js';
import { addPath, couldCross, crosses, emptyBounds, readBox } from '../src/model/geometry/bounds.js';
import { narrowestLongitudes } from '../src/model/geometry/longitudes.js';
import type { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Keeps the features that have a part whose bounding box meets a box.
 *
 * @example
 * await pipeline(input, parse(), intersects({ box: [170, -50, -170, -30] }), stringify(), output);
 */
export const intersects = defineTransform({
  module: import.meta.url,
  name: 'intersects',
  summary: 'Keep features with a part whose bounding box meets a box',
  details:
    "Each point, line and polygon is tested by its own box, and touching counts. A box with west above east crosses 180°; numbers beyond ±180 are not wrapped. A part crosses 180° if its feature's bbox does, as after bbox --antimeridian, or if it is no rectangle and has an edge that jumps by over 350°. Features without positions are dropped.",
  example: 'intersects -0.2,51.4,-0.16,51.6 fixtures/parks.geojson',
  options: {
    box: { type: 'box', label: 'W,S,E,N', positional: true, describe: 'The box, as west,south,east,north' },
  },
  create({ box: [west, south, east, north] }) {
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
    return (feature, emit) => {
      if (feature.paths().some((path) => meets(path, feature))) emit(feature);
    };
  },
});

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
