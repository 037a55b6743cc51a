// The Douglas-Peucker method, in the units of the coordinates or in metres.
import { staysPut } from '../../model/geometry/collapse.js';
import { woundLike } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';

export interface Tolerance {
  distance: number;
  /** The positions are then longitudes and latitudes. */
  inMetres: boolean;
  /** A line that ends where it starts must not become a spot. */
  keepsLoops: boolean;
}

/** On the WGS 84 ellipsoid: metres in a degree of the equator, and the square of the eccentricity. */
const EQUATOR_DEGREE = 111319.49079327357;
const ECCENTRICITY = 0.0066943799901413165;
/** That of latitude, at a pole. */
export const LONGEST_DEGREE = EQUATOR_DEGREE / Math.sqrt(1 - ECCENTRICITY);

/** Works from left to right. The stack holds the ends of the stretches still to do, so no call nests. */
export function simplified(path: Path, { distance, inMetres, keepsLoops }: Tolerance): Path {
  if (path.role === 'points' || path.length <= (path.isRing ? 4 : 2)) return path;
  const ruler = new Ruler(path, inMetres ? scalesOf(path) : undefined);
  const kept = [0];
  const ends = [path.length - 1];
  let budget = 1e7 + 100 * path.length;
  while (ends.length) {
    const [from, to] = [kept[kept.length - 1], ends[ends.length - 1]];
    const index = ruler.farthest(from, to, distance ** 2);
    budget -= to - from;
    if (index < 0) kept.push(ends.pop() as number);
    // A spiral takes quadratic time. Halving keeps the result within the tolerance, at the cost of a few positions.
    else ends.push(budget > 0 ? index : (from + to) >> 1);
  }
  while (path.isRing && kept.length < 4) ruler.widen(kept);
  if (keepsLoops && kept.length === 2 && staysPut(path.pick(kept)) && !staysPut(path)) ruler.widen(kept);
  return woundLike(path, path.pick(kept));
}

/** The metres in a degree of longitude and in one of latitude, at each position. */
function scalesOf(path: Path): Float64Array {
  const scales = new Float64Array(2 * path.length);
  for (let i = 0; i < path.length; i++) {
    const cosine = Math.cos((path.y(i) * Math.PI) / 180);
    const bulge = 1 - ECCENTRICITY * (1 - cosine * cosine);
    const across = EQUATOR_DEGREE / Math.sqrt(bulge);
    scales[2 * i] = across * cosine;
    scales[2 * i + 1] = (across * (1 - ECCENTRICITY)) / bulge;
  }
  return scales;
}

class Ruler {
  constructor(
    private readonly path: Path,
    private readonly scales: Float64Array | undefined,
  ) {}

  /** Adds the position that strays most, however little that is. */
  widen(kept: number[]): void {
    let [best, slot, most] = [0, 0, -1];
    for (let i = 1; i < kept.length; i++) {
      const index = this.farthest(kept[i - 1], kept[i], -1);
      const distance = index < 0 ? -1 : this.squaredDistance(index, kept[i - 1], kept[i]);
      if (distance > most) [best, slot, most] = [index, i, distance];
    }
    kept.splice(slot, 0, best);
  }

  /** The position between two others that is farthest from their segment; -1 if none is beyond the squared limit. */
  farthest(from: number, to: number, limit: number): number {
    const middle = (from + to) / 2;
    let best = -1;
    let most = limit;
    for (let i = from + 1; i < to; i++) {
      const distance = this.squaredDistance(i, from, to);
      // Of equals, the one nearest the middle: a regular zigzag would otherwise take quadratic time.
      if (distance > most || (distance === most && best >= 0 && Math.abs(i - middle) < Math.abs(best - middle))) {
        best = i;
        most = distance;
      }
    }
    return best;
  }

  /** An edge is straight on the flat map, so moving its end at a pole moves all of it. Its widest latitude counts. */
  private widestDegree(scales: Float64Array, index: number, from: number, to: number): number {
    if (this.path.y(from) * this.path.y(to) < 0) return EQUATOR_DEGREE;
    return Math.max(scales[2 * index], scales[2 * from], scales[2 * to]);
  }

  private squaredDistance(index: number, from: number, to: number): number {
    const { path, scales } = this;
    const east = scales ? this.widestDegree(scales, index, from, to) : 1;
    const north = scales ? scales[2 * index + 1] : 1;
    const dx = east * (path.x(to) - path.x(from));
    const dy = north * (path.y(to) - path.y(from));
    const px = east * (path.x(index) - path.x(from));
    const py = north * (path.y(index) - path.y(from));
    const along = px * dx + py * dy;
    const length = dx * dx + dy * dy;
    const distance =
      along <= 0
        ? px * px + py * py
        : along >= length
          ? (px - dx) ** 2 + (py - dy) ** 2
          : (px * dy - py * dx) ** 2 / length;
    // Coordinates near the largest double overflow.
    return Number.isNaN(distance) ? Infinity : distance;
  }
}
