// The rules for members that features, geometries and collections can all have.

import { quote } from '../../base/words.js';
import { Held, type Place } from '../../json/held.js';
import { MAY_REPEAT_KEYS, TRAITS } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { itemsOf, placeOf, Span, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import { readCrs } from '../../model/feature/crs.js';
import { isWellFormed, passesPole } from '../../model/geometry/bounds.js';
import { Coordinates } from '../../model/geometry/coordinates.js';
import { type Extent, extentBox, fits } from '../../model/geometry/extent.js';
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

/** Returns whether the box is sound. `inDegrees` is asked only about one that reaches beyond a pole. */
export function checkBox(
  box: readonly number[],
  inDegrees: () => boolean,
  place: Place | undefined,
  judge: Judge,
): boolean {
  let fault: string | undefined;
  if (box.length < 4 || box.length % 2 || !box.every(Number.isFinite)) fault = 'is not an array of 4 or 6 numbers';
  else if (!isWellFormed(box)) fault = 'has its south above its north';
  else if (passesPole(box) && inDegrees()) fault = 'has a latitude beyond ±90';
  if (fault) judge.raise('bbox', place, () => `"bbox" ${fault}`);
  return !fault;
}

export function checkBoxFits(box: readonly number[], extent: Extent, place: Place | undefined, judge: Judge): void {
  if (fits(box, extent)) return;
  judge.raise(
    'bbox-mismatch',
    place,
    () => `"bbox" does not match the positions, whose box is ${JSON.stringify(extentBox(extent, false))}`,
  );
}

/** The format of 2008 suggests these for a link, and allows any. */
const LINK_FORMATS = [undefined, 'proj4', 'ogcwkt', 'esriwkt'];

export function checkCrs(value: unknown, isTop: boolean, place: Place | undefined, judge: Judge): void {
  const crs = readCrs(value);
  const isOddLink = crs?.type === 'link' && !LINK_FORMATS.includes(crs.format) && judge.profile !== 'geojson2008';
  const isMalformed = value !== null && (!crs || isOddLink);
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
