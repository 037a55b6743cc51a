// Decides which positions of a track stay, and in which pieces. It works on indices, and leaves the moving to `Path`.
import type { Feature } from '../../model/feature/feature.js';
import type { Path, Run } from '../../model/geometry/path.js';
import { timesOf } from './times.js';

export interface TrackCuts {
  start?: number;
  end?: number;
  since?: number;
  until?: number;
  interpolate?: boolean;
  maxGap?: number;
  maxPoints?: number;
  points?: boolean;
}

/** The positions of a path from one index to another, both included. A fraction stands for a new position on an edge. */
interface Stretch {
  path: Path;
  times: Float64Array;
  from: number;
  to: number;
}

/** The stretches of one new feature. */
type Piece = Stretch[];

const NO_TIMES = new Float64Array(0);

/** The paths of each new feature. */
export function cutTrack(feature: Feature, cuts: TrackCuts): Path[][] {
  const { since = -Infinity, until = Infinity, maxGap, maxPoints } = cuts;
  const paths = feature.paths();
  const isLine = paths[0].role === 'line';
  const hasWindow = since > -Infinity || until < Infinity;
  const times = hasWindow || maxGap !== undefined ? timesOf(feature) : undefined;
  let stretches = byIndex(paths, times, cuts);
  if (hasWindow) stretches = stretches.flatMap((stretch) => byTime(stretch, since, until, cuts.interpolate === true));
  const pieces = (maxGap === undefined ? [stretches] : atPauses(stretches, maxGap))
    .map((piece) => (isLine ? linesOf(piece, feature, cuts) : pointsOf(piece)))
    .filter((piece) => piece.length > 0);
  return maxPoints === undefined ? pieces : pieces.flatMap((piece) => byCount(piece, maxPoints, isLine));
}

function byIndex(
  paths: readonly Path[],
  times: Float64Array[] | undefined,
  { start = 0, end = Infinity }: TrackCuts,
): Stretch[] {
  const total = paths.reduce((sum, path) => sum + path.length, 0);
  let [first, last] = [start, end].map((index) => (index < 0 ? index + total : index));
  const stretches: Stretch[] = [];
  for (const [i, path] of paths.entries()) {
    const [from, to] = [Math.max(first, 0), Math.min(last, path.length) - 1];
    if (from <= to) stretches.push({ path, times: times?.[i] ?? NO_TIMES, from, to });
    first -= path.length;
    last -= path.length;
  }
  return stretches;
}

/** Times may run backwards, so a track can enter the window more than once. */
function byTime(stretch: Stretch, since: number, until: number, interpolate: boolean): Stretch[] {
  const { times, path } = stretch;
  const adds = interpolate && path.role === 'line';
  const kept: Stretch[] = [];
  const keep = (from: number, to: number, joins: boolean): void => {
    if (joins) kept[kept.length - 1].to = to;
    else kept.push({ path, times, from, to });
  };
  let wasInside = false;
  for (let i = stretch.from; i <= stretch.to; i++) {
    const time = times[i];
    const isInside = time >= since && (time < until || (interpolate && time === until));
    const before = i > stretch.from ? times[i - 1] : Number.NaN;
    if (adds && before < time && !(wasInside && isInside)) {
      const enters = before < since && since < time;
      const leaves = before < until && until < time;
      const at = (moment: number): number => i - 1 + (moment - before) / (time - before);
      if (enters) keep(at(since), at(since), false);
      if (leaves) keep(at(until), at(until), enters || wasInside);
      wasInside ||= enters;
    }
    if (isInside) keep(i, i, wasInside);
    wasInside = isInside;
  }
  return kept;
}

function atPauses(stretches: readonly Stretch[], maxGap: number): Piece[] {
  const pieces: Piece[] = [[]];
  let before = Number.NaN;
  for (const stretch of stretches) {
    const { times, to } = stretch;
    let { from } = stretch;
    if (times[Math.floor(from)] - before > maxGap) pieces.push([]);
    for (let i = Math.floor(from); i < to; i++) {
      if (!(times[i + 1] - times[i] > maxGap)) continue;
      // A position that was added inside the pause goes with it.
      if (from <= i) pieces[pieces.length - 1].push({ ...stretch, from, to: i });
      pieces.push([]);
      from = i + 1;
    }
    if (from <= to) pieces[pieces.length - 1].push({ ...stretch, from });
    before = times[Math.ceil(to)];
  }
  return pieces;
}

function runsOf({ path, from, to }: Stretch): Run[] {
  const [first, last] = [Math.ceil(from), Math.floor(to)];
  const runs = first <= last ? [path.run(first, last + 1)] : [];
  if (from !== first) runs.unshift(path.vertex(from));
  if (to !== last && to !== from) runs.push(path.vertex(to));
  return runs;
}

/** Stretches of one line stay one line, as the geometry's type is kept. */
function linesOf(piece: Piece, feature: Feature, { points }: TrackCuts): Path[] {
  const byPath = new Map<Path, Run[]>();
  for (const stretch of piece) {
    const runs = byPath.get(stretch.path) ?? [];
    runs.push(...runsOf(stretch));
    byPath.set(stretch.path, runs);
  }
  const lines = [...byPath].map(([path, runs]) => path.with(runs));
  const long = points ? lines : lines.filter((line) => line.length >= 2);
  if (long.length < lines.length) feature.count('lines left with one position dropped', lines.length - long.length);
  return long;
}

function pointsOf(piece: Piece): Path[] {
  return piece.length ? [piece[0].path.with(piece.flatMap(runsOf))] : [];
}

/** A line that is cut has the position at the cut in both pieces. */
function byCount(paths: readonly Path[], most: number, isLine: boolean): Path[][] {
  const shared = isLine ? 1 : 0;
  const pieces: Path[][] = [];
  let room = 0;
  for (const path of paths) {
    for (let from = 0; from + shared < path.length; ) {
      if (room <= shared) {
        pieces.push([]);
        room = most;
      }
      const count = Math.min(room, path.length - from);
      pieces[pieces.length - 1].push(path.with([path.run(from, from + count)]));
      room -= count;
      from += count - shared;
    }
  }
  return pieces;
}
