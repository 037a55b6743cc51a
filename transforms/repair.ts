import { HOLDER } from '../src/feature/arrays.js';
import type { Feature } from '../src/feature/feature.js';
import { isWellFormed, readBox, refreshBox } from '../src/geometry/bounds.js';
import { extentOf, fits } from '../src/geometry/extent.js';
import type { Geometry } from '../src/geometry/geometry.js';
import { wound } from '../src/geometry/orientation.js';
import type { Path } from '../src/geometry/path.js';
import { samePosition, withoutRepeats } from '../src/geometry/position.js';
import { JsonObject } from '../src/json/object.js';
import { itemsOf, List, NumberText, placeOf, stringOf, type Value } from '../src/json/value.js';
import { defineTransform } from '../src/steps/define.js';
import { BoxPlan } from '../src/steps/definition.js';
import { TYPE_MEMBER } from '../src/write/envelope.js';

/**
 * Mends the faults that have one right answer, and leaves the rest for `validate`.
 *
 * @example
 * const { changes } = await run({ input: 'raw.geojson', steps: [repair(), validate()], output: 'clean.geojson' });
 */
export const repair = defineTransform({
  module: import.meta.url,
  name: 'repair',
  summary: 'Mend what has one right answer, and count each kind of mend',
  details:
    'It closes rings, removes repeated positions, rewinds, respells types, adds a missing type, properties or geometry, turns numeric strings in positions into numbers, and recomputes a bad bbox. Repeats stay where removing them would leave a line or ring too short. A geometry that still cannot be read is passed on for validate.',
  example: 'repair then validate --on-error skip fixtures/flawed.geojson',
  options: {
    dropMisaligned: { type: 'boolean', describe: 'Remove per-position arrays that do not fit their geometry' },
  },
  keepsExtent: true,
  create:
    ({ dropMisaligned = false }) =>
    (feature, emit) => {
      addMissing(feature);
      if (feature.faults.length) readNumericStrings(feature);
      if (feature.faults.length === 0) {
        if (dropMisaligned) dropMisfits(feature);
        feature.editPaths((path) => mendPath(path, feature));
        if (feature.shape) feature.setGeometry(withMendedBoxes(feature.shape, feature));
        mendBox(feature.members, feature.shape, feature);
      }
      emit(feature);
    },
  collection(collection) {
    const { members, header, isFooter, isImplied } = collection;
    collection.box = Math.max(collection.box, BoxPlan.Mend);
    if (!isFooter || isImplied || [...header, ...members].some(({ name }) => name === 'type')) return;
    collection.members = [...members, TYPE_MEMBER];
    collection.count('missing members added');
  },
});

const REQUIRED = Object.entries({ type: 'Feature', properties: {}, geometry: null });

function addMissing(feature: Feature): void {
  if (feature.misspellings.length) feature.count('types respelled', feature.misspellings.length);
  for (const [name, value] of REQUIRED) {
    if (feature.members.has(name)) continue;
    feature.members.set(name, value && typeof value === 'object' ? JsonObject.empty() : value);
    feature.count('missing members added');
  }
}

function readNumericStrings(feature: Feature): void {
  const inArray = (value: Value): Value => {
    const [, plus, digits] = /^\s*(\+?)(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*$/i.exec(stringOf(value) ?? '') ?? [];
    if (!Number.isFinite(Number(plus + digits))) return mapItems(value, inArray);
    feature.count('numeric strings converted');
    return /^-?(0|[1-9]\d*)(\.\d+)?(e.*)?$/i.test(digits) ? new NumberText(digits) : Number(digits);
  };
  const inGeometry = (value: Value): Value => {
    const geometry = JsonObject.from(value);
    if (geometry?.kindOf('coordinates') === 'array')
      geometry.set('coordinates', mapItems(geometry.get('coordinates'), inArray));
    if (geometry?.kindOf('geometries') === 'array')
      geometry.set('geometries', mapItems(geometry.get('geometries'), inGeometry));
    return geometry ?? value;
  };
  feature.members.set('geometry', inGeometry(feature.members.get('geometry')));
  feature.readGeometry();
}

function mapItems(value: Value, edit: (item: Value) => Value): Value {
  const items = itemsOf(value);
  const edited = items?.map(edit);
  return edited?.some((item, i) => item !== items?.[i]) ? new List(edited, placeOf(value)) : value;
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

function mendPath(path: Path, feature: Feature): Path {
  if (path.role === 'points') return path;
  let mended = path;
  if (path.isRing && path.length >= 3 && !samePosition(path, 0, path.length - 1)) {
    mended = path.with([path.run(0, path.length), path.vertex(0)]);
    feature.count('rings closed');
  }
  const lean = withoutRepeats(mended);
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
  if (!members.has('bbox')) return false;
  const box = readBox(members.get('bbox'));
  if (isWellFormed(box) && fits(box, extentOf(geometry))) return false;
  refreshBox(members, geometry);
  feature.count('boxes recomputed');
  return true;
}
