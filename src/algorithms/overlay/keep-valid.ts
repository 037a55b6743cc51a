// For steps that edit each ring on its own. Only where that spoils a valid polygon does GEOS do the work anew.
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import { orientation, wound } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import { type Geos, loadGeos } from './geos.js';
import { rebuild } from './rebuild.js';
import { type Polygon, type Positions, Ring } from './rings.js';
import { polygonsOf, whyInvalid } from './valid.js';

export async function loadKeeper(): Promise<Keeper> {
  return new Keeper(await loadGeos());
}

class Keeper {
  constructor(private readonly geos: Geos) {}

  isSpoiled(before: Geometry, after: Geometry | null): boolean {
    const { geos } = this;
    return (
      after !== null && after !== before && before.isArea && !!whyInvalid(after, geos) && !whyInvalid(before, geos)
    );
  }

  /** `round` takes a number to the grid, and `rounded` a whole path, with the text that it is to have. */
  snapped(
    leaf: Geometry,
    feature: Feature,
    { decimals, round, rounded }: { decimals: number; round(value: number): number; rounded(path: Path): Path },
  ): Geometry | null {
    const grid = Number(`1e-${decimals}`);
    const onGrid = (ring: Positions): Ring =>
      new Ring(Array.from({ length: 2 * ring.length }, (_, i) => round(i & 1 ? ring.y(i >> 1) : ring.x(i >> 1))));
    const polygons = this.geos.snapped(polygonsOf(leaf), grid).map((rings) => rings.map(onGrid));
    if (polygons.length && this.geos.invalidity(polygons))
      throw new Fault('geos', `GEOS cannot keep the geometry valid at ${decimals} decimals`, 'Try fewer, or more.');
    return inPlaceOf(leaf, rebuild(polygons, leaf.paths().map(rounded), feature, { reach: 2 * grid }), feature);
  }

  /** If GEOS fails too, it is the plain way at ever finer tolerances, and in the end the geometry as it was. */
  simplified(
    leaf: Geometry,
    feature: Feature,
    tolerance: number,
    plain: (share: number) => Geometry | null,
  ): Geometry | null {
    const polygons = this.trySimplifying(leaf, tolerance);
    if (polygons) return inPlaceOf(leaf, rebuild(polygons, leaf.paths(), feature, { isCut: true }), feature);
    feature.count('geometries simplified less, to stay valid');
    for (let share = 1 / 2; share > 1e-3; share /= 2) {
      const finer = plain(share);
      if (!this.isSpoiled(leaf, finer)) return finer;
    }
    return leaf;
  }

  private trySimplifying(leaf: Geometry, tolerance: number): Polygon[] | undefined {
    try {
      const polygons = this.geos.simplified(polygonsOf(leaf), tolerance);
      return this.geos.invalidity(polygons) ? undefined : polygons;
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    }
  }
}

/** The rings are wound by the rule that the first one followed. */
function inPlaceOf(leaf: Geometry, parts: readonly Part[], feature: Feature): Geometry | null {
  const isLeftHanded = orientation(leaf.paths()[0]) < 0;
  feature.count('geometries rebuilt to stay valid');
  return parts.length ? leaf.withAnyParts(parts.map((part) => part.map((ring) => wound(ring, isLeftHanded)))) : null;
}
