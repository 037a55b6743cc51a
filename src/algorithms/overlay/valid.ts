// Validity by OGC's rules: asking for it, and bringing it about.
import type { Feature } from '../../model/feature/feature.js';
import { closed, droppedAs, isFlat, isWhole, staysPut } from '../../model/geometry/collapse.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import { wound } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import type { Geos } from './geos.js';
import { mended } from './mend.js';
import { rebuild } from './rebuild.js';
import type { Polygon } from './rings.js';

/** For a Polygon or MultiPolygon. */
export function whyInvalid(leaf: Geometry, geos: Geos): string | undefined {
  const broken = leaf.paths().find((ring) => !isWhole(ring));
  if (broken) return broken.length < 4 ? 'a ring has too few positions' : 'a ring is not closed';
  return geos.invalidity(polygonsOf(leaf))?.message;
}

/** What `madeValid` makes of some polygons, as bare numbers. */
export function areaOfAny(parts: readonly Part[], geos: Geos): readonly Polygon[] {
  return mended(
    parts.flatMap((part) => withoutCollapsed(part)),
    geos,
  );
}

export function polygonsOf({ parts }: Geometry): readonly Part[] {
  return parts.every(({ length }) => length) ? parts : parts.filter(({ length }) => length);
}

/** For a geometry that is no collection. It is null if nothing is left. */
export function madeValid(leaf: Geometry, feature: Feature, geos: Geos): Geometry | null {
  if (!leaf.isArea)
    return leaf.mapPaths((path) => (path.role === 'line' && staysPut(path) ? drop(path, feature) : path));
  if (!whyInvalid(leaf, geos) && leaf.paths().every((ring) => closed(ring) === ring)) return leaf.mapPaths(rightHanded);
  const sound = leaf.parts.flatMap((part) => withoutCollapsed(part, feature));
  feature.count('geometries made valid');
  const parts = rebuild(mended(sound, geos), sound.flat(), feature);
  return parts.length ? leaf.withAnyParts(parts.map((part) => part.map(rightHanded))) : null;
}

function rightHanded(ring: Path): Path {
  return wound(ring);
}

function drop(path: Path, feature?: Feature): null {
  feature?.count(droppedAs(path));
  return null;
}

/** It also closes the rings. The holes of a flat ring lie outside it, and so become parts. */
function withoutCollapsed(part: Part, feature?: Feature): Part[] {
  const [shell, ...others] = part.map((ring) => {
    if (isFlat(ring)) return drop(ring, feature);
    return closed(ring);
  });
  const holes = others.filter((ring) => ring !== null);
  return shell ? [[shell, ...holes]] : holes.map((hole) => [hole]);
}
