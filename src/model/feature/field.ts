// What a name stands for in an expression, or after `--split-by`.
import type { Feature } from './feature.js';

export function isBuiltIn(name: string): boolean {
  return name === '$id' || name === '$type';
}

/** `$id`, `$type`, or a property. A name with dots that no property has is a path. Undefined if there is none. */
export function fieldOf(feature: Feature, name: string): unknown {
  if (name === '$id') return feature.id;
  if (name === '$type') return feature.shape?.type ?? feature.geometryType;
  const value = feature.getProperty(name);
  if (value !== undefined || !name.includes('.')) return value;
  const [first, ...rest] = name.split('.');
  return rest.reduce(ownMember, fieldOf(feature, first));
}

/** A member of a plain value, which with `mayBePath` is sought as `fieldOf` seeks a property. */
export function memberOf(holder: unknown, name: string, mayBePath: boolean): unknown {
  const value = ownMember(holder, name);
  return value === undefined && mayBePath ? name.split('.').reduce(ownMember, holder) : value;
}

function ownMember(holder: unknown, name: string): unknown {
  return typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name)
    ? (holder as Record<string, unknown>)[name]
    : undefined;
}
