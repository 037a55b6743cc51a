// The part of a shape that is near a feature, so that GEOS never sees the whole of a large one.
//
// It is the shape cut to a window. The stretches of its rings that run through the window are joined by walking
// counterclockwise along the frame, from where one leaves to where the next comes in. We choose the window, so
// whenever rounding could matter we take another.
import type { Box } from '../../model/geometry/bounds.js';
import { BOUNDARY, boxAround, INSIDE, locateIn, type Polygon, Ring, rectangle } from './rings.js';
import { NO_POLYGON, type ShapeIndex } from './shape-index.js';

/** How many edges more it is worth to leave those that matter uncut, as a cut moves an edge by a rounding error. */
const SPARE_EDGES = 500;

/** A stretch of a ring. Its ends are distances round the frame from the south-west corner, a side counting 1. */
interface Stretch {
  xy: number[];
  entry: number;
  exit: number;
}

/** What one polygon has in a window. */
interface Pieces {
  stretches: Stretch[];
  shells: Ring[];
  holes: Ring[];
}

/** Polygons that are the same as the shape in and around a box. Those of the shape must not overlap. */
export function shapeAround(index: ShapeIndex, box: Box, spareEdges = SPARE_EDGES): Polygon[] {
  const [west, south, east, north] = withWholeEdges(index, box, spareEdges);
  const magnitude = Math.max(...index.box.map(Math.abs));
  for (const share of [0.0137, 0.0291, 0.0613, 0.127]) {
    const margin = share * (Math.max(east - west, north - south) + 1e-6 * magnitude);
    const window = new Window(index, [west - margin, south - margin, east + margin, north + margin], 1e-13 * magnitude);
    const polygons = window.polygons();
    if (polygons) return polygons;
  }
  const whole = new Map<number, Ring[]>();
  for (const ring of index.ringsNear(...box).sort((a, b) => a - b)) {
    const shell = index.shape.shells[ring];
    if (shell === ring) whole.set(shell, []);
    whole.get(shell)?.push(index.ring(ring));
  }
  return [...whole.values()];
}

function withWholeEdges(index: ShapeIndex, box: Box, spareEdges: number): Box {
  const { xy } = index.shape;
  const ends: number[] = [...box];
  index.edgesIn(box, (edge) => !ends.push(xy[2 * edge], xy[2 * edge + 1], xy[2 * edge + 2], xy[2 * edge + 3]));
  const wider = boxAround([new Ring(ends)]);
  let allowed = ends.length / 2 + spareEdges;
  return spareEdges && !index.edgesIn(wider, () => allowed-- < 0) ? wider : box;
}

class Window {
  private readonly pieces = new Map<number, Pieces>();
  private isInDoubt = false;

  /** Two places on the frame that are closer than `doubt` could be in either order. */
  constructor(
    private readonly index: ShapeIndex,
    private readonly box: Box,
    private readonly doubt: number,
  ) {}

  /** Undefined if in doubt. */
  polygons(): Polygon[] | undefined {
    const { index, box } = this;
    const { shells, starts } = index.shape;
    const entered = new Set<number>();
    const starting: number[] = [];
    index.edgesIn(box, (edge, ring) => {
      const [isFromInside, entry] = [this.isInside(edge), this.entry(edge, edge + 1)];
      if (isFromInside && edge === starts[ring]) starting.push(ring);
      if (isFromInside || !entry) return this.isInDoubt;
      entered.add(ring);
      this.piecesOf(shells[ring]).stretches.push(this.follow(edge, ring, entry));
      return this.isInDoubt;
    });
    for (const ring of starting.filter((ring) => !entered.has(ring)))
      this.piecesOf(shells[ring])[shells[ring] === ring ? 'shells' : 'holes'].push(index.ring(ring));
    const around = index.holder((box[0] + box[2]) / 2, box[1]);
    if (around !== NO_POLYGON && !this.piecesOf(around).stretches.length)
      this.piecesOf(around).shells.push(rectangle(box));
    const polygons = [...this.pieces.values()].flatMap(({ stretches, shells, holes }) =>
      withHoles([...shells, ...this.joined(stretches)], holes),
    );
    return this.isInDoubt ? undefined : polygons;
  }

  private piecesOf(polygon: number): Pieces {
    if (!this.pieces.has(polygon)) this.pieces.set(polygon, { stretches: [], shells: [], holes: [] });
    return this.pieces.get(polygon) as Pieces;
  }

