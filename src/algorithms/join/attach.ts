// Gives a feature the fields of the row that it met, or deals with its having met none.
import { quote, shorten } from '../../base/words.js';
import type { Member } from '../../json/object.js';
import { textOf } from '../../json/output.js';
import { kindOf } from '../../json/value.js';
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import { isSameValue } from '../keys/identity.js';

/** A null takes the place of no value, and any value takes the place of a null. */
export function attach(feature: Feature, fields: readonly Member[]): void {
  const properties = feature.editProperties();
  for (const { name, value } of fields) {
    const old = properties.get(name);
    if (old === undefined || (kindOf(old) === 'null' && value !== null)) properties.set(name, value);
    else if (value !== null && !isSameValue(old, value)) {
      const [ours, theirs] = [old, value].map((one) => shorten(textOf(one), 80));
      const message = `the property ${quote(name)} is ${ours}, which join would overwrite with ${theirs}`;
      throw new Fault('name-clash', message, 'Pass --prefix, or leave it out with --fields.', properties.placeOf(name));
    }
  }
}

/** Returns whether the feature is kept. `what` is what it was sought by. */
export function keepsUnmatched(feature: Feature, action: string, what: () => string): boolean {
  if (action === 'reject')
    throw new Fault('unmatched', `nothing in the table matches ${what()}`, 'Pass --unmatched keep or drop to go on.');
  feature.count('features without a match');
  return action === 'keep';
}
