// Makes valid polygons of any rings. A ring stands for all that it winds round, an exterior ring for area and a hole for none.
//
// GEOS has a method for this, but it rests on buffering, which fails on some rings, and it takes a hole that touches its
// shell from outside for nothing. Its noding and its overlay do not fail, so this is made of those.
import { Fault } from '../../model/fault.js';
import type { Geos } from './geos.js';
import { boxAround, type Polygon, type Positions, windingAround } from './rings.js';

/** The rings must be closed. Parts that are valid and meet no other are left as they are. */
export function mended(parts: readonly Polygon[], geos: Geos): readonly Polygon[] {
  let polygons = parts;
  // A rounding error can leave a fault for another round.
  for (let round = 0; round < 4; round++) {
    polygons = polygons.flatMap((polygon) => (geos.invalidity([polygon]) ? mendedAlone(polygon, geos) : [polygon]));
    if (!geos.invalidity(polygons)) return polygons;
    polygons = geos.union(polygons);
    if (!geos.invalidity(polygons)) return polygons;
  }
  throw new Fault('geos', 'GEOS cannot make the geometry valid', 'Try precision 9 before make-valid.');
}

/** A hole that has no area in common with its shell becomes a part. If the holes cover it, the two change places. */
function mendedAlone([ring, ...others]: Polygon, geos: Geos): Polygon[] {
  const shell = areaOf(ring, geos);
  const holes = others.map((hole) => areaOf(hole, geos)).filter(({ length }) => length);
  if (shell.length === 0 || holes.length === 0) return [...shell, ...holes.flat()];
  const all = united(holes.flat(), geos);
  const [rest, beyond] = [geos.difference(shell, all), geos.difference(all, shell)];
  if (rest.length === 0) return beyond;
  const [west, south, east, north] = boxAround(beyond.flat());
  const isStray = (hole: Polygon[]): boolean => {
    const box = boxAround(hole.flat());
    if (box[0] < west || box[1] < south || box[2] > east || box[3] > north) return false;
    return hole.every((piece) => geos.relation(piece, shell)[0] === 'F');
  };
  return [...rest, ...holes.filter(isStray).flat()];
}

function areaOf(ring: Positions, geos: Geos): Polygon[] {
  if (!geos.invalidity([[ring]])) return [[ring]];
  const faces = geos.faces(ring).filter(({ x, y }) => windingAround(ring, x, y) !== 0);
  return united(
    faces.map(({ rings }) => rings),
    geos,
  );
}

export function united(polygons: Polygon[], geos: Geos): Polygon[] {
  return polygons.length > 1 && geos.invalidity(polygons) ? geos.union(polygons) : polygons;
}
