// Keeps what is on one side of a shape. Boxes decide for most parts; lines are cut by us, and polygons by GEOS.

import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import type { Box } from '../../model/geometry/bounds.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import { wound } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import { clipLine } from './clip-line.js';
import { type Geos, loadGeos } from './geos.js';
import { crosses } from './meets.js';
import { mended } from './mend.js';
import { rebuild } from './rebuild.js';
import { boxAround } from './rings.js';
import type { Shape } from './shape.js';
import { ShapeIndex } from './shape-index.js';
import { areaOfAny, whyInvalid } from './valid.js';
import { shapeAround } from './window.js';

const NOTHING: Part[] = [];
/** The DE-9IM matrix of polygons whose boundaries cross. */
const CROSSING = '212101212';

export async function loadClipper(shape: Shape, keepsInside: boolean): Promise<Clipper> {
  return new Clipper(new ShapeIndex(shape), await loadGeos(), keepsInside);
}

class Clipper {
  /** The last geometry that was found valid. */
  private checked: Geometry | undefined;

  constructor(
    private readonly index: ShapeIndex,
    private readonly geos: Geos,
    private readonly keepsInside: boolean,
  ) {}

  /** For a geometry that is no collection. It gives the very same one if all of it is kept. */
  clip(leaf: Geometry, feature: Feature): Geometry | null {
    const { parts, bounds } = leaf;
    if (bounds && this.keepsInside && this.index.isApart(bounds[0], bounds[1], bounds[3], bounds[4])) return null;
    let kept: Part[] | undefined;
    for (let i = 0; i < parts.length; i++) {
      const pieces = this.piecesOf(parts[i], leaf, feature);
      if (pieces) kept ??= parts.slice(0, i);
      if (kept) for (const piece of pieces ?? [parts[i]]) kept.push(piece);
    }
    if (!kept) return parts.length || !this.keepsInside ? leaf : null;
    // A cut moves an edge by a rounding error, which can take it across a part that it touched.
    if (leaf === this.checked && parts.length > 1 && this.geos.invalidity(kept))
      kept = rebuild(mended(kept, this.geos), kept.flat(), feature, { isCut: true });
    return kept.length ? leaf.withAnyParts(kept.map((part) => part.map((path) => wound(path)))) : null;
  }

  /** Undefined if the part is kept whole. */
  private piecesOf(part: Part, leaf: Geometry, feature: Feature): Part[] | undefined {
    const { index } = this;
    const [first] = part;
    if (!first?.length) return this.whole(false);
    if (first.role === 'points') return this.points(first);
    const box = boxAround(part);
    if (!index.edgesIn(box)) return this.whole(index.holds(first.x(0), first.y(0)));
    if (first.isRing) return this.polygon(part, box, leaf, feature);
    const lines = clipLine(first, index, this.keepsInside);
    return lines[0] === first ? undefined : lines.map((line) => [line]);
  }

  private whole(isInside: boolean): Part[] | undefined {
    return isInside === this.keepsInside ? undefined : NOTHING;
  }

  private points(points: Path): Part[] | undefined {
    const { index } = this;
    if (points.length === 1) return this.whole(index.holds(points.x(0), points.y(0)));
    const kept: number[] = [];
    for (let i = 0; i < points.length; i++)
      if (index.holds(points.x(i), points.y(i)) === this.keepsInside) kept.push(i);
    if (kept.length === points.length) return undefined;
    return kept.length ? [[points.pick(kept)]] : NOTHING;
  }

  private polygon(rings: Part, box: Box, leaf: Geometry, feature: Feature): Part[] | undefined {
    const { geos } = this;
    const near = shapeAround(this.index, box);
    const matrix = crosses(rings[0], this.index) ? CROSSING : geos.relation(rings, near);
    if (isOutside(matrix)) return this.whole(false);
    if (isInside(matrix)) return this.whole(true);
    const why = leaf === this.checked ? undefined : whyInvalid(leaf, geos);
    if (why) {
      // The matrix is right about the boundary, but takes the inside of a ring to be all on one hand.
      const matrices = areaOfAny([rings], geos).map((polygon) => geos.relation(polygon, near));
      if (matrix[3] === 'F' && matrices.every(isOutside)) return this.whole(false);
      if (matrix[5] === 'F' && matrices.every(isInside)) return this.whole(true);
      const message = `a polygon that must be cut is not valid: ${why}`;
      throw new Fault('topology', message, 'Put the make-valid step first.', leaf.members.placeOf('coordinates'));
    }
    this.checked = leaf;
    const pieces = this.keepsInside ? geos.intersection(rings, near) : geos.difference([rings], near);
    return rebuild(pieces, rings, feature, { isCut: true });
  }
}

/** Whether neither a polygon's inside nor its boundary meets the shape's inside. */
function isOutside(matrix: string): boolean {
  return matrix[0] === 'F' && matrix[3] === 'F';
}

/** Whether neither meets its outside. */
function isInside(matrix: string): boolean {
  return matrix[2] === 'F' && matrix[5] === 'F';
}
