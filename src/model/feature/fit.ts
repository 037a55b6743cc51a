// Pairs an array of per-position values with a geometry's paths.

import { plural } from '../../base/words.js';
import type { Place } from '../../json/held.js';
import { itemsOf, kindOf, placeOf, type Value } from '../../json/value.js';
import { sortOf } from '../fault.js';
import type { Geometry, Part } from '../geometry/geometry.js';
import type { Path } from '../geometry/path.js';

/** One path's values, and the array that holds them. */
export interface Column {
  values: readonly Value[];
  holder: Value;
}

/** How an array covers a GeometryCollection: an item for each member, for some members only, or one member's array. */
export type Layout = 'indexed' | 'listed' | 'lone';

export interface Fit {
  /** By each path's `order`. */
  columns: Map<Path, Column>;
  layout: Layout;
}

export class Misfit {
  constructor(
    /** Follows the array's name in a message. */
    readonly reason: string,
    readonly place: Place,
  ) {}
}

/** With `scalars`, an array where one position's value belongs is taken for wrong nesting. */
export function fit(array: Value, geometry: Geometry | null, scalars: boolean): Fit | Misfit {
  const columns = new Map<Path, Column>();
  const misfit = new Fitter(columns, scalars).geometry(array, geometry);
  if (!misfit) return { columns, layout: 'indexed' };
  return geometry?.children.length ? (fitSomeMembers(array, geometry, scalars) ?? misfit) : misfit;
}

class Fitter {
  constructor(
    private readonly columns: Map<Path, Column>,
    private readonly scalars: boolean,
  ) {}

  geometry(array: Value, geometry: Geometry | null): Misfit | undefined {
    if (geometry?.type === 'GeometryCollection') {
      return this.each(array, geometry.children, 'member', (item, child) => this.member(item, child));
    }
    if (!geometry?.parts.length) return this.each(array, [], 'position', () => undefined);
    const { type, parts } = geometry;
    if (type === 'Polygon') return this.rings(array, parts[0]);
    if (type === 'MultiLineString') return this.each(array, parts, 'line', (item, [line]) => this.path(item, line));
    if (type === 'MultiPolygon') return this.each(array, parts, 'polygon', (item, rings) => this.rings(item, rings));
    return this.path(array, parts[0][0]);
  }

  /** In a collection, null stands for a member without values, and a Point's value needs no array around it. */
  private member(item: Value, member: Geometry): Misfit | undefined {
    const kind = kindOf(item);
    if (kind === 'null') return undefined;
    return this.geometry(kind !== 'array' && member.type === 'Point' ? [item] : item, member);
  }

  private rings(array: Value, rings: Part): Misfit | undefined {
    return this.each(array, rings, 'ring', (item, ring) => this.path(item, ring));
  }

  private path(array: Value, path: Path): Misfit | undefined {
    const values = itemsOf(array);
    if (values?.length !== path.length) return wrongLength(array, values, path.length, 'position');
    if (this.scalars && values.length && kindOf(values[0]) === 'array')
      return new Misfit('is nested too deep', placeOf(array));
    this.columns.set(path.order, { values, holder: array });
    return undefined;
  }

  private each<T>(
    array: Value,
    parts: readonly T[],
    noun: string,
    fitOne: (item: Value, part: T) => Misfit | undefined,
  ): Misfit | undefined {
    const items = itemsOf(array);
    if (items?.length !== parts.length) return wrongLength(array, items, parts.length, noun);
    for (let i = 0; i < parts.length; i++) {
      const misfit = fitOne(items[i], parts[i]);
      if (misfit) return kindOf(items[i]) === 'array' ? misfit : new Misfit(misfit.reason, placeOf(items[i], array, i));
    }
    return undefined;
  }
}

function wrongLength(array: Value, items: readonly Value[] | undefined, wanted: number, noun: string): Misfit {
  const found = items ? plural(items.length, 'value') : `${sortOf(array)} in place of an array`;
  return new Misfit(`has ${found} for ${plural(wanted, noun)}`, placeOf(array));
}

/** KML converters write arrays only for the members that have values, and unwrap a lone one. */
function fitSomeMembers(array: Value, collection: Geometry, scalars: boolean): Fit | Misfit | undefined {
  const leaves = collection.leaves();
  const items = itemsOf(array) ?? [];
  if (items.length === 0) return undefined;
  const readings: [Layout, readonly Value[]][] = [
    ['listed', items],
    ['lone', [array]],
  ];
  for (const [layout, arrays] of readings) {
    const fits = (item: Value, leaf: Geometry): boolean => !new Fitter(new Map(), scalars).geometry(item, leaf);
    const earliest = matchInOrder(arrays, leaves, fits);
    if (!earliest) continue;
    // A match is the only one if matching from the back finds it too.
    const latest = matchInOrder(arrays.toReversed(), leaves.toReversed(), fits)?.reverse();
    if (earliest.some((leaf, i) => leaf !== latest?.[i])) {
      return new Misfit('could belong to more than one member of the GeometryCollection', placeOf(array));
    }
    const columns = new Map<Path, Column>();
    for (const [i, leaf] of earliest.entries()) new Fitter(columns, scalars).geometry(arrays[i], leaf);
    return { columns, layout };
  }
  return undefined;
}

function matchInOrder(
  arrays: readonly Value[],
  leaves: Geometry[],
  fits: (array: Value, leaf: Geometry) => boolean,
): Geometry[] | undefined {
  const matched: Geometry[] = [];
  for (const leaf of leaves)
    if (matched.length < arrays.length && fits(arrays[matched.length], leaf)) matched.push(leaf);
  return matched.length === arrays.length ? matched : undefined;
}
