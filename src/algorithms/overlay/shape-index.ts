// Asks a shape what holds a point, and which edges are near a box or a segment. The cost is that of the answer.

import Flatbush from 'flatbush';
import type { Box } from '../../model/geometry/bounds.js';
import { BOUNDARY, crossing, INSIDE, OUTSIDE, Ring } from './rings.js';
import { LEVEL_BITS, type Shape } from './shape.js';

export const NO_POLYGON = -1;

/** Returning true ends the search. */
export type Visit = (edge: number, ring: number) => boolean;

export class ShapeIndex {
  readonly box: Box;
  private readonly tree: Flatbush;
  /** What is sought: the box of these two corners, or with `isSegment` only what is near the line between them. */
  private readonly query = new Float64Array(4);
  private isSegment = false;

  constructor(readonly shape: Shape) {
    this.tree = Flatbush.from(shape.tree);
    this.box = [this.tree.minX, this.tree.minY, this.tree.maxX, this.tree.maxY];
  }

  ring(ring: number): Ring {
    const { xy, starts } = this.shape;
    return new Ring(xy.subarray(2 * starts[ring], 2 * starts[ring + 1]));
  }

  /** Those whose boxes meet a box, in no order. */
  ringsNear(west: number, south: number, east: number, north: number): number[] {
    return this.tree.search(west, south, east, north);
  }

  isApart(west: number, south: number, east: number, north: number): boolean {
    const { box } = this;
    return west > box[2] || east < box[0] || south > box[3] || north < box[1];
  }

  /** The first polygon that has a point in it or on its boundary, by its exterior ring. */
  holder(x: number, y: number): number {
    if (this.isApart(x, y, x, y)) return NO_POLYGON;
    const { shells, starts } = this.shape;
    const rings = this.tree.search(x, y, x, y);
    if (rings.length > 1) rings.sort(ascending);
    let holder = NO_POLYGON;
    for (const ring of rings) {
      const isShell = shells[ring] === ring;
      if (isShell && holder !== NO_POLYGON) break;
      if (!isShell && shells[ring] !== holder) continue;
      const where = this.locate(this.topLevel(ring), starts[ring], starts[ring + 1] - 1, x, y);
      if (isShell && where !== OUTSIDE) holder = ring;
      else if (where === INSIDE) holder = NO_POLYGON;
    }
    return holder;
  }

  holds(x: number, y: number): boolean {
    return this.holder(x, y) !== NO_POLYGON;
  }

  /** Visits each edge whose box meets a box, and returns whether the search was ended. */
  edgesIn([west, south, east, north]: Box, visit: Visit = () => true): boolean {
    return this.search(west, south, east, north, false, visit);
  }

  /** Visits each edge that meets a segment, and some that nearly do. */
  edgesAlong(ax: number, ay: number, bx: number, by: number, visit: Visit): boolean {
    return this.search(ax, ay, bx, by, true, visit);
  }

  private search(ax: number, ay: number, bx: number, by: number, isSegment: boolean, visit: Visit): boolean {
    const { query, shape } = this;
    const [west, south, east, north] = [Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)];
    if (this.isApart(west, south, east, north)) return false;
    [query[0], query[1], query[2], query[3], this.isSegment] = [ax, ay, bx, by, isSegment];
    for (const ring of this.tree.search(west, south, east, north))
      if (this.descend(this.topLevel(ring), shape.starts[ring], shape.starts[ring + 1] - 1, ring, visit)) return true;
    return false;
  }

  /** The level of boxes at which a ring has only a few. At -1 they are the edges themselves. */
  private topLevel(ring: number): number {
    const { starts } = this.shape;
    return Math.floor((31 - Math.clz32(starts[ring + 1] - starts[ring])) / LEVEL_BITS) - 1;
  }

  private descend(level: number, from: number, to: number, ring: number, visit: Visit): boolean {
    const { xy, levels } = this.shape;
    const bits = LEVEL_BITS * (level + 1);
    for (let start = from, end = 0; start < to; start = end) {
      const block = start >> bits;
      end = Math.min(to, (block + 1) << bits);
      if (level < 0) {
        if (this.mayMeet(xy, 2 * start) && visit(start, ring)) return true;
      } else if (this.mayMeet(levels[level], 4 * block) && this.descend(level - 1, start, end, ring, visit))
        return true;
    }
    return false;
  }

  /** Tests the box of the two positions at an index. */
  private mayMeet(corners: Float64Array, at: number): boolean {
    const { query } = this;
    const [ax, ay, bx, by] = [query[0], query[1], query[2], query[3]];
    const [cx, cy, dx, dy] = [corners[at], corners[at + 1], corners[at + 2], corners[at + 3]];
    if (Math.min(cx, dx) > Math.max(ax, bx) || Math.max(cx, dx) < Math.min(ax, bx)) return false;
    if (Math.min(cy, dy) > Math.max(ay, by) || Math.max(cy, dy) < Math.min(ay, by)) return false;
    if (!this.isSegment) return true;
    // Twice the distance of the box's middle from the line, against the box's reach across it and any rounding.
    const away = Math.abs((bx - ax) * (cy + dy - 2 * ay) - (by - ay) * (cx + dx - 2 * ax));
    const slack = 1e-12 * (Math.abs(ax) + Math.abs(ay) + Math.abs(cx) + Math.abs(cy) + Math.abs(dx) + Math.abs(dy));
    return !(away > Math.abs(bx - ax) * (Math.abs(dy - cy) + slack) + Math.abs(by - ay) * (Math.abs(dx - cx) + slack));
  }

  /** Edges whose box does not hold the point cross its ray as often, odd or even, as one edge from end to end would. */
  private locate(level: number, from: number, to: number, x: number, y: number): number {
    const { xy, levels } = this.shape;
    const bits = LEVEL_BITS * (level + 1);
    let parity = OUTSIDE;
    for (let start = from, end = 0; start < to; start = end) {
      const at = 4 * (start >> bits);
      end = Math.min(to, ((start >> bits) + 1) << bits);
      let crossed = 0;
      if (level < 0) crossed = crossing(xy[2 * start], xy[2 * start + 1], xy[2 * end], xy[2 * end + 1], x, y);
      else if (levels[level][at] > x) crossed = Number(xy[2 * start + 1] > y !== xy[2 * end + 1] > y);
      else if (levels[level][at + 1] <= y && levels[level][at + 2] >= x && levels[level][at + 3] >= y)
        crossed = this.locate(level - 1, start, end, x, y);
      if (crossed === BOUNDARY) return BOUNDARY;
      parity ^= crossed;
    }
    return parity;
  }
}

function ascending(a: number, b: number): number {
  return a - b;
}
