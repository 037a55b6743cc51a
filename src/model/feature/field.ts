// What a name stands for in an expression, in a key, or after `--split-by`.
import { JsonObject } from '../../json/object.js';
import { itemsOf, type Value } from '../../json/value.js';
import type { Feature } from './feature.js';

export function isBuiltIn(name: string): boolean {
  return name === '$id' || name === '$type';
}

/** `$id`, `$type`, or a property, with its text. A name with dots that no property has is a path. Undefined if there is none. */
export function fieldOf(feature: Feature, name: string): Value {
  if (name === '$id') return feature.members.get('id');
  if (name === '$type') return feature.shape?.type ?? feature.geometryType;
  const value = feature.properties?.get(name);
  if (value !== undefined || !name.includes('.')) return value;
  const [first, ...rest] = name.split('.');
  return rest.reduce(ownMember, fieldOf(feature, first));
}

/** A member of a value, which with `mayBePath` is sought as `fieldOf` seeks a property. */
export function memberOf(holder: Value, name: string, mayBePath: boolean): Value {
  const value = ownMember(holder, name);
  return value === undefined && mayBePath ? name.split('.').reduce(ownMember, holder) : value;
}

/** An array has its indices and its length. */
function ownMember(holder: Value, name: string): Value {
  const items = itemsOf(holder);
  if (!items) return JsonObject.from(holder)?.get(name);
  return Object.hasOwn(items, name) ? items[name as never] : undefined;
}
