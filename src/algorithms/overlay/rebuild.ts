// Makes paths of the rings that GEOS returns, by finding each position again in those that it was given. One that was
// there keeps its text and values, one on an edge gets them by interpolation, and any other has none.
import Flatbush from 'flatbush';
import type { Feature } from '../../model/feature/feature.js';
import type { Part } from '../../model/geometry/geometry.js';
import { between, Path, type Role, type Run } from '../../model/geometry/path.js';
import type { Polygon, Positions } from './rings.js';

export interface Rebuilding {
  /** Positions were meant to go, so only those that fell together count as lost. */
  isCut?: boolean;
  /** How far from an edge a position that was made on it may be, if that is more than by rounding. */
  reach?: number;
}

interface Source {
  path: Path;
  index: number;
  isUsed: boolean;
}

/** A ring that is one of the sources itself stays as it is. */
export function rebuild(
  polygons: readonly Polygon[],
  sources: readonly Path[],
  feature: Feature,
  { isCut = false, reach = 0 }: Rebuilding = {},
): Part[] {
  const intact = new Set(polygons.flat());
  const finder = new Finder(
    sources.filter((path) => !intact.has(path)),
    feature,
    reach,
  );
  const parts = polygons.map((rings) =>
    rings.map((ring, i) => {
      const role = i ? 'hole' : 'exterior';
      if (!(ring instanceof Path)) return finder.trace(ring, role);
      return ring.role === role ? ring : Path.join(role, [ring.run(0, ring.length)]);
    }),
  );
  const lost = finder.countLost(isCut);
  if (lost) feature.count('positions dropped', lost);
  return parts;
}

class Finder {
  /** By a number made of x and y, which two places may share. */
  private readonly sources = new Map<number, Source[]>();
  private readonly hasAltitudes: boolean;
  private readonly hasArrays: boolean;
  private edges: { tree: Flatbush; starts: Source[] } | undefined;

  constructor(
    private readonly paths: readonly Path[],
    private readonly feature: Feature,
    private readonly reach: number,
  ) {
    this.hasAltitudes = paths.some((path) => path.hasAltitude());
    this.hasArrays = feature.arrays().length > 0;
    for (const path of paths) {
      for (let index = 0; index < path.length - 1; index++) {
        const key = keyOf(path.x(index), path.y(index));
        const source = { path, index, isUsed: false };
        if (!this.sources.get(key)?.push(source)) this.sources.set(key, [source]);
      }
    }
  }

  trace(ring: Positions, role: Role): Path {
    const count = ring.length - 1;
    const found = Array.from({ length: count }, (_, i) => this.find(ring, i));
    const start = found.reduce(
      (best, one, i) => ((one?.index ?? Infinity) < (found[best]?.index ?? Infinity) ? i : best),
      0,
    );
    const runs = found.map((_, step): Run => {
      const i = (start + step) % count;
      return found[i]?.path.vertex(found[i].index) ?? this.place(ring.x(i), ring.y(i));
    });
    if (this.hasAltitudes) this.addAltitudes(runs);
    const strays = this.hasArrays ? runs.filter(({ from }) => !from).length : 0;
    if (strays) this.feature.count('new positions without values', strays);
    return Path.join(role, closed(runs));
  }

  countLost(isCut: boolean): number {
    if (isCut && !this.hasAltitudes && !this.hasArrays) return 0;
    let lost = 0;
    for (const alike of this.sources.values())
      if (!isCut || alike.some(({ isUsed }) => isUsed)) lost += alike.filter(({ isUsed }) => !isUsed).length;
    return lost;
  }

  /** Of several at one place, it is the one that has the same neighbours. */
  private find(ring: Positions, i: number): Source | undefined {
    const beside = [(i || ring.length - 1) - 1, i + 1];
    let [best, most]: [Source | undefined, number] = [undefined, -1];
    for (const source of this.sources.get(keyOf(ring.x(i), ring.y(i))) ?? []) {
      const { path, index } = source;
      if (!isAt(path, index, ring, i)) continue;
      const before = (index || path.length - 1) - 1;
      const score = beside.filter((j) => isAt(path, before, ring, j) || isAt(path, index + 1, ring, j)).length;
      if (score > most) [best, most] = [source, score];
      if (score === 2) break;
    }
    if (best) best.isUsed = true;
    return best;
  }

