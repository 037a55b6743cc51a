import { cutLine, wrapPoints } from '../src/algorithms/antimeridian/lines.js';
import { cutPolygon } from '../src/algorithms/antimeridian/polygons.js';
import { needsCutting } from '../src/algorithms/antimeridian/unwrap.js';
import { isProjected } from '../src/algorithms/crs/lookup.js';
import { Fault } from '../src/model/fault.js';
import type { Feature } from '../src/model/feature/feature.js';
import { boundsOf } from '../src/model/geometry/bounds.js';
import type { Geometry, Part } from '../src/model/geometry/geometry.js';
import type { Path } from '../src/model/geometry/path.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Splits lines and polygons that cross 180°, as RFC 7946 §3.1.9 asks.
 *
 * @example
 * await pipeline(input, parse(), cutAntimeridian(), stringify(), output);
 */
export const cutAntimeridian = defineTransform({
  module: import.meta.url,
  name: 'cut-antimeridian',
  group: 'mend',
  summary: 'Split lines and polygons that cross 180°',
  details:
    'Longitudes up to 0.00001° beyond ±180 are moved onto it, and those further out are brought into range. An edge that spans more than 180° crosses the short way, but for two cases. A level edge of 360° or more goes round the world if its ring has no other jump and does not run into that edge; otherwise it is a seam, as in TopoJSON. A counterclockwise rectangle that reaches beyond ±180 is an extent, and is taken as written. A ring around a pole takes the smaller cap, and what is cut comes out wound by the right-hand rule.',
  example: 'cut-antimeridian fixtures/pacific.geojson',
  options: {
    asWritten: { type: 'boolean', describe: 'Take every edge as written, and only bring longitudes into range' },
  },
  needsCrs: true,
  create({ asWritten = false }) {
    const isDue = (path: Path): boolean => needsCutting(path, asWritten);
    return (feature, emit) => {
      const cut = (leaf: Geometry): Geometry | null => {
        const parts = leaf.parts.flatMap((part) => (part.some(isDue) ? cutPart(part, asWritten, feature) : [part]));
        if (parts.length === leaf.parts.length && parts.every((part, i) => part === leaf.parts[i])) return leaf;
        return parts.length ? leaf.withAnyParts(parts) : null;
      };
      if (feature.geometry && feature.paths().some(isDue)) {
        refuseProjected(feature);
        feature.setGeometry(feature.geometry.mapLeaves(cut));
      }
      emit(feature);
    };
  },
});

/** An edge is cut at every turn round the world that it makes, so there must be a bound. */
const MOST_DEGREES = 3600;

function refuseProjected(feature: Feature): void {
  const [, south, , , north] = boundsOf(feature.geometry);
  // Real files overshoot the poles by a rounding error, but not by a degree.
  const isFar = south < -91 || north > 91 || feature.paths().some(hasEndlessEdge);
  if (!isFar && !isProjected(feature.crs, feature.ledger.input)) return;
  const hint = 'Put the reproject step first, or check that longitude comes before latitude.';
  throw new Fault(
    'latitude-range',
    'the positions are not longitudes and latitudes',
    hint,
    feature.members.placeOf('geometry'),
  );
}

function hasEndlessEdge(path: Path): boolean {
  for (let i = 1; i < path.length; i++) if (Math.abs(path.x(i) - path.x(i - 1)) > MOST_DEGREES) return true;
  return false;
}

function cutPart(part: Part, isAsWritten: boolean, feature: Feature): Part[] {
  const [first] = part;
  if (first.role === 'points') return [[wrapPoints(first)]];
  if (first.role !== 'line') return cutPolygon(part, isAsWritten, (what) => feature.count(what));
  const lines = cutLine(first, isAsWritten);
  return lines.length === 1 && lines[0] === first ? [part] : lines.map((line) => [line]);
}
