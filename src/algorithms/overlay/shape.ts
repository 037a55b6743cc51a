// The polygons of a shape and their index, in memory that the threads share.
//
// All positions lie in one array, ring after ring, each wound with its inside to the left. Edge i runs from position i
// to the next. An R-tree finds the rings. Within them, `levels[0]` has a box around every 8 edges, `levels[1]` one
// around every 64, and so on.
import Flatbush from 'flatbush';
import { boxAround, isCounterclockwise, type Polygon, Ring } from './rings.js';

export const LEVEL_BITS = 3;

export interface Shape {
  xy: Float64Array;
  /** The first position of each ring, and then the number of positions. */
  starts: Uint32Array;
  /** For each ring, its polygon's exterior ring, which stands for that polygon. */
  shells: Uint32Array;
  /** For each ring, the number of the feature that it is of. */
  owners: Uint32Array;
  levels: Float64Array[];
  tree: SharedArrayBuffer;
  /** Undefined for a box, which is in the units of any feature. */
  source: { file: string; crsName: string; crsIdentity: string } | undefined;
}

/** The polygons must be valid, each by itself. */
export function indexShape(polygons: readonly Polygon[], ownerOf: (polygon: number) => number = () => 0): Shape {
  const rings = polygons.flat();
  const xy = floats(2 * rings.reduce((sum, ring) => sum + ring.length, 0));
  const [starts, shells, owners] = [1, 0, 0].map(
    (more) => new Uint32Array(new SharedArrayBuffer(4 * (rings.length + more))),
  );
  const tree = new Flatbush(rings.length, 16, Float64Array, SharedArrayBuffer);
  let [count, at] = [0, 0];
  for (const [number, polygon] of polygons.entries()) {
    const shell = count;
    for (const ring of polygon) {
      const isForward = isCounterclockwise(ring) === (count === shell);
      for (let i = 0; i < ring.length; i++) {
        xy[at++] = ring.x(isForward ? i : ring.length - 1 - i);
        xy[at++] = ring.y(isForward ? i : ring.length - 1 - i);
      }
      tree.add(...boxAround([ring]));
      [shells[count], owners[count]] = [shell, ownerOf(number)];
      starts[++count] = at / 2;
    }
  }
  tree.finish();
  return {
    xy,
    starts,
    shells,
    owners,
    levels: levelsOver(xy),
    tree: tree.data as SharedArrayBuffer,
    source: undefined,
  };
}

function levelsOver(xy: Float64Array): Float64Array[] {
  const fan = 2 ** LEVEL_BITS;
  const levels = [boxesOf(xy.length / 2, (first) => xy.subarray(2 * first, 2 * (first + fan + 1)))];
  // A box is two positions, so the box around some boxes is that around their numbers.
  for (let below = levels[0]; below.length > 4; below = levels[levels.length - 1])
    levels.push(boxesOf(below.length / 4, (first) => below.subarray(4 * first, 4 * (first + fan))));
  return levels;
}

function boxesOf(items: number, numbersFrom: (item: number) => Float64Array): Float64Array {
  const boxes = floats(4 * Math.ceil(items / 2 ** LEVEL_BITS));
  for (let i = 0; 4 * i < boxes.length; i++) boxes.set(boxAround([new Ring(numbersFrom(i << LEVEL_BITS))]), 4 * i);
  return boxes;
}

function floats(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}
