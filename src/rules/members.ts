// The rules for members that features, geometries and collections can all have.

import { readCrs } from '../feature/crs.js';
import { isWellFormed, readBox } from '../geometry/bounds.js';
import { Coordinates } from '../geometry/coordinates.js';
import { type Extent, extentBox, fits } from '../geometry/extent.js';
import { Held, type Place } from '../json/held.js';
import { MAY_REPEAT_KEYS, TRAITS } from '../json/layout.js';
import { JsonObject } from '../json/object.js';
import { itemsOf, placeOf, Span, type Value } from '../json/value.js';
import { workspace } from '../json/workspace.js';
import { quote } from '../words.js';
import type { Judge } from './judge.js';

/** RFC 7946 §7.1. */
export const FORBIDDEN = {
  FeatureCollection: ['coordinates', 'geometries', 'geometry', 'properties'],
  Feature: ['coordinates', 'geometries', 'features'],
  geometry: ['geometry', 'properties', 'features'],
};

export function forbid(name: string, type: keyof typeof FORBIDDEN, place: Place | undefined, judge: Judge): void {
  judge.raise('member-forbidden', place, () => `a ${type} must not have ${quote(name)}`);
}

/** Without an extent it checks only the form. */
export function checkBox(value: Value, extent: Extent | undefined, place: Place | undefined, judge: Judge): void {
  const box = readBox(value);
  if (!isWellFormed(box)) {
    const isUpsideDown = box.length >= 4 && box.length % 2 === 0 && box.every(Number.isFinite);
    judge.raise('bbox', place, () =>
      isUpsideDown ? '"bbox" has its south above its north' : '"bbox" is not an array of 4 or 6 numbers',
    );
  } else if (extent && !fits(box, extent)) {
    judge.raise(
      'bbox-mismatch',
      place,
      () => `"bbox" does not match the positions, whose box is ${JSON.stringify(extentBox(extent, false))}`,
    );
  }
}

export function checkCrs(value: unknown, isTop: boolean, place: Place | undefined, judge: Judge): void {
  const isMalformed = value !== null && !readCrs(value);
  if (isMalformed && judge.raise('crs', place, () => '"crs" is not null, nor a well-formed name or link')) return;
  judge.raise('crs-legacy', place, () => '"crs" belongs to the 2008 format, and many readers ignore it');
  if (!isTop) judge.raise('crs-nested', place, () => '"crs" lies below the top level');
}

/** Looks through a whole record, but only if the scanner saw a sign of a repeat in it. */
export function checkDuplicates(record: Value, judge: Judge): void {
  if (judge.severities['duplicate-member'] && workspace.state[TRAITS] & MAY_REPEAT_KEYS) findDuplicates(record, judge);
}

function findDuplicates(value: Value, judge: Judge): void {
  if (!(value instanceof Held) || value instanceof Coordinates || (value instanceof Span && value.isPositions)) return;
  for (const item of itemsOf(value) ?? []) findDuplicates(item, judge);
  const object = JsonObject.from(value);
  const names = object && new Set<string>();
  object?.each((member, name) => {
    if (names?.has(name)) raiseDuplicate(name, placeOf(member), judge);
    names?.add(name);
    findDuplicates(member, judge);
  });
}

export function raiseDuplicate(name: string, place: Place | undefined, judge: Judge): void {
  judge.raise('duplicate-member', place, () => `an object has ${quote(name)} more than once`);
}
