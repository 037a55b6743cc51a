import { mendGeometry } from '../src/algorithms/mending/paths.js';
import { mendUnreadable } from '../src/algorithms/mending/unreadable.js';
import { JsonObject } from '../src/json/object.js';
import { lengthOf } from '../src/json/value.js';
import { BoxPlan, TYPE_MEMBER } from '../src/model/collection.js';
import { HOLDER } from '../src/model/feature/arrays.js';
import type { Feature } from '../src/model/feature/feature.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Mends the faults that have one right answer, and leaves the rest for `validate`.
 *
 * @example
 * const { changes } = await run({ input: 'raw.geojson', steps: [repair(), validate()], output: 'clean.geojson' });
 */
export const repair = defineTransform({
  module: import.meta.url,
  name: 'repair',
  group: 'mend',
  summary: 'Mend what has one right answer, and count each mend',
  details:
    'It closes rings, rewinds, and removes empty parts and rings, and repeated positions unless their times differ or too few would be left. It respells types, adds a missing type, properties or geometry, and mends "id":null, "properties":[], "features":null and a bad bbox. In positions it turns numeric strings into numbers, and brings in a longitude or latitude that is up to 0.00001° out of range. Null or NaN after the second number costs the geometry that dimension and any later one; a bare NaN needs --nan-to-null. A geometry that still cannot be read is passed on for validate, and so are holes under an empty shell.',
  example: 'repair then validate --on-error skip fixtures/flawed.geojson',
  options: {
    dropMisaligned: { type: 'boolean', describe: 'Remove per-position arrays that do not fit their geometry' },
    nullUnreadable: {
      type: 'boolean',
      describe: 'Make a geometry null if it still cannot be read, and keep its feature and properties',
    },
  },
  keepsExtent: true,
  needsCrs: true,
  mendsNullFeatures: true,
  create:
    ({ dropMisaligned = false, nullUnreadable = false }) =>
    (feature, emit) => {
      mendMembers(feature);
      if (feature.faults.length) mendUnreadable(feature);
      if (feature.faults.length && nullUnreadable) {
        feature.members.set('geometry', null);
        feature.readGeometry();
        feature.count('unreadable geometries made null');
      }
      if (feature.faults.length === 0) {
        if (dropMisaligned) dropMisfits(feature);
        mendGeometry(feature);
      }
      emit(feature);
    },
  collection(collection) {
    const { members, header, isFooter, isImplied } = collection;
    if (collection.wasNull && !isFooter) collection.count('null features made empty');
    collection.box = Math.max(collection.box, BoxPlan.Mend);
    if (!isFooter || isImplied || [...header, ...members].some(({ name }) => name === 'type')) return;
    collection.members = [...members, TYPE_MEMBER];
    collection.count('missing members added');
  },
});

const REQUIRED = Object.entries({ type: 'Feature', properties: {}, geometry: null });

function mendMembers(feature: Feature): void {
  const { members } = feature;
  if (members.kindOf('id') === 'null') {
    members.delete('id');
    feature.count('null ids removed');
  }
  // PHP writes an empty object in this way.
  if (members.kindOf('properties') === 'array' && lengthOf(members.get('properties')) === 0) {
    members.set('properties', JsonObject.empty());
    feature.count('empty properties made objects');
  }
  if (feature.misspellings.length) feature.count('types respelled', feature.misspellings.length);
  for (const [name, value] of REQUIRED) {
    if (feature.members.has(name)) continue;
    feature.members.set(name, value && typeof value === 'object' ? JsonObject.empty() : value);
    feature.count('missing members added');
  }
}

function dropMisfits(feature: Feature): void {
  const { misfits } = feature.findArrays();
  if (misfits.length === 0) return;
  const properties = feature.editProperties();
  const holder = JsonObject.from(properties.get(HOLDER));
  for (const { name } of misfits) holder?.delete(name);
  properties.set(HOLDER, holder);
  feature.count('misaligned arrays dropped', misfits.length);
}
