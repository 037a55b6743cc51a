// Cuts a polygon at 180°. Its rings are broken into arcs wherever they meet the rim. Going up either side of the map,
// the ends of those arcs lead in turn into and out of the polygon, so joining them in pairs closes the new rings.
// That holds for either winding, for holes, and for a cap once an arc along its pole is added.
import type { Part } from '../geometry/geometry.js';
import { wound } from '../geometry/orientation.js';
import { Path, type Role } from '../geometry/path.js';
import { samePosition } from '../geometry/position.js';
import { shifted } from './lines.js';
import { edgesOf, isOnRim, type Point, soleSheet, type Unwrapped, unwrap } from './unwrap.js';

/** One end of an arc. */
interface End {
  /** The arc, starting at this end. */
  points: Point[];
  other: End;
  /** The end that it is joined to along the rim, and the positions on the way there. */
  next?: { end: End; by: Point[] };
  isUsed: boolean;
}

export function cutPolygon(rings: Part): Part[] {
  const all = rings.map((ring) => unwrap(closed(ring)));
  const sheets = all.map((ring) => (ring.turns ? undefined : soleSheet(ring)));
  const whole = (i: number): Path => shifted(all[i], () => sheets[i] as number);
  if (!sheets.includes(undefined)) {
    const moved = all.map((_, i) => whole(i));
    return [moved.every((ring, i) => ring === all[i].path) ? rings : moved.map((ring) => wound(ring))];
  }
  // A hole that touches the rim only once stays a hole.
  const isCut = (i: number): boolean =>
    sheets[i] === undefined || all[i].xs.slice(1).filter((x) => Math.abs(x) === 180).length > Math.sign(i);
  const indices = [...all.keys()];
  const holes = indices.filter((i) => i > 0 && !isCut(i)).map(whole);
  const stitched = stitch(
    indices.filter(isCut).map((i) => all[i]),
    isCut(0) ? 'exterior' : 'hole',
  );
  const parts = (isCut(0) ? stitched : [whole(0)]).map((shell) => [wound(shell)]);
  for (const hole of isCut(0) ? holes : [...holes, ...stitched]) {
    (parts.find(([shell]) => parts.length === 1 || holds(shell, hole)) ?? parts[0])?.push(wound(hole));
  }
  return parts;
}

function closed(ring: Path): Path {
  return ring.length < 2 || samePosition(ring, 0, ring.length - 1)
    ? ring
    : ring.with([ring.run(0, ring.length), ring.vertex(0)]);
}

function stitch(rings: readonly Unwrapped[], role: Role): Path[] {
  const onRim: Point[] = [];
  const arcs = rings.flatMap((ring) => arcsOf(ring, onRim));
  const polar = rings.filter(({ turns }) => turns % 2 !== 0);
  // Two rings round a pole bound the band between them.
  if (polar.length % 2) arcs.push(poleArc(polar[0]));
  const ends = arcs.flatMap((points) => {
    const start = { points, isUsed: false } as End;
    start.other = { points: points.toReversed(), other: start, isUsed: false };
    return [start, start.other];
  });
  onRim.sort((a, b) => a.y - b.y);
  for (const x of [180, -180])
    pairUp(
      ends.filter(({ points }) => points[0].x === x),
      onRim,
      x,
    );
  return ends.flatMap((end) => (end.isUsed ? [] : walk(end, role)));
}

/** The stretches of a ring from the rim to the rim. Positions between two edges along the rim go into `onRim`. */
function arcsOf(ring: Unwrapped, onRim: Point[]): Point[][] {
  const arcs: Point[][] = [];
  const edges = [...edgesOf(ring)];
  for (const [i, { sheet, points }] of edges.entries()) {
    if (Number.isNaN(sheet)) {
      if (Number.isNaN(edges.at(i - 1)?.sheet)) onRim.push(points[0]);
    } else if (i === 0 || isOnRim(points[0])) arcs.push(points);
    else arcs[arcs.length - 1].push(...points.slice(1));
  }
  // A ring that starts off the rim starts in the middle of an arc.
  if (arcs.length > 1 && !isOnRim(arcs[0][0])) arcs[0] = (arcs.pop() as Point[]).slice(0, -1).concat(arcs[0]);
  return arcs;
}

/** The edge along the pole of a ring's smaller cap: the north if the sine of its latitude is positive on average. */
function poleArc({ path, xs, sheets, turns }: Unwrapped): Point[] {
  let sum = 0;
  for (let i = 1; i < xs.length; i++) {
    const span = xs[i] - xs[i - 1] + 360 * (sheets[i] - sheets[i - 1]);
    sum += span * Math.sin(((path.y(i) + path.y(i - 1)) * Math.PI) / 360);
  }
  const y = sum * turns >= 0 ? 90 : -90;
  return [180, -180].map((x) => ({
    x,
    y,
    run: { from: undefined, start: 0, count: 1, step: 1, to: [x, y, path.z(0)] },
  }));
}

/** Ends at one spot are ordered as they would be just inside the rim, by their slope. */
function pairUp(ends: End[], onRim: readonly Point[], x: number): void {
  const slope = ({ points: [a, b] }: End): number => (b.y - a.y) / Math.abs(b.x - a.x);
  ends.sort((a, b) => a.points[0].y - b.points[0].y || slope(a) - slope(b));
  let at = 0;
  for (let i = 0; i + 1 < ends.length; i += 2) {
    const [low, high] = [ends[i], ends[i + 1]];
    const by: Point[] = [];
    for (; at < onRim.length && onRim[at].y < high.points[0].y; at++) {
      const { y, run } = onRim[at];
      if (y > low.points[0].y) by.push({ x, y, run: { ...run, to: [x, y] } });
    }
    low.next = { end: high, by };
    high.next = { end: low, by: by.toReversed() };
  }
}

function walk(start: End, role: Role): Path[] {
  const points: Point[] = [];
  for (let end: End | undefined = start; end && !end.isUsed; end = end.other.next?.end) {
    end.isUsed = end.other.isUsed = true;
    for (const point of end.points.slice(isSame(points.at(-1), end.points[0]) ? 1 : 0)) points.push(point);
    for (const point of end.other.next?.by ?? []) points.push(point);
  }
  if (isSame(points.at(-1), points[0])) points.pop();
  // Fewer positions are a spike with no area.
  return points.length < 3
    ? []
    : [
        Path.join(
          role,
          [...points, points[0]].map(({ run }) => run),
        ),
      ];
}

function isSame(a: Point | undefined, b: Point): boolean {
  return a?.x === b.x && a.y === b.y;
}

/** Judged at the middle of a hole's first edge, since its corners may touch the shell. */
function holds(shell: Path, hole: Path): boolean {
  const [x, y] = [(hole.x(0) + hole.x(1)) / 2, (hole.y(0) + hole.y(1)) / 2];
  let isInside = false;
  for (let i = 1; i < shell.length; i++) {
    const [ay, by] = [shell.y(i - 1), shell.y(i)];
    if (ay > y !== by > y && x < shell.x(i - 1) + ((y - ay) / (by - ay)) * (shell.x(i) - shell.x(i - 1)))
      isInside = !isInside;
  }
  return isInside;
}
