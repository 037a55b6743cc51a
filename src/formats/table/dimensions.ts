// In WKB and WKT a geometry has two numbers in every position, or three in every one.
import { Fault } from '../../model/fault.js';
import type { Geometry } from '../../model/geometry/geometry.js';

const HINT = 'Add the strip-altitude step, or pass --rejects FILE to set such features aside.';

/** Throws a Fault if only some positions have one, or if any has a fourth number. */
export function hasAltitudes(geometry: Geometry): boolean {
  const paths = geometry.paths();
  let hasAny = false;
  for (let i = 0; i < paths.length && !hasAny; i++) hasAny = paths[i].hasAltitude();
  if (!hasAny) return false;
  for (const path of paths) {
    for (let i = 0; i < path.length; i++) {
      if (path.hasExtras(i))
        throw new Fault('unwritable', 'a position has a fourth number, which a table cannot hold', HINT, path.place(i));
      if (!Number.isNaN(path.z(i))) continue;
      const message = 'a position lacks the altitude that others in its geometry have, which a table cannot hold';
      throw new Fault('unwritable', message, HINT, path.place(i));
    }
  }
  return true;
}
