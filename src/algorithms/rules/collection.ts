// Checks a collection's own members: those before its features, and then those after them.

import { quote } from '../../base/words.js';
import type { Member } from '../../model/collection.js';
import { BoxPlan, memberValue, plainMember } from '../../model/collection.js';
import { isWellFormed, readBox } from '../../model/geometry/bounds.js';
import type { Collection } from '../../steps/definition.js';
import type { Judge } from './judge.js';
import { checkBox, checkBoxFits, checkCrs, FORBIDDEN, forbid, raiseDuplicate } from './members.js';

export function checkCollection(collection: Collection, judge: Judge): void {
  const { members, header, isFooter, isImplied, validated } = collection;
  if (isImplied) return;
  const turnTo = (member?: Member): void =>
    judge.open({ add: (fault) => collection.report(fault, member), countWarning: () => true });
  // A box that an earlier step will recompute is not the one that gets written.
  const keepsBox = collection.box < BoxPlan.Mend;
  const names = new Set(header.map(({ name }) => name));
  for (const member of members) {
    const { name } = member;
    turnTo(member);
    if (names.has(name)) raiseDuplicate(name, undefined, judge);
    names.add(name);
    if (FORBIDDEN.FeatureCollection.includes(name)) forbid(name, 'FeatureCollection', undefined, judge);
    if (name === 'crs') checkCrs(plainMember(member, false), true, undefined, judge);
    if (name === 'bbox' && keepsBox) checkBox(readBox(plainMember(member, false)), () => false, undefined, judge);
    const type = name === 'type' ? plainMember(member, false) : 'FeatureCollection';
    if (type !== 'FeatureCollection')
      judge.raise('type-case', undefined, () => `${quote(type)} should be spelled "FeatureCollection"`);
  }
  if (!isFooter) return;
  turnTo(undefined);
  if (!names.has('type'))
    judge.raise('type', undefined, () => 'a collection\'s "type" is missing', 'Any step, such as cat, adds it.');
  const box = [...header, ...members].findLast(({ name }) => name === 'bbox');
  const numbers = readBox(box && plainMember(box, false));
  if (!keepsBox || !isWellFormed(numbers)) return;
  turnTo(box);
  // Only now is the crs sure to be known.
  const stated = memberValue(members, 'crs');
  const inDegrees = (): boolean => judge.wantsDegrees(stated === undefined ? collection.crs : stated, collection.input);
  if (checkBox(numbers, inDegrees, undefined, judge) && validated) checkBoxFits(numbers, validated, undefined, judge);
}
