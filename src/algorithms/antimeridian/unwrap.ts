// Lays a path out on an endless row of maps, or sheets, so that no edge jumps. The rim is where two sheets meet: 180°.
import { between, type Path, type Run } from '../../model/geometry/path.js';
import { goesRound, stepOf, wrapped } from './reading.js';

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

/** With `isAsWritten` no edge takes the short way. */
export function unwrap(path: Path, isAsWritten: boolean): Unwrapped {
  const xs: number[] = [];
  const sheets: number[] = [];
  const mayJump = path.role !== 'points' && !isAsWritten && !goesRound(path);
  let shift = 0;
  let poleEdge = 0;
  for (let i = 0; i < path.length; i++) {
    const [x, own] = wrapped(path.x(i));
    const step = i > 0 && mayJump ? stepOf(path, i) : 0;
    if (Math.abs(step) > 180) shift -= Math.round(step / 360);
    const isAlongPole = i > 0 && path.y(i) === path.y(i - 1) && Math.abs(path.y(i)) === 90;
    if (isAlongPole && (!poleEdge || Math.abs(step) > 180)) poleEdge = i;
    xs.push(x);
    sheets.push(own + shift);
  }
  if (!path.isRing || !poleEdge) return { path, xs, sheets, turns: path.isRing ? shift : 0 };
  // An edge along a pole has no length on the globe, so it can take whichever way closes the ring.
  for (let i = poleEdge; i < sheets.length; i++) sheets[i] -= shift;
  return { path, xs, sheets, turns: 0 };
}

/** Whether a path may have anything to cut or to bring into range. */
export function needsCutting(path: Path, isAsWritten: boolean): boolean {
  const mayJump = path.role !== 'points' && !isAsWritten;
  for (let i = 0; i < path.length; i++) {
    if (Math.abs(path.x(i)) > 180 || (i > 0 && mayJump && Math.abs(path.x(i) - path.x(i - 1)) > 180)) return true;
  }
  return false;
}

/** A path within ±180 that means what it shows. If its long edges would be read as jumps, they are halved. */
export function unambiguous(path: Path): Path {
  if (!needsCutting(path, false) || goesRound(path)) return path;
  const runs: Run[] = [];
  for (let i = 0; i < path.length; i++) {
    const step = i > 0 ? path.x(i) - path.x(i - 1) : 0;
    const share = i > 0 ? -path.x(i - 1) / step : 0;
    if (Math.abs(step) > 180) runs.push(path.vertex(i - 1 + share, [0, between(path.y(i - 1), path.y(i), share)]));
    runs.push(path.vertex(i));
  }
  return path.with(runs);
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
      yield { sheet: way === 0 && isOnRim(from) ? Number.NaN : sheet, points: [from, to] };
      if (sheet === last) break;
    }
  }
}
