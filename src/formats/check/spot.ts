// Where on the map a fault lies, from the place that it has in the text.
import type { Place } from '../../json/held.js';
import type { Fault } from '../../model/fault.js';
import type { Path } from '../../model/geometry/path.js';

export interface Spot {
  x: number;
  y: number;
  /** The path that the fault is about, if it is about one, and the position in it, if it is about one. */
  path: Path | undefined;
  index: number | undefined;
}

const MOST_SEARCHED = 100;

/** A fault of the feature as a whole is put at its first position. Undefined if it has none. */
export function spotOf({ place, at }: Fault, paths: readonly Path[]): Spot | undefined {
  const isHere = (other: Place): boolean =>
    other === place ||
    (typeof other === 'object' &&
      typeof place === 'object' &&
      other.holder === place.holder &&
      other.key === place.key);
  let [path, index]: [Path?, number?] = [];
  // What a user's function made has no address.
  for (const near of typeof place === 'number' ? lastFrom(place, paths) : paths.slice(0, MOST_SEARCHED)) {
    for (let i = 0; !path && i < near.length; i++) if (isHere(near.place(i))) [path, index] = [near, i];
    if (!path && isHere(near.place())) path = near;
  }
  const holder = path?.length ? path : paths.find(({ length }) => length);
  return holder && { x: at?.[0] ?? holder.x(index ?? 0), y: at?.[1] ?? holder.y(index ?? 0), path, index };
}

/** The last path that starts at or before an address. They are in the order of the text, and may be 100,000. */
function lastFrom(address: number, paths: readonly Path[]): readonly Path[] {
  let [low, high] = [0, paths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((paths[middle].place() as number) <= address) low = middle + 1;
    else high = middle;
  }
  return paths.slice(Math.max(low - 1, 0), low);
}
