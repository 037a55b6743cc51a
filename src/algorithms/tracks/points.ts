import { quote } from '../../base/words.js';
import { JsonObject } from '../../json/object.js';
import { Fault } from '../../model/fault.js';
import { columnOf, HOLDER } from '../../model/feature/arrays.js';
import type { Feature } from '../../model/feature/feature.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { Path } from '../../model/geometry/path.js';

/** Emits a Point feature for each position of paths made from a track's, with its values as plain properties. */
export function emitPoints(
  track: Feature,
  geometry: Geometry,
  paths: readonly Path[],
  emit: (feature: Feature) => void,
): void {
  const arrays = track.arrays();
  const bare = track.clone();
  if (bare.properties && (arrays.length || bare.properties.kindOf(HOLDER) === 'object')) {
    const properties = bare.editProperties();
    const holder = JsonObject.from(properties.get(HOLDER));
    for (const { name, isLoose } of arrays) (isLoose ? properties : holder)?.delete(name);
    if (holder) properties.set(HOLDER, holder.entries().size ? holder : undefined);
    const clash = arrays.find(
      ({ name }, i) => properties.has(name) || arrays.findIndex((other) => other.name === name) < i,
    );
    if (clash) {
      const message = `the values of ${quote(clash.name)} would replace a property of that name`;
      throw new Fault(
        'name-clash',
        message,
        `Drop it first with select ${clash.name} --invert, or leave the array out with --keep.`,
        track.properties?.placeOf(clash.name),
      );
    }
  }
  for (const path of paths) {
    const columns = arrays.map((array) => columnOf(array, path)?.values);
    for (let i = 0; i < path.length; i++) {
      const point = bare.withGeometry(geometry.withParts([[Path.join('points', [path.vertex(i)])]], 'Point'));
      for (const [n, { name }] of arrays.entries()) point.editProperties().set(name, columns[n]?.[i] ?? null);
      emit(point);
    }
  }
}
