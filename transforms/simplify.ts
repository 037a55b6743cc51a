import { woundLike } from '../src/model/geometry/orientation.js';
import type { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Simplifies lines and rings by the Douglas-Peucker method.
 *
 * @example
 * await pipeline(input, parse(), simplify({ tolerance: 0.001 }), stringify(), output);
 */
export const simplify = defineTransform({
  module: import.meta.url,
  name: 'simplify',
  summary: 'Simplify lines and rings (Douglas-Peucker)',
  details:
    'Rings keep their winding, and at least four positions. Each path is simplified on its own, so borders that features share are not kept, and rings may come to cross. Use mapshaper where that matters.',
  example: 'simplify 0.001 fixtures/run.geojson',
  options: {
    tolerance: {
      type: 'number',
      label: 'TOLERANCE',
      positional: true,
      min: 0,
      describe: 'How far the result may stray, in the units of the coordinates',
    },
  },
  create({ tolerance }) {
    const edit = (path: Path): Path =>
      path.role === 'points' || path.length <= (path.isRing ? 4 : 2) ? path : simplified(path, tolerance ** 2);
    return (feature, emit) => {
      feature.editPaths(edit);
      emit(feature);
    };
  },
});

/** Works from left to right. The stack holds the ends of the stretches still to do, so no call nests. */
function simplified(path: Path, limit: number): Path {
  const last = path.length - 1;
  const kept = [0];
  const ends = [last];
  let budget = 1e7 + 100 * path.length;
  while (ends.length) {
    const [from, to] = [kept[kept.length - 1], ends[ends.length - 1]];
    const index = farthest(path, from, to, limit);
    budget -= to - from;
    if (index < 0) kept.push(ends.pop() as number);
    // A spiral takes quadratic time. Halving keeps the result within the tolerance, at the cost of a few positions.
    else ends.push(budget > 0 ? index : (from + to) >> 1);
  }
  while (path.isRing && kept.length < 4) widen(path, kept);
  return woundLike(path, path.pick(kept));
}

/** Adds the position that strays most, however little that is. */
function widen(path: Path, kept: number[]): void {
  let [best, slot, most] = [0, 0, -1];
  for (let i = 1; i < kept.length; i++) {
    const index = farthest(path, kept[i - 1], kept[i], -1);
    const distance = index < 0 ? -1 : squaredDistance(path, index, kept[i - 1], kept[i]);
    if (distance > most) [best, slot, most] = [index, i, distance];
  }
  kept.splice(slot, 0, best);
}

/** The position between two others that is farthest from their segment; -1 if none is beyond the squared limit. */
function farthest(path: Path, from: number, to: number, limit: number): number {
  const middle = (from + to) / 2;
  let best = -1;
  let most = limit;
  for (let i = from + 1; i < to; i++) {
    const distance = squaredDistance(path, i, from, to);
    // Of equals, the one nearest the middle: a regular zigzag would otherwise take quadratic time.
    if (distance > most || (distance === most && best >= 0 && Math.abs(i - middle) < Math.abs(best - middle))) {
      best = i;
      most = distance;
    }
  }
  return best;
}

function squaredDistance(path: Path, index: number, from: number, to: number): number {
  const dx = path.x(to) - path.x(from);
  const dy = path.y(to) - path.y(from);
  const px = path.x(index) - path.x(from);
  const py = path.y(index) - path.y(from);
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
