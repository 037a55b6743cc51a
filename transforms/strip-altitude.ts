import { quote } from '../src/base/words.js';
import { JsonObject } from '../src/json/object.js';
import { List, type Value } from '../src/json/value.js';
import { Fault, sortOf } from '../src/model/fault.js';
import { HOLDER, nestMembers, nestValues } from '../src/model/feature/arrays.js';
import type { Feature } from '../src/model/feature/feature.js';
import type { Geometry } from '../src/model/geometry/geometry.js';
import type { Path } from '../src/model/geometry/path.js';
import { numbersOf } from '../src/model/geometry/position.js';
import { editPositions, type PositionEdit } from '../src/model/geometry/unread.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Cuts positions to two numbers.
 *
 * @example
 * await pipeline(input, parse(), stripAltitude({ keepAs: 'elevation' }), stringify(), output);
 */
export const stripAltitude = defineTransform({
  module: import.meta.url,
  name: 'strip-altitude',
  group: 'geometry',
  summary: 'Cut positions to two numbers',
  details:
    'Whatever follows the second number goes, be it a number or not. Boxes lose their altitudes too. With --keep-as, a position without altitude gets null, and a feature without any gets no array.',
  example: 'strip-altitude --keep-as elevation fixtures/run.geojson',
  options: {
    keepAs: { type: 'string', label: 'NAME', describe: 'First move the altitudes to coordinateProperties.NAME' },
  },
  ordinarily: () => ({ ifFlat: true }),
  create:
    ({ keepAs }) =>
    (feature, emit) => {
      const cut = feature.faults.length ? cutUnread(feature) : undefined;
      const { geometry } = feature;
      if (keepAs !== undefined && geometry && (cut ? cut.some((z) => z !== undefined) : hasAltitude(geometry)))
        keepAltitudes(feature, geometry, keepAs, cut);
      feature.editPaths(flatten);
      // A box may have had altitudes even where the positions had none.
      if (feature.paths().length) feature.refreshBoxes();
      emit(feature);
    },
});

function flatten(path: Path): Path {
  return path.flattened();
}

function hasAltitude(geometry: Geometry): boolean {
  return geometry.paths().some((path) => path.hasAltitude());
}

/** What follows the second number may be why a geometry cannot be read. Returns the third item of each position. */
function cutUnread(feature: Feature): Value[] {
  const thirds: Value[] = [];
  const cut: PositionEdit = (items) => {
    if (items.length) thirds.push(Number.isNaN(items[2]) ? null : items[2]);
    return items.slice(0, 2);
  };
  feature.members.set(
    'geometry',
    editPositions(feature.members.get('geometry'), () => cut),
  );
  feature.readGeometry();
  return thirds;
}

function keepAltitudes(feature: Feature, geometry: Geometry, name: string, cut: Value[] | undefined): void {
  const properties = feature.editProperties();
  const kind = properties.kindOf(HOLDER);
  const holder = kind === 'missing' || kind === 'null' ? JsonObject.empty() : JsonObject.from(properties.get(HOLDER));
  if (!holder) {
    const message = `${quote(HOLDER)} is ${sortOf(properties.get(HOLDER))}, so it cannot take the altitudes`;
    throw new Fault('coordinate-properties', message, 'Make it an object, or rename it.', properties.placeOf(HOLDER));
  }
  if (holder.has(name)) {
    throw new Fault(
      'name-clash',
      `${HOLDER} already has ${quote(name)}`,
      'Pass another name to --keep-as.',
      holder.placeOf(name),
    );
  }
  let next = 0;
  const altitudesOf = (path: Path): List =>
    new List(Array.from({ length: path.length }, (_, i) => (cut ? cut[next++] : numbersOf(path, i)[2]) ?? null));
  properties.set(
    HOLDER,
    holder.set(
      name,
      nestMembers(geometry, (leaf) => nestValues(leaf, altitudesOf)),
    ),
  );
}
