import type { Box } from '../../model/geometry/bounds.js';

/** Cuts the segment in the first four numbers of an array to a box, in place. False if none of it is inside. */
export function cutToBox(segment: Float64Array, box: Box): boolean {
  for (let side = 0; side < 4; side++) {
    const [axis, sign] = [side & 1, side < 2 ? -1 : 1];
    const [a, b] = [sign * (segment[axis] - box[side]), sign * (segment[axis + 2] - box[side])];
    if (a <= 0 && b <= 0) continue;
    if (!(a <= 0 || b <= 0)) return false;
    // From the end that is inside, since the other may be endlessly far.
    const [near, far] = a <= 0 ? [0, 2] : [2, 0];
    const share = Math.min(a, b) / -Math.abs(a - b);
    const other = 1 - axis;
    segment[far + other] = segment[near + other] + share * (segment[far + other] - segment[near + other]);
    segment[far + axis] = box[side];
  }
  return Number.isFinite(segment[0] + segment[1] + segment[2] + segment[3]);
}
