import { cutTrack, type TrackCuts } from '../src/algorithms/tracks/cut.js';
import { emitPoints } from '../src/algorithms/tracks/points.js';
import { UsageError } from '../src/base/errors.js';
import { JsonObject } from '../src/json/object.js';
import { HOLDER } from '../src/model/feature/arrays.js';
import type { Feature } from '../src/model/feature/feature.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import { defineTransform } from '../src/streams/define.js';

const TRACK_TYPES: unknown[] = ['LineString', 'MultiLineString', 'MultiPoint'];

/**
 * Cuts lines and MultiPoints by index or time, along with their per-position arrays.
 *
 * @example
 * await pipeline(input, parse(), slice({ since: '2024-05-01T10:00:00Z', maxGap: '5m' }), stringify(), output);
 */
export const slice = defineTransform({
  module: import.meta.url,
  name: 'slice',
  group: 'geometry',
  summary: 'Cut tracks by index or time, with their values',
  details:
    'It cuts LineStrings, MultiLineStrings and MultiPoints, keeps their type, and passes other geometries on. The options apply in the order listed, and a time without a zone is UTC. A line left with under two positions is dropped, as is a feature with nothing left.',
  example: 'slice --since 2024-05-01T10:00:15Z --interpolate --max-gap 5m fixtures/run.geojson',
  options: {
    start: {
      type: 'integer',
      label: 'I',
      describe: 'Keep positions from this index, counting through all parts; negative counts from the end',
    },
    end: { type: 'integer', label: 'J', describe: 'Keep positions before this index' },
    since: { type: 'time', describe: 'Keep positions from this time: RFC 3339, a date (UTC) or epoch milliseconds' },
    until: { type: 'time', describe: 'Keep positions before this time' },
    interpolate: { type: 'boolean', describe: 'Add positions exactly at --since and --until, which is then inclusive' },
    maxGap: { type: 'duration', min: 0, describe: 'Start a new feature at each longer pause, such as 5m' },
    maxPoints: {
      type: 'integer',
      min: 2,
      describe: 'Make pieces of at most this many positions, sharing their end points if they are lines',
    },
    points: { type: 'boolean', describe: 'Make a Point feature of each position, with its values as plain properties' },
    keep: { type: 'list', label: 'A,B', describe: 'Keep only these members of coordinateProperties' },
  },
  check(options) {
    const { start = 0, end, since = -Infinity, until = Infinity, interpolate, points, maxGap, maxPoints } = options;
    if (Object.values(options).every((value) => value === false))
      throw new UsageError('slice needs an option that says what to cut', 'See geojson-stream slice --help.');
    if (end !== undefined && (end === 0 || (start >= end && start < 0 === end < 0)))
      throw new UsageError(`--start ${start} with --end ${end} would keep nothing`);
    if (since > until || (since === until && !(interpolate && points)))
      throw new UsageError('--since must be earlier than --until');
    if (interpolate && since === -Infinity && until === Infinity)
      throw new UsageError('--interpolate needs --since or --until');
    if (points && (maxGap ?? maxPoints) !== undefined)
      throw new UsageError('--points makes single positions, so it cannot go with --max-gap or --max-points');
  },
  mayStall: ({ points, maxGap, maxPoints }) => points === true || (maxGap ?? maxPoints) !== undefined,
  names: ({ keep = [] }) =>
    keep.map((name) => ({
      name,
      isIn: (feature) => holderOf(feature)?.has(name) === true,
      others: (feature) => holderOf(feature)?.entries().keys() ?? [],
    })),
  create({ keep, ...cuts }) {
    const doesCut = Object.values(cuts).some((value) => value !== false);
    return (feature, emit) => {
      const { geometry } = feature;
      if (keep) keepArrays(feature, keep);
      if (doesCut && geometry?.parts.length && TRACK_TYPES.includes(geometry.type)) cut(feature, geometry, cuts, emit);
      else emit(feature);
    };
  },
});

function cut(feature: Feature, geometry: Geometry, cuts: TrackCuts, emit: (feature: Feature) => void): void {
  const pieces = cutTrack(feature, cuts);
  if (cuts.points) return emitPoints(feature, geometry, pieces.flat(), emit);
  const paths = geometry.paths();
  for (const piece of pieces) {
    const isWhole = piece.length === paths.length && piece.every((path, i) => path === paths[i]);
    emit(feature.withGeometry(isWhole ? geometry : geometry.withParts(piece.map((path) => [path]))));
  }
}

function holderOf({ properties }: Feature): JsonObject | undefined {
  return JsonObject.from(properties?.get(HOLDER));
}

function keepArrays(feature: Feature, names: readonly string[]): void {
  const holder = holderOf(feature);
  const unwanted = [...(holder?.entries().keys() ?? [])].filter((name) => !names.includes(name));
  for (const name of unwanted) holder?.delete(name);
  if (unwanted.length) feature.editProperties().set(HOLDER, holder);
}
