import { Path } from '../../model/geometry/path.js';
import { type Arc, edgesOf, type Point, pointOn, soleSheet, type Unwrapped, unambiguous, unwrap } from './unwrap.js';

/** A line in as many pieces as it has stretches between crossings of 180°. */
export function cutLine(line: Path, isAsWritten: boolean): Path[] {
  const unwrapped = unwrap(line, isAsWritten);
  const sheet = soleSheet(unwrapped);
  if (sheet !== undefined) return [unambiguous(shifted(unwrapped, () => sheet))];
  const edges = [...edgesOf(unwrapped)];
  const arcs: Arc[] = [];
  let current = edges.find((edge) => !Number.isNaN(edge.sheet))?.sheet ?? 0;
  for (const edge of edges) {
    const isAlongRim = Number.isNaN(edge.sheet);
    const points = isAlongRim ? edge.points.map(({ run }) => pointOn(current, unwrapped, run.start)) : edge.points;
    if (!isAlongRim) current = edge.sheet;
    if (arcs.at(-1)?.sheet === current) arcs[arcs.length - 1].points.push(...points.slice(1));
    else {
      // The far end of a seam starts the new piece, so the old one need not repeat it.
      if (endsInSeam(arcs.at(-1)?.points ?? [], line)) arcs[arcs.length - 1].points.pop();
      arcs.push({ sheet: current, points });
    }
  }
  return arcs.map(({ points }) =>
    unambiguous(
      Path.join(
        'line',
        points.map(({ run }) => run),
      ),
    ),
  );
}

function endsInSeam(points: readonly Point[], line: Path): boolean {
  const [a, b] = points.slice(-2);
  return points.length > 2 && a.x === b.x && a.y === b.y && line.x(a.run.start) !== line.x(b.run.start);
}

/** Points, each brought within ±180°. */
export function wrapPoints(points: Path): Path {
  const unwrapped = unwrap(points, true);
  return shifted(unwrapped, (index) => unwrapped.sheets[index]);
}

/** The path with its positions in their order, each as it lies on a sheet. */
export function shifted(unwrapped: Unwrapped, sheetOf: (index: number) => number): Path {
  let index = -1;
  return unwrapped.path.moved((_, y) => [pointOn(sheetOf(++index), unwrapped, index).x, y]);
}
