import { cutLine, wrapPoints } from '../src/antimeridian/lines.js';
import { cutPolygon } from '../src/antimeridian/polygons.js';
import { needsCutting } from '../src/antimeridian/unwrap.js';
import { isProjected } from '../src/crs/lookup.js';
import { Fault } from '../src/feature/fault.js';
import type { Feature } from '../src/feature/feature.js';
import { boundsOf } from '../src/geometry/bounds.js';
import type { Geometry, Part } from '../src/geometry/geometry.js';
import { SHAPES, type SimpleType } from '../src/geometry/types.js';
import { defineTransform } from '../src/steps/define.js';

/**
 * Splits lines and polygons that cross 180°, as RFC 7946 §3.1.9 asks.
 *
 * @example
 * await pipeline(input, parse(), cutAntimeridian(), stringify(), output);
 */
export const cutAntimeridian = defineTransform({
  module: import.meta.url,
  name: 'cut-antimeridian',
  summary: 'Split lines and polygons that cross 180°',
  details:
    'An edge crosses if it spans more than 180°, and longitudes beyond ±180 are brought into range. A ring around a pole takes the smaller cap, and what is cut comes out wound by the right-hand rule. An edge between -180 and 180 goes round the world if both ends share a latitude, and otherwise follows the meridian.',
  example: 'cut-antimeridian fixtures/pacific.geojson',
  needsCrs: true,
  create: () => (feature, emit) => {
    if (feature.geometry && feature.paths().some(needsCutting)) {
      refuseProjected(feature);
      feature.setGeometry(feature.geometry.mapLeaves((leaf) => cut(leaf, feature)));
    }
    emit(feature);
  },
});

function refuseProjected(feature: Feature): void {
  const [, south, , , north] = boundsOf(feature.geometry);
  // Real files overshoot the poles by a rounding error, but not by a degree.
  if (south >= -91 && north <= 91 && !isProjected(feature.crs, feature.ledger.path)) return;
  const hint = 'Put the reproject step first, or check that longitude comes before latitude.';
  throw new Fault(
    'latitude-range',
    'the positions are not longitudes and latitudes',
    hint,
    feature.members.placeOf('geometry'),
  );
}

function cut(leaf: Geometry, feature: Feature): Geometry | null {
  const type = leaf.type as SimpleType;
  const parts = leaf.parts.flatMap((part) => (part.some(needsCutting) ? cutPart(part, feature) : [part]));
  if (parts.length === leaf.parts.length && parts.every((part, i) => part === leaf.parts[i])) return leaf;
  return parts.length ? leaf.withParts(parts, parts.length > 1 ? SHAPES[type].multi : type) : null;
}

function cutPart(part: Part, feature: Feature): Part[] {
  const [first] = part;
  if (first.role === 'points') return [[wrapPoints(first)]];
  if (first.role === 'line') return cutLine(first).map((line) => [line]);
  const parts = cutPolygon(part);
  if (parts.length === 0) feature.count('collapsed rings dropped');
  return parts;
}
