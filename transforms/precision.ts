import type { Feature } from '../src/model/feature/feature.js';
import { orientation, woundLike } from '../src/model/geometry/orientation.js';
import type { Path } from '../src/model/geometry/path.js';
import { samePosition, showsMoreDecimals, withoutRepeats } from '../src/model/geometry/position.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Rounds x and y to a number of decimals.
 *
 * @example
 * await pipeline(input, parse(), precision({ decimals: 6 }), stringify(), output);
 */
export const precision = defineTransform({
  module: import.meta.url,
  name: 'precision',
  summary: 'Round x and y, and remove the repeats that this makes',
  details:
    'Six decimals of a degree are about 10 cm. Altitudes stay as they are, and rings keep their winding. A line or ring that collapses is dropped and counted, and a feature with nothing left keeps a null geometry.',
  example: 'precision 3 fixtures/parks.geojson',
  options: {
    decimals: { type: 'integer', label: 'N', positional: true, min: 0, max: 20, describe: 'How many decimals to keep' },
  },
  create({ decimals }) {
    const round = roundingTo(decimals);
    const move = (x: number, y: number): number[] => [round(x), round(y)];
    const rounded = (path: Path): Path => {
      const moved = path.moved(move);
      return moved.reprinted((index) => showsMoreDecimals(moved, index, decimals));
    };
    return (feature, emit) => {
      feature.editPaths((path) => tidy(rounded(path), path, feature));
      emit(feature);
    };
  },
});

/** Rounds as `toFixed` does, by the double's exact value, but calls it only where a product cannot tell. */
function roundingTo(decimals: number): (value: number) => number {
  const scale = Number(`1e${decimals}`);
  return (value) => {
    const scaled = value * scale;
    const whole = Math.round(scaled);
    const isClear = Math.abs(scaled) < 2 ** 44 && Math.abs(scaled - whole) < 0.49;
    // Adding zero turns -0 into 0.
    return (isClear ? whole / scale : Number(value.toFixed(decimals))) + 0;
  };
}

function tidy(rounded: Path, original: Path, feature: Feature): Path | null {
  if (rounded === original || rounded.role === 'points') return rounded;
  const path = withoutRepeats(rounded, (index) => samePosition(original, index - 1, index));
  const hasCollapsed = path.isRing
    ? isFlat(path) && (path.length < Math.min(4, original.length) || !isFlat(original))
    : isSpot(path) && !isSpot(original);
  if (hasCollapsed) feature.count(`collapsed ${path.isRing ? 'rings' : 'lines'} dropped`);
  return hasCollapsed ? null : woundLike(original, path);
}

/** Whether all of a ring lies on one line. A bow tie has no area either, but has not collapsed. */
function isFlat(ring: Path): boolean {
  if (orientation(ring) !== 0) return false;
  let corner = 1;
  while (corner < ring.length && ring.x(corner) === ring.x(0) && ring.y(corner) === ring.y(0)) corner++;
  for (let i = corner + 1; i < ring.length; i++) if (orientation(ring.pick([0, corner, i])) !== 0) return false;
  return true;
}

function isSpot(line: Path): boolean {
  return withoutRepeats(line).length < 2;
}