  private place(x: number, y: number): Run {
    let best: Run = { from: undefined, start: 0, count: 1, step: 1, to: [x, y] };
    if (!this.hasAltitudes && !this.hasArrays) return best;
    let least = this.reach + 1e-11 * Math.max(Math.abs(x), Math.abs(y), 1e-3);
    const { tree, starts } = this.indexEdges();
    for (const edge of tree.search(x - least, y - least, x + least, y + least).sort((a, b) => b - a)) {
      const { path, index } = starts[edge];
      const [ax, ay] = [path.x(index), path.y(index)];
      const [dx, dy] = [path.x(index + 1) - ax, path.y(index + 1) - ay];
      const share = Math.min(Math.max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy), 0), 1);
      const distance = Math.hypot(ax + share * dx - x, ay + share * dy - y);
      if (distance <= least) [best, least] = [path.vertex(index + share, [x, y]), distance];
    }
    return best;
  }

  private indexEdges(): { tree: Flatbush; starts: Source[] } {
    if (this.edges) return this.edges;
    const starts = [...this.sources.values()].flat();
    const tree = new Flatbush(starts.length);
    for (const { path, index } of starts) {
      const [ax, ay, bx, by] = [path.x(index), path.y(index), path.x(index + 1), path.y(index + 1)];
      tree.add(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by));
    }
    tree.finish();
    this.edges = { tree, starts };
    return this.edges;
  }

  /** An altitude cannot be null. A position on no edge gets one from those before and after it, or else the mean. */
  private addAltitudes(runs: Run[]): void {
    const ring = Path.join('line', runs);
    const known = [...runs.keys()].filter((i) => runs[i].from);
    const estimate = (i: number, z: number): void => {
      if (Number.isNaN(z)) return;
      runs[i] = { ...runs[i], to: [ring.x(i), ring.y(i), z] };
      this.feature.count('altitudes estimated');
    };
    const mean = known.length ? Number.NaN : meanAltitude(this.paths);
    for (const i of runs.keys()) estimate(i, mean);
    for (const [n, from] of known.entries()) {
      const to = known[n + 1] ?? known[0] + runs.length;
      const along = [0];
      for (let i = from; i < to; i++) {
        const [a, b] = [i % runs.length, (i + 1) % runs.length];
        along.push(along[i - from] + Math.hypot(ring.x(b) - ring.x(a), ring.y(b) - ring.y(a)));
      }
      for (let i = from + 1; i < to; i++)
        estimate(i % runs.length, between(ring.z(from), ring.z(to % runs.length), along[i - from] / along[to - from]));
    }
  }
}

/** A ring that starts where its source did also ends as that did, since the two ends may have different values. */
function closed(runs: Run[]): Run[] {
  const [first, second] = runs;
  const { from } = first;
  if (!from || first.start !== 0 || first.to) return [...runs, first];
  const end = from.vertex(from.length - 1);
  const last = runs[runs.length - 1];
  const isBackward = second.from === from && last.from === from && second.start > last.start;
  return isBackward ? [end, ...runs.slice(1), first] : [...runs, end];
}

function meanAltitude(paths: readonly Path[]): number {
  let [sum, count] = [0, 0];
  for (const path of paths) for (let i = 1; i < path.length; i++, count++) sum += path.z(i);
  return Number((sum / count).toPrecision(15));
}

function keyOf(x: number, y: number): number {
  return x * Math.SQRT2 + y * Math.PI;
}

function isAt(path: Path, index: number, ring: Positions, i: number): boolean {
  return path.x(index) === ring.x(i) && path.y(index) === ring.y(i);
}
