// OGC validity in the plane. This module is loaded only for `--topology`.
import type { Place } from '../../json/held.js';
import type { Feature } from '../../model/feature/feature.js';
import { isWhole, staysPut } from '../../model/geometry/collapse.js';
import type { Path } from '../../model/geometry/path.js';
import { type Invalidity, loadGeos } from '../overlay/geos.js';
import { isUncut } from '../overlay/guards.js';
import { polygonsOf } from '../overlay/valid.js';
import type { Judge } from './judge.js';
import { UNCUT_REMEDY } from './table.js';

/** What it gives reports the first fault of each member of a geometry. Short or open paths have their own rules. */
export async function loadTopology(): Promise<(feature: Feature, judge: Judge) => void> {
  const geos = await loadGeos();
  return (feature, judge) => {
    for (const leaf of feature.shape?.leaves() ?? []) {
      const paths = leaf.paths();
      if (paths.length === 0 || paths[0].role === 'points' || !paths.every(isWhole)) continue;
      const fault = leaf.isArea ? geos.invalidity(polygonsOf(leaf)) : invalidityOf(paths.find(staysPut));
      const hint = fault && isUncut(feature) ? UNCUT_REMEDY : undefined;
      if (fault)
        judge.raise('topology', nearest(paths, fault.x, fault.y), () => fault.message, hint, [fault.x, fault.y]);
    }
  };
}

/** The one way in which a line can be invalid, in the words of GEOS. */
function invalidityOf(spot: Path | undefined): Invalidity | undefined {
  if (!spot) return undefined;
  const [x, y] = [spot.x(0), spot.y(0)];
  return { message: `too few points in geometry component at [${x}, ${y}]`, x, y };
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
