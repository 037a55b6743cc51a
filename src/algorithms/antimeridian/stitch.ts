// Joins rings that were cut at 180°. They are broken into arcs wherever they meet the rim. Going up either side of the
// map, the ends of those arcs lead in turn into and out of the polygon, so joining them in pairs closes the new rings.
// That holds for either winding, for holes, and for a cap once an arc along its pole is added.
import { Path, type Role } from '../../model/geometry/path.js';
import { type Arc, edgesOf, isOnRim, type Point, type Unwrapped } from './unwrap.js';

/** One end of an arc. */
interface End {
  /** The arc, starting at this end. */
  points: Point[];
  sheet: number;
  other: End;
  /** The end that it is joined to along the rim, and the positions on the way there. */
  next?: { end: End; by: Point[] };
  isUsed: boolean;
}

/** The shell comes first, if it is among the rings. */
export function stitch(rings: readonly Unwrapped[], role: Role): Path[] {
  const onRim: Point[] = [];
  const polar = rings.filter(({ turns }) => turns % 2 !== 0);
  const [west, east] = spanOf(rings[0]);
  // A polygon over 360° wide overlaps itself on the globe, so there each sheet's arcs must stay among themselves.
  const overlaps = role === 'exterior' && polar.length === 0 && east - west > 360;
  const arcs = rings.flatMap((ring) => {
    const [from, to] = spanOf(ring);
    const shift = Math.max(Math.ceil((west - from) / 360), 0) + Math.min(Math.floor((east - to) / 360), 0);
    return arcsOf(ring, onRim).map(({ sheet, points }) => ({ sheet: overlaps ? sheet + shift : 0, points }));
  });
  // Two rings round a pole bound the band between them.
  if (polar.length % 2) arcs.push({ sheet: 0, points: poleArc(polar[0]) });
  const ends = arcs.flatMap(({ sheet, points }) => {
    const start = { points, sheet, isUsed: false } as End;
    start.other = { points: points.toReversed(), sheet, other: start, isUsed: false };
    return [start, start.other];
  });
  onRim.sort((a, b) => a.y - b.y);
  const sides = new Map<number, End[]>();
  for (const end of ends.filter(({ points }) => isOnRim(points[0]))) {
    const side = 2 * end.sheet + Number(end.points[0].x > 0);
    if (!sides.get(side)?.push(end)) sides.set(side, [end]);
  }
  for (const side of sides.values()) pairUp(side, onRim, side[0].points[0].x);
  return ends.flatMap((end) => (end.isUsed ? [] : walk(end, role)));
}

/** The west and east of a ring on the row of sheets. */
function spanOf({ xs, sheets }: Unwrapped): number[] {
  const all = xs.map((x, i) => x + 360 * sheets[i]);
  return [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
}

/** The stretches of a ring from the rim to the rim. Positions between two edges along the rim go into `onRim`. */
function arcsOf(ring: Unwrapped, onRim: Point[]): Arc[] {
  const arcs: Arc[] = [];
  const edges = [...edgesOf(ring)];
  for (const [i, edge] of edges.entries()) {
    const { sheet, points } = edge;
    if (Number.isNaN(sheet)) {
      if (Number.isNaN(edges.at(i - 1)?.sheet)) onRim.push(points[0]);
    } else if (i === 0 || isOnRim(points[0])) arcs.push(edge);
    else arcs[arcs.length - 1].points.push(points[1]);
  }
  // A ring that starts off the rim starts in the middle of an arc.
  if (arcs.length > 1 && !isOnRim(arcs[0].points[0]))
    arcs[0].points = (arcs.pop() as Arc).points.slice(0, -1).concat(arcs[0].points);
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
