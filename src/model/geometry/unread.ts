// Edits the positions of a geometry that cannot be read yet, and so has no paths.
import { JsonObject } from '../../json/object.js';
import { itemsOf, List, placeOf, type Value } from '../../json/value.js';
import { isGeometryType, SHAPES, standardType } from './types.js';

/** Gives the items that a position is to have. */
export type PositionEdit = (items: readonly Value[]) => readonly Value[];

/**
 * A geometry with each of its positions edited, at any depth. `editFor` is given those of one geometry that is no
 * collection. What is not an array where a position belongs stays as it is.
 */
export function editPositions(value: Value, editFor: (positions: (readonly Value[])[]) => PositionEdit): Value {
  const geometry = JsonObject.from(value);
  const type = standardType(geometry?.stringAt('type'));
  if (!geometry || !isGeometryType(type)) return value;
  if (type === 'GeometryCollection')
    return replaced(value, geometry, 'geometries', (list) => mapItems(list, (item) => editPositions(item, editFor)));
  const positions: (readonly Value[])[] = [];
  const note: PositionEdit = (items) => {
    positions.push(items);
    return items;
  };
  descend(geometry.get('coordinates'), SHAPES[type].depth, note);
  return replaced(value, geometry, 'coordinates', (nested) => descend(nested, SHAPES[type].depth, editFor(positions)));
}

function replaced(value: Value, geometry: JsonObject, name: string, edit: (member: Value) => Value): Value {
  const before = geometry.get(name);
  const after = edit(before);
  return after === before ? value : geometry.set(name, after);
}

function descend(value: Value, depth: number, edit: PositionEdit): Value {
  if (depth) return mapItems(value, (item) => descend(item, depth - 1, edit));
  const items = itemsOf(value);
  // Arrays in it are wrong nesting, of which nothing may be cut off.
  return items && !itemsOf(items[0]) && !itemsOf(items[1]) ? withItems(value, items, edit(items)) : value;
}

function mapItems(value: Value, edit: (item: Value) => Value): Value {
  const items = itemsOf(value);
  return items ? withItems(value, items, items.map(edit)) : value;
}

function withItems(value: Value, before: readonly Value[], after: readonly Value[]): Value {
  const isSame = after.length === before.length && after.every((item, i) => Object.is(item, before[i]));
  return isSame ? value : new List(after, placeOf(value));
}
