// What would make a result in the plane wrong: positions in two systems, and edges that are meant to go round the back.
import { UsageError } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import { Fault } from '../../model/fault.js';
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { boundsOf, boxOf, crosses } from '../../model/geometry/bounds.js';
import { DEGREE_SLACK, jumps } from '../../model/geometry/longitudes.js';
import type { Path } from '../../model/geometry/path.js';
import { identityOf, isProjected } from '../crs/lookup.js';
import type { Shape } from './shape.js';

/** Call it with each feature before that meets a shape. */
export function guard(feature: Feature, { source }: Shape): void {
  if (!feature.geometry) return;
  const { crs } = feature;
  if (source && identityOf(crs, feature.ledger.input) !== source.crsIdentity) {
    const ours = crsName(crs);
    throw new UsageError(
      `the crs of ${quote(source.file)} is ${quote(source.crsName)}, but that of the features is ${quote(ours)}`,
      'Bring either to the crs of the other with the reproject step. A file that states none is taken for WGS 84.',
    );
  }
  warnIfUncut(feature);
}

export function warnIfUncut(feature: Feature): void {
  if (isUncut(feature))
    warnOfAntimeridian(
      feature,
      'the geometry seems to cross 180°, but is taken as it lies on the flat map',
      'If it is meant to cross, put the cut-antimeridian step first.',
    );
}

export function warnIfParted(feature: Feature): void {
  if (crosses(boxOf(feature.geometry, true) ?? []) && !isProjected(feature.crs, feature.ledger.input))
    warnOfAntimeridian(
      feature,
      'the geometry lies on both sides of 180°, so its centre on the flat map is far from it',
      'Pass --inside.',
    );
}

export function warnOfAntimeridian({ ledger, members }: Feature, message: string, hint: string): void {
  if (ledger.countWarning('antimeridian'))
    ledger.add(new Fault('antimeridian', message, hint, members.placeOf('geometry'), 'warning'));
}

export function isUncut(feature: Feature): boolean {
  const { shape: geometry } = feature;
  if (!geometry || geometry.type === 'Point') return false;
  const bounds = boundsOf(geometry);
  const reach = Math.max(-bounds[0], bounds[3]);
  if (reach <= 180 + DEGREE_SLACK && !(bounds[3] - bounds[0] > 180)) return false;
  const mayBeDegrees = reach <= 540 && Math.max(-bounds[1], bounds[4]) < 91;
  return mayBeDegrees && geometry.paths().some(crossesUncut) && !isProjected(feature.crs, feature.ledger.input);
}

function crossesUncut(path: Path): boolean {
  if (path.role === 'points') return false;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path.x(i - 1), path.x(i)];
    if (jumps(from, to) || Math.abs(from) > 180 + DEGREE_SLACK !== Math.abs(to) > 180 + DEGREE_SLACK) return true;
  }
  return false;
}