  private isInside(position: number): boolean {
    const [west, south, east, north] = this.box;
    const { xy } = this.index.shape;
    const [x, y] = [xy[2 * position], xy[2 * position + 1]];
    const depth = Math.min(x - west, east - x, y - south, north - y);
    if (Math.abs(depth) <= this.doubt) this.isInDoubt = true;
    return depth > 0;
  }

  /** Where the way from a position outside to another first meets the frame, as x, y and the distance round it. */
  private entry(from: number, to: number): number[] | undefined {
    const [west, south, east, north] = this.box;
    const { xy } = this.index.shape;
    const [ax, ay, bx, by] = [xy[2 * from], xy[2 * from + 1], xy[2 * to], xy[2 * to + 1]];
    const [x, y] = [ax < west ? west : east, ay < south ? south : north];
    if ((ay < south || ay > north) && ay < y !== by < y) {
      const at = ax + ((y - ay) / (by - ay)) * (bx - ax);
      if (this.isBetween(west, at, east))
        return [at, y, y === south ? (at - west) / (east - west) : 2 + (east - at) / (east - west)];
    }
    if ((ax < west || ax > east) && ax < x !== bx < x) {
      const at = ay + ((x - ax) / (bx - ax)) * (by - ay);
      if (this.isBetween(south, at, north))
        return [x, at, x === east ? 1 + (at - south) / (north - south) : 3 + (north - at) / (north - south)];
    }
    return undefined;
  }

  private isBetween(low: number, value: number, high: number): boolean {
    const depth = Math.min(value - low, high - value);
    if (Math.abs(depth) <= this.doubt) this.isInDoubt = true;
    return depth > 0;
  }

  private follow(first: number, ring: number, [x, y, entry]: number[]): Stretch {
    const { xy: all, starts } = this.index.shape;
    const xy = [x, y];
    let edge = first;
    while (this.isInside(edge + 1)) {
      xy.push(all[2 * edge + 2], all[2 * edge + 3]);
      edge = edge + 2 === starts[ring + 1] ? starts[ring] : edge + 1;
    }
    const exit = this.entry(edge + 1, edge);
    if (exit) xy.push(exit[0], exit[1]);
    else this.isInDoubt = true;
    return { xy, entry, exit: exit?.[2] ?? 0 };
  }

  private joined(stretches: readonly Stretch[]): Ring[] {
    const [west, south, east, north] = this.box;
    const ends = stretches
      .flatMap((stretch) => [stretch.entry, stretch.exit].map((at, isExit) => ({ at, isExit, stretch })))
      .sort((a, b) => a.at - b.at);
    const next = new Map<Stretch, Stretch>();
    for (const [i, { at, isExit, stretch }] of ends.entries()) {
      const after = ends[(i + 1) % ends.length];
      const gap = Math.abs(after.at - at) * Math.min(east - west, north - south);
      if (after.isExit === isExit || gap <= this.doubt) this.isInDoubt = true;
      if (isExit) next.set(stretch, after.stretch);
    }
    if (this.isInDoubt) return [];
    const frame = rectangle(this.box);
    const rings: Ring[] = [];
    for (const first of next.keys()) {
      const xy: number[] = [];
      for (let stretch = first, to = next.get(first); to; stretch = to, to = next.get(to)) {
        next.delete(stretch);
        for (const number of stretch.xy) xy.push(number);
        const end = to.entry + (to.entry < stretch.exit ? 4 : 0);
        for (let corner = Math.ceil(stretch.exit); corner < end; corner++)
          xy.push(frame.x(corner % 4), frame.y(corner % 4));
      }
      xy.push(xy[0], xy[1]);
      rings.push(new Ring(xy));
    }
    return rings;
  }
}

function withHoles(shells: readonly Ring[], holes: readonly Ring[]): Polygon[] {
  const polygons = shells.map((shell) => [shell]);
  for (const hole of holes)
    (polygons.find(([shell]) => shells.length === 1 || holds(shell, hole)) ?? polygons[0])?.push(hole);
  return polygons;
}

function holds(shell: Ring, hole: Ring): boolean {
  for (let i = 0; i < hole.length; i++) {
    const where = locateIn([shell], hole.x(i), hole.y(i));
    if (where !== BOUNDARY) return where === INSIDE;
  }
  return true;
}
