// Finds a feature's per-position arrays, and rebuilds them for a new geometry from the record that `Path.join` keeps.

import { quote } from '../../base/words.js';
import { JsonObject } from '../../json/object.js';
import { textOf } from '../../json/output.js';
import { kindOf, List, numberOf, placeOf, type Value } from '../../json/value.js';
import { Fault } from '../fault.js';
import type { Geometry } from '../geometry/geometry.js';
import { between, type Path, type Run } from '../geometry/path.js';
import { nest, type SimpleType } from '../geometry/types.js';
import { type Column, type Fit, fit, Misfit } from './fit.js';
import { timeLike, timeOf } from './time.js';

export const HOLDER = 'coordinateProperties';

/** Arrays that converters put directly in `properties`. They are per-position arrays only if they fit. */
const LOOSE_NAMES = new Set(['coordTimes', 'heartRates', 'cadences', 'speeds', 'watts', 'courses', 'hAccs', 'vAccs']);

export interface PositionArray extends Fit {
  name: string;
  /** Directly in `properties`, and not in `coordinateProperties`. */
  isLoose: boolean;
}

export interface MisfitArray {
  name: string;
  fault: Fault;
  /** False for a member of `coordinateProperties` that is no array at all, and so has no order to lose. */
  isArray: boolean;
}

export interface FoundArrays {
  fitting: readonly PositionArray[];
  misfits: readonly MisfitArray[];
}

const NO_ARRAYS: FoundArrays = { fitting: [], misfits: [] };

export function holdsTimes({ name, isLoose }: PositionArray): boolean {
  return name === 'coordTimes' || (name === 'times' && !isLoose);
}

export function findArrays(properties: JsonObject | undefined, geometry: Geometry | null): FoundArrays {
  if (!properties?.mayHoldArrays()) return NO_ARRAYS;
  const fitting: PositionArray[] = [];
  const misfits: MisfitArray[] = [];
  for (const [name, value] of JsonObject.from(properties.get(HOLDER))?.entries() ?? []) {
    const isArray = kindOf(value) === 'array';
    // Nested as its coordinates are, a Point's value has no array around it.
    if (!isArray && geometry?.type === 'Point') continue;
    const found = fit(value, geometry, hasScalars(name));
    if (found instanceof Misfit) {
      const hint = 'Correct the array, or remove it with repair --drop-misaligned.';
      const place = isArray ? found.place : placeOf(value, properties.get(HOLDER), name);
      misfits.push({
        name,
        isArray,
        fault: new Fault('coordinate-properties', `${quote(name)} ${found.reason}`, hint, place),
      });
    } else fitting.push({ ...found, name, isLoose: false });
  }
  for (const name of LOOSE_NAMES) {
    const value = properties.get(name);
    const found = kindOf(value) === 'array' ? fit(value, geometry, true) : undefined;
    if (found && !(found instanceof Misfit) && found.columns.size) fitting.push({ ...found, name, isLoose: true });
  }
  return { fitting, misfits };
}

function hasScalars(name: string): boolean {
  return name === 'times' || name === 'heart' || LOOSE_NAMES.has(name);
}

/** Sets each array in `properties` to its values for `geometry`. One with no values left is removed. */
export function carryArrays(arrays: readonly PositionArray[], properties: JsonObject, geometry: Geometry | null): void {
  let holder: JsonObject | undefined;
  for (const array of arrays) {
    const value = geometry ? valuesFor(array, geometry) : undefined;
    if (array.isLoose) properties.set(array.name, value);
    else {
      holder ??= JsonObject.from(properties.get(HOLDER));
      holder?.set(array.name, value);
    }
  }
  if (holder) properties.set(HOLDER, holder);
}

