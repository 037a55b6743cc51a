// What `draw` adds up over the features.
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { type Box, boundsOf } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { addToReach, emptyReach, mergeReaches, type Reach } from './reach.js';

export interface Drawn extends Reach {
  features: number;
  /** Those that have positions, in the box if there is one. */
  shown: number;
  /** The first that a feature states for itself. */
  crs: string | undefined;
}

export const DRAWN = {
  empty: (): Drawn => ({ ...emptyReach(), features: 0, shown: 0, crs: undefined }),
  add(drawn: Drawn, feature: Feature, { box }: { box?: Box }): void {
    const { shape, members } = feature;
    const { positions } = drawn;
    drawn.features++;
    if (shape && (!box || mayMeet(shape, box))) addToReach(drawn, shape);
    if (drawn.positions > positions) drawn.shown++;
    if (drawn.crs === undefined && (members.has('crs') || shape?.members.has('crs'))) drawn.crs = crsName(feature.crs);
  },
  merge(drawn: Drawn, more: Drawn): void {
    mergeReaches(drawn, more);
    drawn.features += more.features;
    drawn.shown += more.shown;
    drawn.crs ??= more.crs;
  },
};

/** By its bounds, on any turn of the world. */
export function mayMeet(geometry: Geometry, [west, south, east, north]: Box): boolean {
  const bounds = boundsOf(geometry);
  if (bounds[1] > north || bounds[4] < south) return false;
  const end = west > east ? east + 360 : east;
  const meets = (shift: number): boolean => bounds[0] + shift <= end && bounds[3] + shift >= west;
  return meets(0) || (Math.max(-west, end) <= 540 && (meets(360) || meets(-360) || bounds[3] - bounds[0] > 180));
}
