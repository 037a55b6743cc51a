// The rules for per-position arrays.

import { figure, quote } from '../../base/words.js';
import type { Place } from '../../json/held.js';
import { kindOf, placeOf, stringOf, toPlain, type Value } from '../../json/value.js';
import { sortOf } from '../../model/fault.js';
import { HOLDER, holdsTimes, type PositionArray } from '../../model/feature/arrays.js';
import type { Feature } from '../../model/feature/feature.js';
import { timeOf } from '../../model/feature/time.js';
import type { Judge } from './judge.js';

export function checkArrays(feature: Feature, judge: Judge): void {
  const { properties } = feature;
  const holder = properties?.kindOf(HOLDER) ?? 'missing';
  if (holder !== 'missing' && holder !== 'object' && holder !== 'null') {
    const message = (): string => `${quote(HOLDER)} is ${sortOf(properties?.get(HOLDER))}`;
    judge.raise(
      'coordinate-properties',
      properties?.placeOf(HOLDER),
      message,
      'Make it an object of arrays, or rename it.',
    );
  }
  const { fitting, misfits } = feature.findArrays();
  for (const { fault } of misfits) judge.adopt(fault);
  for (const array of fitting) {
    if (holdsTimes(array)) checkTimes(array, judge);
    else if (array.name === (array.isLoose ? 'heartRates' : 'heart')) checkHeart(array, judge);
  }
}

/** The first of the values in one array that have the same fault. */
class FirstOf {
  count = 0;
  private value: Value;
  private place: Place | undefined;

  add(value: Value, holder: Value, index: number): void {
    if (this.count++ === 0) [this.value, this.place] = [value, placeOf(value, holder, index)];
  }

  raise(rule: 'times' | 'times-order' | 'heart', fault: string, judge: Judge): void {
    if (this.count === 0) return;
    const kind = kindOf(this.value);
    const shown =
      kind === 'string' || kind === 'number' ? quote(stringOf(this.value) ?? toPlain(this.value)) : sortOf(this.value);
    const others = this.count > 1 ? ` (the first of ${figure(this.count)} such values)` : '';
    judge.raise(rule, this.place, () => `${shown} ${fault}${others}`);
  }
}

function checkTimes({ columns }: PositionArray, judge: Judge): void {
  const [bad, early] = [new FirstOf(), new FirstOf()];
  for (const [{ role }, { values, holder }] of columns) {
    let before = -Infinity;
    for (let i = 0; i < values.length; i++) {
      const time = timeOf(values[i], true);
      if (Number.isNaN(time)) {
        if (kindOf(values[i]) !== 'null') bad.add(values[i], holder, i);
        continue;
      }
      // Only a line runs one way: a ring comes back to its start, and points have no order.
      if (time < before && role === 'line') early.add(values[i], holder, i);
      before = time;
    }
  }
  bad.raise('times', 'is not an RFC 3339 time, epoch milliseconds or null', judge);
  early.raise('times-order', 'is earlier than the time before it', judge);
}

function checkHeart({ columns }: PositionArray, judge: Judge): void {
  const bad = new FirstOf();
  for (const { values, holder } of columns.values()) {
    for (let i = 0; i < values.length; i++) {
      if (kindOf(values[i]) !== 'number' && kindOf(values[i]) !== 'null') bad.add(values[i], holder, i);
    }
  }
  bad.raise('heart', 'is not a heart rate', judge);
}
