// One point that stands for a geometry.
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Geos } from './geos.js';
import { boxAround } from './rings.js';
import { areaOfAny } from './valid.js';

const DIMENSIONS = { points: 0, line: 1, exterior: 2, hole: 2 };

/** Only the parts of the highest dimension count. Undefined if there is no position. */
export function centreOf(geometry: Geometry, geos: Geos, isInside: boolean): [x: number, y: number] | undefined {
  const all = geometry.leaves().flatMap(({ parts }) => parts.filter(([first]) => first?.length));
  if (all.length === 0) return undefined;
  const dimension = all.reduce((most, [{ role }]) => Math.max(most, DIMENSIONS[role]), 0);
  const parts = all.filter(([{ role }]) => DIMENSIONS[role] === dimension);
  const [x, y] = geos.centre(parts, dimension, isInside);
  const [west, south, east, north] = boxAround(parts.flat());
  if (x >= west && x <= east && y >= south && y <= north) return [x, y];
  // The lobes of a ring that crosses itself weigh against each other, which can throw its centre anywhere.
  const mended = dimension === 2 ? areaOfAny(parts, geos) : [];
  if (mended.length) return geos.centre(mended, dimension, isInside);
  return [Math.min(Math.max(x, west), east), Math.min(Math.max(y, south), north)];
}
