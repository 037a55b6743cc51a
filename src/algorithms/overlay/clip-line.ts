// Cuts a line at the boundary of a shape. It walks the line once, so the pieces keep its direction and order.
import { between, type Path, type Run } from '../../model/geometry/path.js';
import { turn } from './rings.js';
import type { ShapeIndex } from './shape-index.js';

/** A place on a segment where the boundary meets it. */
interface Stop {
  share: number;
  x: number;
  y: number;
  /** 1 where a stretch along the boundary begins, and -1 where one ends. */
  along: number;
}

/** The pieces that are inside, which the boundary is, or else those that are outside. */
export function clipLine(line: Path, index: ShapeIndex, keepsInside: boolean): Path[] {
  const pieces: Path[] = [];
  let runs: Run[] | undefined;
  /** The first position that is not yet in a run. */
  let next = 0;
  let isInside: boolean | undefined;

  /** From this place on the segment that starts at position i, the line is inside or not. */
  function turnTo(isNowInside: boolean, i: number, { share, x, y }: Stop): void {
    const isFirst = isInside === undefined;
    if (isNowInside === isInside) return;
    isInside = isNowInside;
    const cut = share ? [line.vertex(i + tidied(share, line, i), [x, y])] : [];
    if (isInside === keepsInside) [runs, next] = [cut, isFirst ? 0 : i + cut.length];
    else if (runs) pieces.push(line.with([...runs, ...span(next, i + 1), ...cut]));
  }
  const span = (from: number, to: number): Run[] => (to > from ? [line.run(from, to)] : []);

  for (let i = 0; i + 1 < line.length; i++) {
    // A pause goes with the segment before it, or at the start with the one after.
    if (line.x(i) === line.x(i + 1) && line.y(i) === line.y(i + 1)) continue;
    const stops = stopsOn(line, i, index);
    if (stops.length === 0 && isInside !== undefined) continue;
    const end = { share: 1, x: line.x(i + 1), y: line.y(i + 1), along: 0 };
    let from = { share: 0, x: line.x(i), y: line.y(i), along: 0 };
    let along = 0;
    for (const to of [...stops, end]) {
      if ((to.x !== from.x || to.y !== from.y) && (from.x !== end.x || from.y !== end.y)) {
        turnTo(along > 0 || index.holds((from.x + to.x) / 2, (from.y + to.y) / 2), i, from);
        from = to;
      }
      along += to.along;
    }
  }
  if (isInside === undefined) return line.length && index.holds(line.x(0), line.y(0)) === keepsInside ? [line] : [];
  if (runs && isInside === keepsInside) pieces.push(line.with([...runs, ...span(next, line.length)]));
  return pieces;
}

function stopsOn(line: Path, i: number, index: ShapeIndex): Stop[] {
  const { xy } = index.shape;
  const [ax, ay, bx, by] = [line.x(i), line.y(i), line.x(i + 1), line.y(i + 1)];
  const stops: Stop[] = [];
  const stopAt = (x: number, y: number): Stop => {
    const share = Math.abs(bx - ax) > Math.abs(by - ay) ? (x - ax) / (bx - ax) : (y - ay) / (by - ay);
    if (share <= 0) return { share: 0, x: ax, y: ay, along: 0 };
    return share >= 1 ? { share: 1, x: bx, y: by, along: 0 } : { share, x, y, along: 0 };
  };
  index.edgesAlong(ax, ay, bx, by, (edge) => {
    const [cx, cy, dx, dy] = [xy[2 * edge], xy[2 * edge + 1], xy[2 * edge + 2], xy[2 * edge + 3]];
    const [c, d] = [turn(ax, ay, bx, by, cx, cy), turn(ax, ay, bx, by, dx, dy)];
    const [a, b] = [turn(cx, cy, dx, dy, ax, ay), turn(cx, cy, dx, dy, bx, by)];
    if (c * d > 0 || a * b > 0) return false;
    if (c === 0 && d === 0) {
      const [first, last] = [stopAt(cx, cy), stopAt(dx, dy)].sort(byShare);
      stops.push({ ...first, along: 1 }, { ...last, along: -1 });
    } else if (a === 0 || b === 0) stops.push(a ? stopAt(bx, by) : stopAt(ax, ay));
    else if (c === 0 || d === 0) stops.push(c ? stopAt(dx, dy) : stopAt(cx, cy));
    else {
      const exact = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / ((bx - ax) * (dy - cy) - (by - ay) * (dx - cx));
      const share = Math.min(Math.max(exact || 0, 0), 1);
      const [x, y] = [cx === dx ? cx : between(ax, bx, share), cy === dy ? cy : between(ay, by, share)];
      stops.push(share % 1 ? { share, x, y, along: 0 } : share ? stopAt(bx, by) : stopAt(ax, ay));
    }
    return false;
  });
  return stops.sort(byShare);
}

/** A share is known only as well as the positions are. Within that, a round one gives values without noise. */
function tidied(share: number, line: Path, i: number): number {
  const length = Math.hypot(line.x(i + 1) - line.x(i), line.y(i + 1) - line.y(i));
  const doubt = (2 * Number.EPSILON * (Math.abs(line.x(i)) + Math.abs(line.y(i)))) / length;
  const round = Math.round(share * 1e4) / 1e4;
  return round % 1 && Math.abs(round - share) <= doubt ? round : share;
}

function byShare(a: Stop, b: Stop): number {
  return a.share - b.share;
}
