// To plain JavaScript and back, without losing the text of what stayed the same.
import { Held } from './held.js';
import { MAX_DEPTH } from './layout.js';
import { JsonObject } from './object.js';
import { assign } from './tape.js';
import { itemsOf, kindOf, List, Span, toPlain, type Value } from './value.js';

/** A Value as plain JavaScript that shares no array or plain object with it. */
export function plainCopy(value: Value): unknown {
  if (value instanceof Span || (value instanceof JsonObject && value.node && !value.isEdited))
    return value.toPlain(true);
  if (value instanceof JsonObject || isPlainObject(value)) {
    const copy = {};
    JsonObject.from(value)?.each((member, name) => assign(copy, name, plainCopy(member)));
    return copy;
  }
  return itemsOf(value)?.map(plainCopy) ?? toPlain(value);
}

/** A Value equal to `plain` that uses `source`, or parts of it, wherever they are equal. */
export function reconcile(plain: unknown, source: Value, depth = 0): Value {
  if (depth > MAX_DEPTH) return plain;
  if (Array.isArray(plain)) return reconcileArray(plain, source, depth + 1);
  if (isPlainObject(plain)) return reconcileObject(plain, source, depth + 1);
  return source instanceof Held && kindOf(source) === kindOf(plain) && Object.is(source.toPlain(true), plain)
    ? source
    : plain;
}

function reconcileArray(plain: unknown[], source: Value, depth: number): Value {
  const before = itemsOf(source);
  if (!before) return plain;
  const items = plain.map((item, i) => reconcile(item, before[i], depth));
  if (items.length === before.length && items.every((item, i) => item === before[i])) return source;
  return items.some((item) => item instanceof Held) ? new List(items) : items;
}

/** Members keep the order of the source, which a plain object does not hold for names such as "2020". */
function reconcileObject(plain: Record<string, unknown>, source: Value, depth: number): Value {
  const object = JsonObject.from(source);
  if (!object) return plain;
  const before = object.entries();
  let isSame = true;
  for (const name of new Set([...before.keys(), ...Object.keys(plain)])) {
    const value = Object.hasOwn(plain, name) ? reconcile(plain[name], before.get(name), depth) : undefined;
    if (value === before.get(name)) continue;
    object.set(name, value);
    isSame = false;
  }
  return isSame ? source : object;
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}
