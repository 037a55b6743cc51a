// Mends a geometry that can be read: its parts, positions, rings and boxes.

import type { JsonObject } from '../../json/object.js';
import { pausesOf } from '../../model/feature/arrays.js';
import type { Feature } from '../../model/feature/feature.js';
import { boundsOf, readBox, refreshBox } from '../../model/geometry/bounds.js';
import { extentOf, isSoundBox } from '../../model/geometry/extent.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import { DEGREE_SLACK } from '../../model/geometry/longitudes.js';
import { wound } from '../../model/geometry/orientation.js';
import type { Path } from '../../model/geometry/path.js';
import { nextRepeat, samePosition, withoutRepeats } from '../../model/geometry/position.js';
import { isProjected } from '../crs/lookup.js';

export function mendGeometry(feature: Feature): void {
  if (feature.shape) feature.setGeometry(withoutEmptyParts(feature.shape, feature));
  const [west, south, , east, north] = boundsOf(feature.shape);
  if ((west < -180 || south < -90 || east > 180 || north > 90) && isInDegrees(feature))
    feature.editPaths((path) => withinRange(path, feature));
  feature.editPaths((path) => mendPath(path, feature));
  if (feature.shape) feature.setGeometry(withMendedBoxes(feature.shape, feature));
  mendBox(feature.members, feature.shape, feature);
}

function isInDegrees({ crs, ledger }: Feature): boolean {
  return !isProjected(crs, ledger.input);
}

/** A geometry that is empty as a whole stays. So do holes under an empty shell, as nothing says what they are. */
function withoutEmptyParts(geometry: Geometry, feature: Feature): Geometry | null {
  const drop = (count: number): null => {
    feature.count('empty parts and rings removed', count);
    return null;
  };
  if (geometry.type === 'GeometryCollection')
    return geometry.mapChildren((child) =>
      child.parts.length || child.children.length ? withoutEmptyParts(child, feature) : drop(1),
    );
  if (!geometry.parts.some(hasEmpty)) return geometry;
  const parts = geometry.parts.flatMap((part) => {
    const lean = part.every(isEmpty) ? [] : part.filter((path, i) => i === 0 || !isEmpty(path));
    if (lean.length < part.length || lean.length === 0) drop(lean.length ? part.length - lean.length : 1);
    return lean.length ? [lean] : [];
  });
  if (parts.length === geometry.parts.length && parts.flat().length === geometry.paths().length) return geometry;
  return parts.length ? geometry.withParts(parts) : null;
}

function isEmpty(path: Path): boolean {
  return path.length === 0;
}

function hasEmpty(part: Part): boolean {
  return part.length === 0 || part.some(isEmpty);
}

function withinRange(path: Path, feature: Feature): Path {
  const within = (value: number, most: number): number =>
    Math.abs(value) > most && Math.abs(value) <= most + DEGREE_SLACK ? Math.sign(value) * most : value;
  return path.moved((x, y) => {
    const to = [within(x, 180), within(y, 90)];
    if (to[0] !== x || to[1] !== y) feature.count('positions brought into range');
    return to;
  });
}

function mendPath(path: Path, feature: Feature): Path {
  if (path.role === 'points') return path;
  let mended = path;
  if (path.isRing && path.length >= 3 && !samePosition(path, 0, path.length - 1)) {
    mended = path.with([path.run(0, path.length), path.vertex(0)]);
    feature.count('rings closed');
  }
  const lean = nextRepeat(mended, 1) < mended.length ? withoutRepeats(mended, pausesOf(feature, mended)) : mended;
  if (lean !== mended && lean.length >= (path.isRing ? 4 : 2)) {
    feature.count('repeated positions removed', mended.length - lean.length);
    mended = lean;
  }
  const turned = wound(mended);
  if (turned !== mended) feature.count('rings rewound');
  return turned;
}

function withMendedBoxes(geometry: Geometry, feature: Feature): Geometry {
  const inner = geometry.mapChildren((child) => withMendedBoxes(child, feature)) ?? geometry;
  const members = inner.members.clone();
  return mendBox(members, inner, feature) ? inner.withMembers(members) : inner;
}

/** Returns whether there was a bad box. */
function mendBox(members: JsonObject, geometry: Geometry | null, feature: Feature): boolean {
  if (!members.has('bbox') || isSoundBox(readBox(members.get('bbox')), extentOf(geometry), () => isInDegrees(feature)))
    return false;
  refreshBox(members, geometry);
  feature.count('boxes recomputed');
  return true;
}
