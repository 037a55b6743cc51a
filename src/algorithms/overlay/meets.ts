// Whether a geometry has a point in common with a shape. It is exact, and neither need be valid as a whole.

import type { Feature } from '../../model/feature/feature.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { guard } from './guards.js';
import { boxAround, locateIn, OUTSIDE, turn } from './rings.js';
import type { Shape } from './shape.js';
import { ShapeIndex } from './shape-index.js';

export function shapeTest(shape: Shape): (feature: Feature) => boolean {
  const index = new ShapeIndex(shape);
  return (feature) => {
    guard(feature, shape);
    return feature.geometry !== null && meets(feature.geometry, index);
  };
}

function meets(geometry: Geometry, index: ShapeIndex): boolean {
  for (const part of geometry.parts) if (part.length && partMeets(part, index)) return true;
  for (const child of geometry.children) if (meets(child, index)) return true;
  return false;
}

function partMeets(part: Part, index: ShapeIndex): boolean {
  const [first] = part;
  if (first.role === 'points') {
    for (let i = 0; i < first.length; i++) if (index.holds(first.x(i), first.y(i))) return true;
    return false;
  }
  const box = boxAround(part);
  if (index.isApart(...box)) return false;
  if (part.some((path) => path.length > 0 && index.holds(path.x(0), path.y(0)))) return true;
  if (!index.edgesIn(box)) return false;
  if (part.some((path) => reaches(path, index, 0))) return true;
  // No boundaries meet, so what is left is a whole ring of the shape in the polygon.
  const { xy, starts } = index.shape;
  const isHeld = (x: number, y: number): boolean =>
    x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3] && locateIn(part, x, y) !== OUTSIDE;
  return first.isRing && index.ringsNear(...box).some((ring) => isHeld(xy[2 * starts[ring]], xy[2 * starts[ring] + 1]));
}

/** Whether an edge of a path passes through one of the shape, and not only up to it. */
export function crosses(path: Path, index: ShapeIndex): boolean {
  return reaches(path, index, -1);
}

/** `most` bounds the product of the turns from an edge to the two ends of the other. */
function reaches(path: Path, index: ShapeIndex, most: number): boolean {
  const { xy } = index.shape;
  for (let i = path.isRing ? 0 : 1; i < path.length; i++) {
    const before = (i || path.length) - 1;
    const [ax, ay, bx, by] = [path.x(before), path.y(before), path.x(i), path.y(i)];
    // Their boxes meet, which settles it for two that lie on one line.
    const isMet = (edge: number): boolean => {
      const [cx, cy, dx, dy] = [xy[2 * edge], xy[2 * edge + 1], xy[2 * edge + 2], xy[2 * edge + 3]];
      return (
        turn(ax, ay, bx, by, cx, cy) * turn(ax, ay, bx, by, dx, dy) <= most &&
        turn(cx, cy, dx, dy, ax, ay) * turn(cx, cy, dx, dy, bx, by) <= most
      );
    };
    if (index.edgesAlong(ax, ay, bx, by, isMet)) return true;
  }
  return false;
}
