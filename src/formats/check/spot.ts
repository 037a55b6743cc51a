// Where on the map a fault lies, from the place that it has in the text.
import type { Fault } from '../../model/fault.js';
import type { Path } from '../../model/geometry/path.js';

export interface Spot {
  x: number;
  y: number;
  /** The path that the fault is about, if it is about one, and the position in it, if it is about one. */
  path: Path | undefined;
  index: number | undefined;
}

/** A fault of the feature as a whole is put at its first position. Undefined if it has none. */
export function spotOf({ place, at }: Fault, paths: readonly Path[]): Spot | undefined {
  const near = typeof place === 'number' ? lastFrom(place, paths) : paths.length === 1 ? paths[0] : undefined;
  let index: number | undefined;
  for (let i = 0; near && index === undefined && i < near.length; i++) if (near.place(i) === place) index = i;
  const path = index !== undefined || near?.place() === place ? near : undefined;
  const holder = path?.length ? path : paths.find(({ length }) => length);
  return holder && { x: at?.[0] ?? holder.x(index ?? 0), y: at?.[1] ?? holder.y(index ?? 0), path, index };
}

/** The last path that starts at or before an address. They are in the order of the text, and may be 100,000. */
function lastFrom(address: number, paths: readonly Path[]): Path | undefined {
  let [low, high] = [0, paths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((paths[middle].place() as number) <= address) low = middle + 1;
    else high = middle;
  }
  return paths[low - 1];
}
