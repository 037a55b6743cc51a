import { Path } from '../geometry/path.js';
import { type Arc, edgesOf, pointOn, soleSheet, type Unwrapped, unwrap } from './unwrap.js';

/** A line in as many pieces as it has stretches between crossings of 180°. */
export function cutLine(line: Path): Path[] {
  const unwrapped = unwrap(line);
  const sheet = soleSheet(unwrapped);
  if (sheet !== undefined) return [shifted(unwrapped, () => sheet)];
  const edges = [...edgesOf(unwrapped)];
  const arcs: Arc[] = [];
  let current = edges.find((edge) => !Number.isNaN(edge.sheet))?.sheet ?? 0;
  for (const edge of edges) {
    const isAlongRim = Number.isNaN(edge.sheet);
    const points = isAlongRim ? edge.points.map(({ run }) => pointOn(current, unwrapped, run.start)) : edge.points;
    if (!isAlongRim) current = edge.sheet;
    if (arcs.at(-1)?.sheet === current) arcs[arcs.length - 1].points.push(...points.slice(1));
    else arcs.push({ sheet: current, points });
  }
  return arcs.map(({ points }) =>
    Path.join(
      'line',
      points.map(({ run }) => run),
    ),
  );
}

/** Points, each brought within ±180°. */
export function wrapPoints(points: Path): Path {
  const unwrapped = unwrap(points);
  return shifted(unwrapped, (index) => unwrapped.sheets[index]);
}

/** The path with its positions in their order, each as it lies on a sheet. */
export function shifted(unwrapped: Unwrapped, sheetOf: (index: number) => number): Path {
  let index = -1;
  return unwrapped.path.moved((_, y) => [pointOn(sheetOf(++index), unwrapped, index).x, y]);
}
