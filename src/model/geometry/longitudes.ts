// How edges and boxes behave at 180°.
import type { Path } from './path.js';

/** How far a longitude or latitude may be out of range by rounding alone. It is about a metre. */
export const DEGREE_SLACK = 0.00001;

/** Whether the edge between two longitudes is shorter across 180° than on the flat map, other than along its rim. */
export function jumps(a: number, b: number): boolean {
  return Math.abs(a - b) > 180 && !(Math.abs(a) === 180 && Math.abs(b) === 180);
}

/** Whether the edge that ends at an index runs between -180 and 180 along the meridian, and not round the world. */
export function followsMeridian(path: Path, index: number): boolean {
  return Math.abs(path.x(index) - path.x(index - 1)) === 360 && path.y(index) !== path.y(index - 1);
}

/**
 * The west and east of the narrowest box around some paths: the circle less its widest empty arc.
 * With `hasSeams`, level edges between -180 and 180 have no length, and do not go round the world.
 */
export function narrowestLongitudes(paths: readonly Path[], hasSeams = false): [west: number, east: number] {
  const arcs = paths.flatMap((path) => arcsOf(path, hasSeams)).sort((a, b) => a[0] - b[0]);
  const east = arcs.reduce((most, arc) => Math.max(most, arc[1]), -180);
  let best: [number, number] = [arcs[0][0], east];
  let widestGap = 360 - (east - arcs[0][0]);
  let reached = arcs[0][1];
  for (const [from, to] of arcs) {
    if (from - reached > widestGap) [widestGap, best] = [from - reached, [from, reached]];
    reached = Math.max(reached, to);
  }
  return best;
}

/** The ranges of longitude that a path covers. */
function arcsOf(path: Path, hasSeams: boolean): [number, number][] {
  const arcs: [number, number][] = [];
  for (let i = 0; i < path.length; i++) {
    const x = path.x(i);
    const arc = arcs.at(-1);
    const before = path.x(Math.max(i - 1, 0));
    const isSeam = hasSeams && Math.abs(x - before) === 360;
    if (!arc || path.role === 'points' || isSeam || followsMeridian(path, i)) arcs.push([x, x]);
    else if (jumps(before, x)) {
      widen(arc, before > x ? 180 : -180);
      arcs.push(before > x ? [-180, x] : [x, 180]);
    } else widen(arc, x);
  }
  return arcs;
}

function widen(arc: [number, number], x: number): void {
  arc[0] = Math.min(arc[0], x);
  arc[1] = Math.max(arc[1], x);
}
