// Finds the row of the first polygon that holds a feature.
import type { Member } from '../../json/object.js';
import type { Feature } from '../../model/feature/feature.js';
import { centreOf } from '../overlay/centre.js';
import { loadGeos } from '../overlay/geos.js';
import { guard } from '../overlay/guards.js';
import type { Shape } from '../overlay/shape.js';
import { NO_POLYGON, ShapeIndex } from '../overlay/shape-index.js';

/** How many rows are kept ready, of a table that may have millions. */
const READY_ROWS = 20_000;

/** `find` gives the fields of a feature of the shape, by its number. */
export async function finderByPlace(
  shape: Shape,
  find: (key: string) => Member[] | undefined,
): Promise<(feature: Feature) => Member[] | undefined> {
  const [index, geos] = [new ShapeIndex(shape), await loadGeos()];
  const ready = new Map<number, Member[] | undefined>();
  const rowAt = (x: number, y: number): Member[] | undefined => {
    const polygon = index.holder(x, y);
    if (polygon === NO_POLYGON) return undefined;
    const owner = shape.owners[polygon];
    if (ready.size > READY_ROWS) ready.clear();
    if (!ready.has(owner)) ready.set(owner, find(String(owner)));
    return ready.get(owner);
  };
  return (feature) => {
    guard(feature, shape);
    const { geometry } = feature;
    const point = geometry?.type === 'Point' ? geometry.parts[0]?.[0] : undefined;
    if (point) return rowAt(point.x(0), point.y(0));
    const inside = geometry && centreOf(geometry, geos, true);
    return inside ? rowAt(...inside) : undefined;
  };
}
