// OGC validity in the plane, by jsts. This module is loaded only for `--topology`.
import Coordinate from 'jsts/org/locationtech/jts/geom/Coordinate.js';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import IsValidOp from 'jsts/org/locationtech/jts/operation/valid/IsValidOp.js';
import type { Place } from '../../json/held.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import type { Judge } from './judge.js';

const factory = new GeometryFactory();

/** Reports the first fault of each member of a geometry. Paths that are short or open are left to their own rules. */
export function checkTopology(geometry: Geometry, judge: Judge): void {
  for (const leaf of geometry.leaves()) {
    const paths = leaf.paths();
    if (paths.length === 0 || paths[0].role === 'points' || !paths.every(isWhole)) continue;
    const shape = paths[0].isRing
      ? factory.createMultiPolygon(leaf.parts.filter((part) => part.length).map(toPolygon))
      : factory.createMultiLineString(paths.map((line) => factory.createLineString(toCoordinates(line))));
    const error = new IsValidOp(shape).getValidationError();
    if (!error) continue;
    const { x, y } = error.getCoordinate();
    judge.raise('topology', nearest(paths, x, y), () => `${error.getMessage().toLowerCase()} at [${x}, ${y}]`);
  }
}

function isWhole(path: Path): boolean {
  const last = path.length - 1;
  return path.isRing ? last >= 3 && path.x(0) === path.x(last) && path.y(0) === path.y(last) : last >= 1;
}

function toPolygon(rings: Part): unknown {
  const [shell, ...holes] = rings.map((ring) => factory.createLinearRing(toCoordinates(ring)));
  return factory.createPolygon(shell, holes);
}

function toCoordinates(path: Path): Coordinate[] {
  return Array.from({ length: path.length }, (_, i) => new Coordinate(path.x(i), path.y(i)));
}

function nearest(paths: readonly Path[], x: number, y: number): Place {
  let [best, index, least] = [paths[0], 0, Infinity];
  for (const path of paths) {
    for (let i = 0; i < path.length; i++) {
      const distance = Math.hypot(path.x(i) - x, path.y(i) - y);
      if (distance < least) [best, index, least] = [path, i, distance];
    }
  }
  return best.place(index);
}
