// The names that an expression or a key reads: properties, and those that start with `$`.
import { quote } from '../../base/words.js';
import type { Value } from '../../json/value.js';
import { memberValue } from '../../model/collection.js';
import { Fault } from '../../model/fault.js';
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { fieldOf, isBuiltIn } from '../../model/feature/field.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { numbersOf } from '../../model/geometry/position.js';
import type { Collection } from '../../steps/definition.js';
import { type Named, namedField } from '../../steps/named.js';
import { isProjected } from '../crs/lookup.js';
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

  /** On a pipe a `crs` may show only after the features have been measured as degrees. */
  checkCollection({ members, isFooter, crs, input, report }: Collection): void {
    const late = this.needsCrs && isFooter ? memberValue(members, 'crs') : undefined;
    if (late !== undefined && crsName(late) !== crsName(crs) && isProjected(late, input))
      report(notDegrees('$area or $length', `the crs ${quote(crsName(late))} follows the features`));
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
  return result;
}

function notDegrees(name: string, why: string): Fault {
  return new Fault(
    'crs',
    `${name} needs longitudes and latitudes, but ${why}`,
    'Put the reproject step before this one.',
  );
}
