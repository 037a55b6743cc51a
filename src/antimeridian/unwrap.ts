// Lays a path out on an endless row of maps, or sheets, so that no edge jumps. The rim is where two sheets meet: 180°.
import { followsMeridian, jumps } from '../geometry/longitudes.js';
import { between, type Path, type Run } from '../geometry/path.js';

/** A longitude this near 180 is rounding noise, such as 180.00000000000006, and not a sliver to cut off. */
const NOISE = 1e-9;

export interface Unwrapped {
  path: Path;
  /** Each longitude within ±180, and how many sheets to the east it lies. */
  xs: number[];
  sheets: number[];
  /** How often a ring goes round a pole, eastwards. */
  turns: number;
}

/** A stretch of a path that lies on one sheet. */
export interface Arc {
  sheet: number;
  points: Point[];
}

export interface Point {
  x: number;
  y: number;
  run: Run;
}

export function unwrap(path: Path): Unwrapped {
  const xs: number[] = [];
  const sheets: number[] = [];
  let shift = 0;
  let poleEdge = 0;
  for (let i = 0; i < path.length; i++) {
    const x = path.x(i);
    const own = Math.abs(x) <= 180 + NOISE ? 0 : Math.round(x / 360);
    xs.push(snapped(own ? Number((x - 360 * own).toFixed(12)) : x));
    const step = i > 0 && path.role !== 'points' ? x - path.x(i - 1) : 0;
    const isLevel = i > 0 && path.y(i) === path.y(i - 1);
    const goesRound = isLevel && Math.abs(Math.abs(step) - 360) <= 2 * NOISE;
    if (Math.abs(step) > 180 && !goesRound) shift -= Math.round(step / 360);
    if (isLevel && Math.abs(path.y(i)) === 90 && (!poleEdge || Math.abs(step) > 180)) poleEdge = i;
    sheets.push(own + shift);
  }
  if (!path.isRing || !poleEdge) return { path, xs, sheets, turns: path.isRing ? shift : 0 };
  // An edge along a pole has no length on the globe, so it can take whichever way closes the ring.
  for (let i = poleEdge; i < sheets.length; i++) sheets[i] -= shift;
  return { path, xs, sheets, turns: 0 };
}

function snapped(x: number): number {
  return Math.abs(Math.abs(x) - 180) <= NOISE ? Math.sign(x) * 180 : x;
}

/** Whether a path has anything to cut or to bring into range. */
export function needsCutting(path: Path): boolean {
  for (let i = 0; i < path.length; i++) {
    if (Math.abs(path.x(i)) > 180) return true;
    if (i === 0 || path.role === 'points') continue;
    if (followsMeridian(path, i) || jumps(path.x(i - 1), path.x(i))) return true;
  }
  return false;
}

/** A position of the path, as it lies on a sheet. */
export function pointOn(sheet: number, { path, xs, sheets }: Unwrapped, index: number): Point {
  return pointAt(path, index, xs[index] + 360 * (sheets[index] - sheet), path.y(index));
}

function pointAt(path: Path, index: number, x: number, y: number): Point {
  return { x, y, run: path.vertex(index, [x, y]) };
}

export function isOnRim({ x }: Point): boolean {
  return Math.abs(x) === 180;
}

/** The sheet that holds a whole path, if one does. */
export function soleSheet({ xs, sheets }: Unwrapped): number | undefined {
  let [lowest, highest] = [-Infinity, Infinity];
  for (const [i, x] of xs.entries()) {
    lowest = Math.max(lowest, sheets[i] - Number(x === -180));
    highest = Math.min(highest, sheets[i] + Number(x === 180));
  }
  return lowest > highest ? undefined : Math.min(Math.max(sheets[0] ?? 0, lowest), highest);
}

/** An arc for each edge, or for each part of one that crosses the rim. An edge along the rim has the sheet NaN. */
export function* edgesOf(unwrapped: Unwrapped): Generator<Arc> {
  const { path, xs, sheets } = unwrapped;
  for (let i = 0; i + 1 < xs.length; i++) {
    const span = xs[i + 1] - xs[i] + 360 * (sheets[i + 1] - sheets[i]);
    const way = Math.sign(span);
    const first = sheets[i] + (xs[i] === 180 * way ? way : 0);
    const last = way ? sheets[i + 1] - (xs[i + 1] === -180 * way ? way : 0) : first;
    const along = (x: number, sheet: number): Point => {
      const share = (x + 360 * (sheet - sheets[i]) - xs[i]) / span;
      return pointAt(path, i + share, x, between(path.y(i), path.y(i + 1), share));
    };
    for (let sheet = first; ; sheet += way) {
      const from = sheet === first ? pointOn(sheet, unwrapped, i) : along(-180 * way, sheet);
      const to = sheet === last ? pointOn(sheet, unwrapped, i + 1) : along(180 * way, sheet);
      // What is left of an edge round the world must not look like a jump itself.
      const points = jumps(from.x, to.x) ? [from, along(0, sheet), to] : [from, to];
      yield { sheet: way === 0 && isOnRim(from) ? Number.NaN : sheet, points };
      if (sheet === last) break;
    }
  }
}
