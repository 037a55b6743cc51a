import { isProjected } from '../src/algorithms/crs/lookup.js';
import { KEEP_VALID } from '../src/algorithms/overlay/options.js';
import { LONGEST_DEGREE, simplified } from '../src/algorithms/simplify/douglas-peucker.js';
import { Fault } from '../src/model/fault.js';
import type { Feature } from '../src/model/feature/feature.js';
import { boundsOf } from '../src/model/geometry/bounds.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Simplifies lines and rings by the Douglas-Peucker method.
 *
 * @example
 * await pipeline(input, parse(), simplify({ tolerance: '50m', keepValid: true }), stringify(), output);
 */
export const simplify = defineTransform({
  module: import.meta.url,
  name: 'simplify',
  group: 'geometry',
  summary: 'Simplify lines and rings (Douglas-Peucker)',
  details:
    'Rings keep their winding, and at least four positions. Without --keep-valid they may come to cross. Each feature is simplified on its own, so borders that features share are not kept. Use mapshaper where that matters.',
  example: 'simplify 100m fixtures/run.geojson',
  options: {
    tolerance: {
      type: 'distance',
      label: 'TOLERANCE',
      positional: true,
      min: 0,
      describe: 'How far the result may stray: in the units of the coordinates, or for degrees as 50m or 2km',
    },
    ...KEEP_VALID,
  },
  restsOn: ({ tolerance }) => (typeof tolerance === 'string' ? 'degrees' : undefined),
  mayStall: ({ keepValid }) => keepValid === true,
  async create({ tolerance, keepValid = false }) {
    const [distance, inMetres] = [Number.parseFloat(`${tolerance}`), typeof tolerance === 'string'];
    const keeper = keepValid ? await (await import('../src/algorithms/overlay/keep-valid.js')).loadKeeper() : undefined;
    const plainly = (leaf: Geometry, share: number): Geometry | null =>
      leaf.mapPaths((path) => simplified(path, { distance: share * distance, inMetres, keepsLoops: keepValid }));
    const edit = (leaf: Geometry, feature: Feature): Geometry | null => {
      const plain = plainly(leaf, 1);
      if (!keeper?.isSpoiled(leaf, plain)) return plain;
      return keeper.simplified(leaf, feature, distance / (inMetres ? LONGEST_DEGREE : 1), (share) =>
        plainly(leaf, share),
      );
    };
    return (feature, emit) => {
      if (inMetres && feature.geometry) refuseProjected(feature);
      feature.setGeometry(feature.geometry?.mapLeaves((leaf) => edit(leaf, feature)) ?? null);
      emit(feature);
    };
  },
});

function refuseProjected(feature: Feature): void {
  const [, south, , , north] = boundsOf(feature.geometry);
  if (south >= -91 && north <= 91 && !isProjected(feature.crs, feature.ledger.input)) return;
  const message = 'a tolerance in metres needs longitudes and latitudes, which the positions are not';
  const hint = 'Give it as a bare number, in the units of the coordinates, or put the reproject step first.';
  throw new Fault('latitude-range', message, hint, feature.members.placeOf('geometry'));
}
