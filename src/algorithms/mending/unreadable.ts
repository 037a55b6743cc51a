// Mends the positions of a geometry that cannot be read, where they have one right reading.

import { JsonObject } from '../../json/object.js';
import { itemsOf, kindOf, List, NumberText, numberOf, placeOf, stringOf, type Value } from '../../json/value.js';
import type { Feature } from '../../model/feature/feature.js';
import { standardType } from '../../model/geometry/types.js';
import { editPositions } from '../../model/geometry/unread.js';

/** What is still not read afterwards is left as it came, but for its numeric strings. */
export function mendUnreadable(feature: Feature): void {
  const read = (geometry: Value): void => {
    feature.members.set('geometry', geometry);
    feature.readGeometry();
  };
  const numeric = editPositions(
    withoutEmptyPoints(feature),
    () => (items) => items.map((item) => asNumber(item, feature)),
  );
  read(numeric);
  if (feature.faults.length === 0) return;
  let dropped = 0;
  read(
    editPositions(numeric, (positions) => {
      // A later number cannot move up, or a measure would pass for an altitude.
      const length = positions.reduce((least, items) => Math.min(least, firstGap(items)), Infinity);
      if (length < Infinity) dropped += positions.reduce((most, items) => Math.max(most, items.length), 0) - length;
      return (items) => items.slice(0, length);
    }),
  );
  if (feature.faults.length) read(numeric);
  else feature.count('dimensions with null or NaN dropped', dropped);
}

/** A MultiPoint's empty parts stay if it has per-position arrays, which may or may not count them. */
function withoutEmptyPoints(feature: Feature): Value {
  const value = feature.members.get('geometry');
  const geometry = JsonObject.from(value);
  if (standardType(geometry?.stringAt('type')) !== 'MultiPoint' || feature.properties?.mayHoldArrays()) return value;
  const points = itemsOf(geometry?.get('coordinates')) ?? [];
  const kept = points.filter((point) => itemsOf(point)?.length !== 0);
  if (kept.length === points.length) return value;
  feature.count('empty parts and rings removed', points.length - kept.length);
  return geometry?.set('coordinates', new List(kept, placeOf(geometry.get('coordinates'))));
}

function asNumber(value: Value, feature: Feature): Value {
  const [, plus, digits] = /^\s*(\+?)(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*$/i.exec(stringOf(value) ?? '') ?? [];
  if (!Number.isFinite(Number(plus + digits))) return value;
  feature.count('numeric strings converted');
  return /^-?(0|[1-9]\d*)(\.\d+)?(e.*)?$/i.test(digits) ? new NumberText(digits) : Number(digits);
}

/** The index of the first null or NaN after the second number. */
function firstGap(items: readonly Value[]): number {
  const isGap = (item: Value): boolean =>
    ['null', 'missing'].includes(kindOf(item)) ||
    (kindOf(item) === 'number' ? Number.isNaN(numberOf(item)) : stringOf(item) === 'NaN');
  const at = items.findIndex((item, i) => i >= 2 && isGap(item));
  return at < 0 ? Infinity : at;
}
