// Moves positions from one CRS to another with proj4.
import proj4 from 'proj4';
import { type Definition, isGeographic } from './definition.js';
import { Domain } from './domain.js';
import { projectionOf } from './projection.js';
import { regionalVariants } from './regions.js';
import { defineCode } from './resolve.js';

/** Gives the new x and y, or else says why the position has none. */
export type Move = (x: number, y: number) => readonly number[] | string;

/** Undefined if the two are the same. */
export function converter(from: Definition, to: Definition): Move | undefined {
  if (from.text === to.text) return undefined;
  const [fromAt, toAt] = [from, to].map(regionalVariants);
  if (!fromAt && !toAt) return moveBetween(from, to);
  // The mean shift is good enough to tell which region a position is in.
  const locate = moveBetween(from, defineCode(4326, 'WGS 84'));
  const moves = new Map([[from.text + to.text, moveBetween(from, to)]]);
  return (x, y) => {
    const place = locate(x, y);
    if (typeof place === 'string') return place;
    const [source, target] = [fromAt?.(place[0], place[1]) ?? from.text, toAt?.(place[0], place[1]) ?? to.text];
    if (!source || !target) return 'no datum shift is known that is right to 5 m there';
    const move = moves.get(source + target) ?? moveBetween({ ...from, text: source }, { ...to, text: target });
    moves.set(source + target, move);
    return move(x, y);
  };
}

function moveBetween(from: Definition, to: Definition): Move {
  const [source, target] = [from, to].map(projectionOf);
  const { forward } = proj4(source, target);
  const [fromSign, toSign] = [from, to].map(({ text }) => (/\+axis=wsu/.test(text) ? -1 : 1));
  const fromDomain = isGeographic(from) ? undefined : new Domain(source);
  const toDomain = isGeographic(to) ? undefined : new Domain(target);
  // Only a projected target needs to know where on the globe a position is.
  const locate = toDomain && fromDomain && proj4(source, projectionOf(defineCode(4326, 'WGS 84'))).forward;
  return (x, y) => {
    if (!fromDomain && Math.abs(y) > 90) return `the latitude ${y} is beyond ±90`;
    const point = { x: fromSign * x, y: fromSign * y };
    try {
      if (fromDomain?.hasPosition(point.x, point.y) === false) return 'it lies outside the map of the first';
      const place = locate ? locate({ ...point }) : point;
      if (toDomain?.hasPlace(place.x, place.y) === false)
        return Math.abs(place.y) === 90
          ? 'the second has no place for that pole'
          : 'the second has no place for that part of the globe';
      const moved = forward(point);
      const isPlaced =
        Number.isFinite(moved.x + moved.y) && (toDomain || (Math.abs(moved.y) <= 90 && Math.abs(moved.x) <= 360));
      // Adding zero turns -0 into 0.
      if (isPlaced) return [toSign * moved.x + 0, toSign * moved.y + 0];
    } catch {
      // proj4 throws for some positions, and gives no number for others.
    }
    return 'it lies outside the area that they share';
  };
}
