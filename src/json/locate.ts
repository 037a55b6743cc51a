// Turns addresses into lines, columns and JSON Pointers. This runs only for findings, so scanning need not track them.
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from './ascii.js';
import { Held, type Place } from './held.js';
import type { Kernel } from './kernel.js';
import { STOPPED_AT } from './layout.js';
import { decodeString } from './tape.js';
import { workspace } from './workspace.js';

/** Both count from 1. A column counts Unicode code points. */
export interface LineColumn {
  line: number;
  column: number;
}

/** The line and column at `end`, given those at `start`. */
export function advance(
  memory: { kernel: Kernel; state: Int32Array },
  from: LineColumn,
  start: number,
  end: number,
): LineColumn {
  const lines = memory.kernel.countLines(start, end);
  const characters = memory.kernel.countCharacters(memory.state[STOPPED_AT], end);
  return { line: from.line + lines, column: (lines ? 1 : from.column) + characters };
}

export function pointerSegment(key: string | number): string {
  return typeof key === 'number' || !/[~/]/.test(key)
    ? `/${key}`
    : `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** An open array or object. `keyEnd` is 0 until an object's current key has been passed. */
interface Level {
  isArray: boolean;
  index: number;
  keyStart: number;
  keyEnd: number;
}

/** Walks forwards through one record, whose text must be valid as far as the addresses asked for. */
export class PointerCursor {
  private readonly levels: Level[] = [];

  constructor(private at: number) {}

  pointerAt(address: number): string {
    const { bytes } = workspace;
    const { levels } = this;
    let level = levels.at(-1);
    let at = this.at;
    for (; at < address; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        const start = at++;
        while (at < address && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
        if (at < address && level && !level.isArray && !level.keyEnd) [level.keyStart, level.keyEnd] = [start, at + 1];
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        level = { isArray: byte === OPEN_BRACKET, index: 0, keyStart: 0, keyEnd: 0 };
        levels.push(level);
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        levels.pop();
        level = levels.at(-1);
      } else if (byte === COMMA && level) {
        level.index++;
        level.keyEnd = 0;
      }
    }
    this.at = at;
    let pointer = '';
    for (const { isArray, index, keyStart, keyEnd } of levels) {
      if (isArray || keyEnd) pointer += pointerSegment(isArray ? index : decodeString(keyStart, keyEnd));
    }
    return pointer;
  }
}

/** The pointer of a place in a plain value; empty if it is not in there. */
export function plainPointer(root: unknown, place: Exclude<Place, number> | undefined): string {
  const holder = place?.holder instanceof Held ? place.holder.place() : place;
  const pointer = typeof holder === 'object' ? pointerTo(holder.holder, root, new Set()) : undefined;
  if (pointer === undefined) return '';
  return place?.key === undefined ? pointer : pointer + pointerSegment(place.key);
}

function pointerTo(target: unknown, value: unknown, seen: Set<unknown>): string | undefined {
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  if (value === target) return '';
  seen.add(value);
  for (const [key, child] of Object.entries(value)) {
    const rest = pointerTo(target, child, seen);
    if (rest !== undefined) return pointerSegment(key) + rest;
  }
  return undefined;
}
