// Mends the positions of a geometry that cannot be read, where they have one right reading.

import { kindOf, NumberText, numberOf, stringOf, type Value } from '../../json/value.js';
import type { Feature } from '../../model/feature/feature.js';
import { editPositions } from '../../model/geometry/unread.js';

/** What is still not read afterwards is left as it came, but for its numeric strings. */
export function mendUnreadable(feature: Feature): void {
  const read = (geometry: Value): void => {
    feature.members.set('geometry', geometry);
    feature.readGeometry();
  };
  const numeric = editPositions(
    feature.members.get('geometry'),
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