function valuesFor(array: PositionArray, geometry: Geometry): Value {
  const valuesOf = (leaf: Geometry): Value => {
    if (!leaf.paths().some((path) => columnOf(array, path))) return undefined;
    return nestValues(leaf, (path) => columnOf(array, path)?.holder ?? new Array(path.length).fill(null));
  };
  if (geometry.type !== 'GeometryCollection') return valuesOf(geometry);
  const listed = geometry
    .leaves()
    .map(valuesOf)
    .filter((values) => values !== undefined);
  if (listed.length === 0) return undefined;
  // A converter's shorter form stays for as long as it can be read back in one way only.
  const short = array.layout === 'lone' && listed.length === 1 ? listed[0] : new List(listed);
  if (array.layout !== 'indexed' && readsBack(short, geometry, array)) return short;
  return nestMembers(geometry, valuesOf);
}

function readsBack(value: Value, geometry: Geometry, array: PositionArray): boolean {
  const found = fit(value, geometry, hasScalars(array.name));
  return (
    !(found instanceof Misfit) &&
    geometry.paths().every((path) => found.columns.has(path.order) === !!columnOf(array, path))
  );
}

/** An array for a geometry that is no collection, from an array for each of its paths. */
export function nestValues(leaf: Geometry, valuesOf: (path: Path) => Value): Value {
  return nest<Path, Value>(leaf.type as SimpleType, leaf.parts, valuesOf, (items) => new List(items));
}

/** An array for any geometry, from an array for each member that is no collection. */
export function nestMembers(geometry: Geometry, valuesOf: (leaf: Geometry) => Value): Value {
  if (geometry.type !== 'GeometryCollection') return valuesOf(geometry);
  return new List(geometry.children.map((child) => nestMembers(child, valuesOf) ?? null));
}

/** A path's values in an array, traced back through the paths that it was made from. Undefined if it has none. */
export function columnOf(array: PositionArray, path: Path): Column | undefined {
  const { order } = path;
  const known = array.columns.get(order);
  const runs = known ? undefined : order.runs;
  if (!runs) return known;
  const values: Value[] = [];
  let source: Column | undefined;
  for (const run of runs) {
    const column = run.from && columnOf(array, run.from);
    source ??= column;
    appendRun(values, run, column?.values, array);
  }
  if (!source) return undefined;
  const column = { values, holder: new List(values, placeOf(source.holder)) };
  array.columns.set(order, column);
  return column;
}

/** Tells whether a position of a path has another time than the one before it. A null goes with the time before. */
export function pausesOf(feature: { findArrays(): FoundArrays }, path: Path): ((index: number) => boolean) | undefined {
  const array = feature.findArrays().fitting.find(holdsTimes);
  const times = array && columnOf(array, path)?.values;
  const keyAt = (index: number): unknown => timeOf(times?.[index]) || textOf(times?.[index]);
  return times && ((index) => kindOf(times[index]) !== 'null' && keyAt(index) !== keyAt(index - 1));
}

function appendRun(
  values: Value[],
  { start, count, step }: Run,
  from: readonly Value[] | undefined,
  array: PositionArray,
): void {
  if (!from) for (let i = 0; i < count; i++) values.push(null);
  else if (Number.isInteger(start)) for (let i = 0; i < count; i++) values.push(from[start + i * step]);
  else values.push(interpolate(from[Math.floor(start)], from[Math.ceil(start)], start % 1, array));
}

function interpolate(a: Value, b: Value, share: number, array: PositionArray): Value {
  if (!holdsTimes(array)) {
    const value = (array.name === 'courses' ? betweenBearings : between)(numberOf(a), numberOf(b), share);
    return Number.isFinite(value) ? value : null;
  }
  const [from, to] = [timeOf(a), timeOf(b)];
  const time = between(from, to, share);
  if (Number.isNaN(time)) return null;
  return timeLike(a, Number.isInteger(from) && Number.isInteger(to) ? Math.round(time) : time);
}

/** The shorter way round: halfway from 350° to 10° is 0°. */
function betweenBearings(a: number, b: number, share: number): number {
  if (Math.abs(b - a) <= 180) return between(a, b, share);
  return Number(((between(a, b + (b < a ? 360 : -360), share) + 360) % 360).toFixed(10));
}
