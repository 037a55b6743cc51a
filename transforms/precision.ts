import { KEEP_VALID } from '../src/algorithms/overlay/options.js';
import type { Feature } from '../src/model/feature/feature.js';
import { droppedAs, isFlat, staysPut } from '../src/model/geometry/collapse.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import { woundLike } from '../src/model/geometry/orientation.js';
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
  group: 'geometry',
  summary: 'Round x and y, and remove the repeats that this makes',
  details:
    'Six decimals of a degree are about 10 cm. Altitudes stay as they are, and rings keep their winding. A line or ring that collapses is dropped and counted, and a feature with nothing left keeps a null geometry. Without --keep-valid, rings may come to touch or cross.',
  example: 'precision 3 fixtures/parks.geojson',
  options: {
    decimals: { type: 'integer', label: 'N', positional: true, min: 0, max: 20, describe: 'How many decimals to keep' },
    ...KEEP_VALID,
  },
  mayStall: ({ keepValid }) => keepValid === true,
  async create({ decimals, keepValid }) {
    const round = roundingTo(decimals);
    const move = (x: number, y: number): number[] => [round(x), round(y)];
    const rounded = (path: Path): Path => {
      const moved = path.moved(move);
      return moved.reprinted((index) => showsMoreDecimals(moved, index, decimals));
    };
    const keeper = keepValid ? await (await import('../src/algorithms/overlay/keep-valid.js')).loadKeeper() : undefined;
    const edit = (leaf: Geometry, feature: Feature): Geometry | null => {
      const collapsed: Path[] = [];
      const plain = leaf.mapPaths((path) => tidy(rounded(path), path, collapsed, keepValid === true));
      if (keeper?.isSpoiled(leaf, plain)) return keeper.snapped(leaf, feature, { decimals, round, rounded });
      for (const path of collapsed) feature.count(droppedAs(path));
      return plain;
    };
    return (feature, emit) => {
      const edited = feature.geometry?.mapLeaves((leaf) => edit(leaf, feature));
      if (edited === null && keeper) feature.count('geometries with nothing left');
      feature.setGeometry(edited ?? null);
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

/** With `isOnMap`, a line that is left with only its altitudes to differ has collapsed too. */
function tidy(rounded: Path, original: Path, collapsed: Path[], isOnMap: boolean): Path | null {
  if (rounded === original || rounded.role === 'points') return rounded;
  const path = withoutRepeats(rounded, (index) => samePosition(original, index - 1, index));
  const hasCollapsed = path.isRing
    ? isFlat(path) && (path.length < Math.min(4, original.length) || !isFlat(original))
    : (isSpot(path) && !isSpot(original)) || (isOnMap && staysPut(path) && !staysPut(original));
  if (hasCollapsed) collapsed.push(path);
  return hasCollapsed ? null : woundLike(original, path);
}

function isSpot(line: Path): boolean {
  return withoutRepeats(line).length < 2;
}
