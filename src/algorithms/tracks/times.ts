import { quote } from '../../base/words.js';
import { kindOf, placeOf, stringOf, type Value } from '../../json/value.js';
import { Fault, sortOf } from '../../model/fault.js';
import { columnOf, holdsTimes } from '../../model/feature/arrays.js';
import type { Feature } from '../../model/feature/feature.js';
import { timeOf } from '../../model/feature/time.js';
import { RULES } from '../rules/table.js';

/** In epoch milliseconds. As seconds it is beyond the year 5000. */
const MARCH_1973 = 1e11;

/** The time of each position of each path. A null takes the time before it, or at the very start the first there is. */
export function timesOf(feature: Feature): Float64Array[] {
  const array = feature.arrays().find(holdsTimes);
  let before = Number.NaN;
  let first = Number.NaN;
  let maybeSeconds = true;
  const all = feature.paths().map((path) => {
    const { values = [], holder } = (array && columnOf(array, path)) ?? {};
    const times = new Float64Array(path.length);
    for (let i = 0; i < values.length; i++) {
      const time = timeOf(values[i]);
      if (!Number.isNaN(time)) before = time;
      else if (kindOf(values[i]) !== 'null') throw badTime(values[i], holder, i);
      maybeSeconds &&= Number.isNaN(time) || (time < MARCH_1973 && kindOf(values[i]) === 'number');
      if (Number.isNaN(first)) first = before;
      times[i] = before;
    }
    return times;
  });
  if (Number.isNaN(first)) {
    const hint = 'It needs coordinateProperties.times or coordTimes, with one value for each position.';
    throw new Fault('times', 'the track has no times to slice by', hint, feature.members.placeOf('properties'));
  }
  if (maybeSeconds && feature.ledger.countWarning('times-unit')) feature.ledger.add(inSeconds(feature));
  for (const times of all) for (let i = 0; Number.isNaN(times[i]); i++) times[i] = first;
  return all;
}

function inSeconds({ members }: Feature): Fault {
  const message = 'as epoch milliseconds the times all fall before March 1973, so they may be seconds';
  return new Fault(
    'times-unit',
    message,
    'If so, multiply them by 1000 first, with map.',
    members.placeOf('properties'),
    'warning',
  );
}

function badTime(value: Value, holder: Value, index: number): Fault {
  const shown = kindOf(value) === 'string' ? quote(stringOf(value)) : sortOf(value);
  return new Fault('times', `${shown} is not a time`, RULES.times.remedy, placeOf(value, holder, index));
}
