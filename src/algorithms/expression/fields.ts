// The names that an expression or a key reads: properties, and those that start with `$`.
import { quote } from '../../base/words.js';
import type { Value } from '../../json/value.js';
import { Fault } from '../../model/fault.js';
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { fieldOf, isBuiltIn } from '../../model/feature/field.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { numbersOf } from '../../model/geometry/position.js';
import { type Named, namedField } from '../../steps/named.js';
import { isProjected } from '../crs/lookup.js';
import { warnOfAntimeridian } from '../overlay/guards.js';
import { areaOf, lengthOf } from './geodesic.js';

type Read = (feature: Feature) => Value;

const MEASURES = new Map([
  ['$area', areaOf],
  ['$length', lengthOf],
]);

const DERIVED = new Map<string, Read>([
  ...[...MEASURES].map(([name, measure]): [string, Read] => [name, (feature) => measured(name, measure, feature)]),
  ...['$x', '$y', '$z'].map((name, axis): [string, Read] => [name, ({ geometry }) => axisOf(geometry, axis)]),
  ['$positions', (feature) => feature.paths().reduce((sum, { length }) => sum + length, 0)],
  ['$file', ({ ledger }) => ledger.input.name ?? null],
]);

export class Fields {
  /** The properties that some feature ought to have. */
  readonly names: Named[] = [];
  /** One of them is a measure on the ellipsoid. */
  needsCrs = false;
  private readonly assumed = new Set<string>();

  static isBuiltIn(name: string): boolean {
    return isBuiltIn(name) || DERIVED.has(name);
  }

  /** A property that is really called `$x`, say, comes first. */
  reader(name: string): Read {
    const derive = DERIVED.get(name);
    this.needsCrs ||= MEASURES.has(name);
    if (derive) return (feature) => (feature.properties?.has(name) ? feature.properties.get(name) : derive(feature));
    if (!isBuiltIn(name)) this.expect(namedField(name));
    return (feature) => fieldOf(feature, name);
  }

  expect(named: Named): void {
    if (!this.assumed.has(named.name) && !this.assumed.has(named.name.split('.')[0])) this.names.push(named);
  }

  /** A property that the step has set by now need not be in its input. */
  assume(name: string): void {
    this.assumed.add(name);
  }
}

function axisOf(geometry: Geometry | null, axis: number): Value {
  const path = geometry?.type === 'Point' ? geometry.parts[0]?.[0] : undefined;
  return (path && numbersOf(path, 0)[axis]) ?? null;
}

function measured(name: string, measure: (geometry: Geometry) => number, feature: Feature): number | null {
  const { geometry, crs, ledger } = feature;
  if (!geometry) return null;
  if (isProjected(crs, ledger.input)) throw notDegrees(name, `the crs is ${quote(crsName(crs))}`);
  const result = measure(geometry);
  if (Number.isNaN(result)) throw notDegrees(name, 'a latitude is beyond ±90');
  if (geometry.paths().some(hasLongEdge)) {
    const hint = 'If it is meant to go the long way round, as in a wide box, it needs more positions.';
    warnOfAntimeridian(feature, `${name} takes an edge that spans over 180° the short way`, hint);
  }
  return result;
}

/** One along a pole has no length either way, unless its ring reaches the other pole too. */
function hasLongEdge(path: Path): boolean {
  let poles = 0;
  for (let i = 1; i < path.length && path.role !== 'points'; i++) {
    if (Math.abs(path.x(i) - path.x(i - 1)) <= 180) continue;
    if (Math.abs(path.y(i)) < 90 || path.y(i) !== path.y(i - 1)) return true;
    poles |= path.y(i) < 0 ? 1 : 2;
  }
  return poles === 3;
}

function notDegrees(name: string, why: string): Fault {
  return new Fault(
    'crs',
    `${name} needs longitudes and latitudes, but ${why}`,
    'Put the reproject step before this one.',
  );
}
