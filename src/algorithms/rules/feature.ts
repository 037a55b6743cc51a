// Checks a feature, from its own members down to its positions.

import { quote } from '../../base/words.js';
import type { JsonObject } from '../../json/object.js';
import { commonNames } from '../../json/tape.js';
import { toPlain } from '../../json/value.js';
import { sortOf } from '../../model/fault.js';
import { type Feature, propertiesFault } from '../../model/feature/feature.js';
import { readBox } from '../../model/geometry/bounds.js';
import { extentOf } from '../../model/geometry/extent.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Judge } from './judge.js';
import { checkBox, checkBoxFits, checkCrs, checkDuplicates, FORBIDDEN, forbid } from './members.js';
import { checkPositions } from './positions.js';
import { checkArrays } from './tracks.js';

const FEATURE_OPTIONAL = commonNames([...FORBIDDEN.Feature, 'bbox', 'crs']);
const GEOMETRY_OPTIONAL = commonNames([...FORBIDDEN.geometry, 'bbox', 'crs']);

export function checkFeature(feature: Feature, judge: Judge): void {
  const { shape, members, wasBare, inCollection } = feature;
  for (const fault of feature.misspellings) judge.adopt(fault);
  for (const fault of feature.faults) judge.adopt(fault);
  if (!wasBare) checkRequired(members, judge);
  const crs = crsOf(members, feature.outerCrs, judge);
  checkOptional(members, shape, feature, !inCollection, crs, judge);
  checkDuplicates(members, judge);
  if (shape) checkGeometry(shape, undefined, crs, feature, judge);
  if (feature.faults.length === 0) checkArrays(feature, judge);
}

/** The `crs` that holds in an object. Only in the format of 2008 does null say anything. */
function crsOf(members: JsonObject, outer: unknown, judge: Judge): unknown {
  if (!members.has('crs')) return outer;
  return toPlain(members.get('crs')) ?? (judge.profile === 'geojson2008' ? null : outer);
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

/** For the members of a feature, or of one of its geometries. */
function checkOptional(
  members: JsonObject,
  geometry: Geometry | null,
  feature: Feature,
  isTop: boolean,
  crs: unknown,
  judge: Judge,
): void {
  const type = members === feature.members ? 'Feature' : 'geometry';
  if (!members.mayHaveAny(type === 'Feature' ? FEATURE_OPTIONAL : GEOMETRY_OPTIONAL)) return;
  for (const name of FORBIDDEN[type]) if (members.has(name)) forbid(name, type, members.placeOf(name), judge);
  if (members.has('bbox')) {
    const [box, place] = [readBox(members.get('bbox')), members.placeOf('bbox')];
    const inDegrees = (): boolean =>
      judge.wantsDegrees(geometry ? crsOf(geometry.members, crs, judge) : crs, feature.ledger.input);
    if (checkBox(box, inDegrees, place, judge) && !feature.faults.length)
      checkBoxFits(box, extentOf(geometry), place, judge);
  }
  if (members.has('crs')) checkCrs(toPlain(members.get('crs')), isTop, members.placeOf('crs'), judge);
}

/** `outer` is the collection that the geometry is a member of. */
function checkGeometry(
  geometry: Geometry,
  outer: Geometry | undefined,
  outerCrs: unknown,
  feature: Feature,
  judge: Judge,
): void {
  const { type, members, parts, children, isReadable } = geometry;
  const crs = crsOf(members, outerCrs, judge);
  checkOptional(members, geometry, feature, feature.wasBare && !outer, crs, judge);
  if (outer && type === 'GeometryCollection')
    judge.raise('nested-collection', members.place(), () => 'a GeometryCollection lies in another');
  for (const child of children) checkGeometry(child, geometry, crs, feature, judge);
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
  checkPositions(geometry, feature, judge, () => judge.wantsDegrees(crs, feature.ledger.input));
}
