// Single positions as JSON. A number that no step changed comes from the position's source, and so keeps its text.
import { CLOSE_BRACKET, COMMA, DOT, OPEN_BRACKET, SPACE } from '../../json/ascii.js';
import { FLATTENED, FROM_TEXT, SWAPPED, X_CHANGED, Y_CHANGED } from '../../json/layout.js';
import { writeByte, writeNumber, writeSource, writeValue } from '../../json/output.js';
import { numberOf, toPlain, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import type { Path } from './path.js';
import { FLAGS, findClose, numbersAt, plainNumbers, SOURCE } from './rows.js';

/** All the numbers of a position. */
export function numbersOf(path: Path, index: number): Value[] {
  return numbersAt(path.table, path.rowOf(index));
}

export function plainPosition(path: Path, index: number): unknown[] {
  return path.hasExtras(index)
    ? numbersOf(path, index).map((number) => toPlain(number))
    : plainNumbers(path.table, path.rowOf(index));
}

/** Whether two positions of a path are equal in all their numbers. */
export function samePosition(path: Path, a: number, b: number): boolean {
  if (path.x(a) !== path.x(b) || path.y(a) !== path.y(b)) return false;
  if (path.z(a) !== path.z(b) && !Object.is(path.z(a), path.z(b))) return false;
  if (!path.hasExtras(a) && !path.hasExtras(b)) return true;
  return numbersOf(path, a).map(numberOf).join() === numbersOf(path, b).map(numberOf).join();
}

export function writePosition(path: Path, index: number): void {
  const flags = path.table.ints[2 * path.rowOf(index) + FLAGS];
  if (!(flags & FROM_TEXT)) return writeValue(numbersOf(path, index));
  const { bytes } = workspace;
  const start = path.table.ints[2 * path.rowOf(index) + SOURCE];
  let xEnd = start;
  while (bytes[xEnd] !== COMMA) xEnd++;
  let yEnd = xEnd + 1;
  while (bytes[yEnd] !== COMMA && bytes[yEnd] !== CLOSE_BRACKET) yEnd++;
  const end = flags & FLATTENED ? yEnd : findClose(yEnd);
  if (flags & (X_CHANGED | Y_CHANGED | SWAPPED)) {
    writeByte(OPEN_BRACKET);
    if (flags & X_CHANGED) writeNumber(path.x(index));
    else if (flags & SWAPPED) writeSource(xEnd + 1, yEnd);
    else writeSource(start + 1, xEnd);
    writeByte(COMMA);
    if (flags & Y_CHANGED) writeNumber(path.y(index));
    else if (flags & SWAPPED) writeSource(start + 1, xEnd);
    else writeSource(xEnd + 1, yEnd);
    if (end > yEnd) writeSource(yEnd, end);
  } else writeSource(start, end);
  writeByte(CLOSE_BRACKET);
}

/** Whether a position would be written with more decimals than this in its x or y, such as trailing zeros. */
export function showsMoreDecimals(path: Path, index: number, decimals: number): boolean {
  const flags = path.table.ints[2 * path.rowOf(index) + FLAGS];
  if (!(flags & FROM_TEXT) || (flags & X_CHANGED && flags & Y_CHANGED)) return false;
  const { bytes } = workspace;
  let at = path.table.ints[2 * path.rowOf(index) + SOURCE];
  for (let changed = X_CHANGED; changed <= Y_CHANGED; changed *= 2) {
    let shown = -Infinity;
    for (at++; bytes[at] !== COMMA && bytes[at] !== CLOSE_BRACKET; at++)
      shown = bytes[at] === DOT ? 0 : shown + Number(bytes[at] > SPACE);
    if (shown > decimals && !(flags & (flags & SWAPPED ? changed ^ (X_CHANGED | Y_CHANGED) : changed))) return true;
  }
  return false;
}

/**
 * A path with one position of each run of equal ones: the first, or for a ring's closing run the last.
 * A repeat for whose index `stays` holds is not removed.
 */
export function withoutRepeats(path: Path, stays?: (index: number) => boolean): Path {
  if (nextRepeat(path, 1) >= path.length) return path;
  const kept = [0];
  for (let i = 1; i < path.length; i++) if (!samePosition(path, i - 1, i) || stays?.(i)) kept.push(i);
  if (path.isRing && kept.length > 1) kept[kept.length - 1] = path.length - 1;
  return path.pick(kept);
}

/** The first index from this one whose position repeats the one before it; the path's length if there is none. */
export function nextRepeat(path: Path, from: number): number {
  const { table, stride, length } = path;
  const { floats } = table;
  for (let i = from, row = path.rowOf(from); i < length; i++, row += stride) {
    if (floats[row] === floats[row - stride] && samePosition(path, i - 1, i)) return i;
  }
  return length;
}
