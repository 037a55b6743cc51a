// Areas and lengths on the WGS 84 ellipsoid, along the shortest way between positions. A latitude beyond ±90 gives NaN.
import { createRequire } from 'node:module';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';

let library: typeof import('geographiclib-geodesic') | undefined;

/** In square metres. A ring encloses the smaller part of the globe, whichever way it is wound. */
export function areaOf(geometry: Geometry): number {
  let area = 0;
  for (const path of geometry.paths())
    if (path.isRing) area += (path.role === 'hole' ? -1 : 1) * Math.abs(measure(path).area ?? 0);
  return area;
}

/** In metres: that of lines, and of all the rings of polygons. */
export function lengthOf(geometry: Geometry): number {
  let length = 0;
  for (const path of geometry.paths()) if (path.role !== 'points') length += measure(path).perimeter;
  return length;
}

function measure(path: Path): { area?: number; perimeter: number } {
  library ??= createRequire(import.meta.url)('geographiclib-geodesic') as typeof import('geographiclib-geodesic');
  const sum = library.Geodesic.WGS84.Polygon(!path.isRing);
  for (let i = 0; i < path.length; i++) sum.AddPoint(path.y(i), path.x(i));
  return sum.Compute(false, true);
}
