// Checks a feature, from its own members down to its positions.

import { isProjected } from '../crs/lookup.js';
import { sortOf } from '../feature/fault.js';
import { type Feature, propertiesFault } from '../feature/feature.js';
import { extentOf } from '../geometry/extent.js';
import type { Geometry } from '../geometry/geometry.js';
import type { JsonObject } from '../json/object.js';
import { commonNames } from '../json/tape.js';
import { kindOf, toPlain } from '../json/value.js';
import { quote } from '../words.js';
import type { Judge } from './judge.js';
import { checkBox, checkCrs, checkDuplicates, FORBIDDEN, forbid } from './members.js';
import { checkPositions } from './positions.js';
import { checkArrays } from './tracks.js';

const FEATURE_OPTIONAL = commonNames([...FORBIDDEN.Feature, 'bbox', 'crs']);
const GEOMETRY_OPTIONAL = commonNames([...FORBIDDEN.geometry, 'bbox', 'crs']);

export function checkFeature(feature: Feature, judge: Judge): void {
  const { shape, members, wasBare, inCollection } = feature;
  for (const fault of feature.misspellings) judge.adopt(fault);
  for (const fault of feature.faults) judge.adopt(fault);
  if (!wasBare) checkRequired(members, judge);
  checkOptional(members, 'Feature', feature.faults.length ? undefined : shape, !inCollection, judge);
  checkDuplicates(members, judge);
  if (shape) checkGeometry(shape, wasBare, undefined, feature, judge);
  if (feature.faults.length === 0) checkArrays(feature, judge);
}

function checkRequired(members: JsonObject, judge: Judge): void {
  if (!members.has('type'))
    judge.raise('type', members.place(), () => 'a feature\'s "type" is missing', 'The repair step adds it.');
  if (!members.has('geometry'))
    judge.raise('member', members.place(), () => '"geometry" is missing', 'The repair step makes it null.');
  const properties = members.kindOf('properties');
  if (properties !== 'object' && properties !== 'null') judge.adopt(propertiesFault(members));
  const id = members.kindOf('id');
  if (id !== 'missing' && id !== 'string' && id !== 'number') {
    judge.raise(
      'member',
      members.placeOf('id'),
      () => `"id" is ${sortOf(members.get('id'))}`,
      'Make it a string or a number, or remove it.',
    );
  }
}

/** `geometry` is undefined if it cannot be read. */
function checkOptional(
  members: JsonObject,
  type: 'Feature' | 'geometry',
  geometry: Geometry | null | undefined,
  isTop: boolean,
  judge: Judge,
): void {
  if (!members.mayHaveAny(type === 'Feature' ? FEATURE_OPTIONAL : GEOMETRY_OPTIONAL)) return;
  for (const name of FORBIDDEN[type]) if (members.has(name)) forbid(name, type, members.placeOf(name), judge);
  if (members.has('bbox'))
    checkBox(
      members.get('bbox'),
      geometry === undefined ? undefined : extentOf(geometry),
      members.placeOf('bbox'),
      judge,
    );
  if (members.has('crs')) checkCrs(toPlain(members.get('crs')), isTop, members.placeOf('crs'), judge);
}

/** `outer` is the collection that the geometry is a member of. */
function checkGeometry(
  geometry: Geometry,
  isTop: boolean,
  outer: Geometry | undefined,
  feature: Feature,
  judge: Judge,
): void {
  const { type, members, parts, children, isReadable } = geometry;
  checkOptional(members, 'geometry', feature.faults.length ? undefined : geometry, isTop, judge);
  if (outer && type === 'GeometryCollection')
    judge.raise('nested-collection', members.place(), () => 'a GeometryCollection lies in another');
  for (const child of children) checkGeometry(child, false, geometry, feature, judge);
  if (!isReadable || children.length) return;
  const count = parts[0]?.[0]?.length ?? 0;
  const isShort =
    type === 'MultiPoint' &&
    count < 2 &&
    judge.raise(
      'multipoint-too-short',
      members.placeOf('coordinates'),
      () => `a MultiPoint has ${count ? 'only one position' : 'no positions'}`,
    );
  if (!isShort && (parts.length === 0 || parts.some((part) => part.length === 0))) {
    const name = type === 'GeometryCollection' ? 'geometries' : 'coordinates';
    judge.raise(
      'empty-geometry',
      members.placeOf(name),
      () => `${parts.length ? `a part of a ${type}` : `the ${quote(name)} of a ${type}`} is empty`,
    );
  }
  checkPositions(geometry, judge, () => {
    const own = members.get('crs') ?? outer?.members.get('crs');
    return isProjected(kindOf(own) === 'object' ? toPlain(own) : feature.crs, feature.ledger.path);
  });
}
