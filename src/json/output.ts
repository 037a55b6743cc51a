// Writes compact JSON to the workspace's output region.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from './ascii.js';
import { Held } from './held.js';
import { MAX_DEPTH, MOST_NUMBERS, SPACED, TRAITS } from './layout.js';
import { kernel, workspace } from './workspace.js';

/** A plain value that JSON cannot express. */
export class Unwritable extends Error {}

/** Makes room for this many more bytes, and returns the address at which they go. */
export function reserve(bytes: number): number {
  if (workspace.written + bytes > workspace.output.length) workspace.grow('output', workspace.written + bytes);
  return workspace.outputAddress + workspace.written;
}

/** What was written since `mark`, which is then forgotten. The view is good until the next write. */
export function takeOutput(mark: number): Buffer {
  const bytes = workspace.output.subarray(mark, workspace.written);
  workspace.written = mark;
  return bytes;
}

export function writeByte(byte: number): void {
  if (workspace.written === workspace.output.length) workspace.grow('output');
  workspace.output[workspace.written++] = byte;
}

/** Copies whole tokens of the current record. */
export function writeSource(start: number, end: number): void {
  const to = reserve(end - start);
  workspace.written += isSpaced() ? kernel.squeeze(to, start, end) : kernel.copy(to, start, end);
}

/** Whether the current record has whitespace between its tokens. */
export function isSpaced(): boolean {
  return (workspace.state[TRAITS] & SPACED) !== 0;
}

/** Below this length a loop is quicker than a call into Node. */
const SHORT = 48;

export function writeText(text: string): void {
  reserve(text.length < SHORT ? text.length * 3 : Buffer.byteLength(text));
  const { output, written } = workspace;
  let i = 0;
  if (text.length < SHORT)
    for (; i < text.length && text.charCodeAt(i) < 0x80; i++) output[written + i] = text.charCodeAt(i);
  workspace.written += i === text.length ? i : output.write(text, written);
}

function writeString(text: string): void {
  reserve(text.length + 2);
  const { output } = workspace;
  let at = workspace.written;
  output[at++] = QUOTE;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < SPACE || code >= 0x80 || code === QUOTE || code === BACKSLASH) return writeText(JSON.stringify(text));
    output[at++] = code;
  }
  output[at++] = QUOTE;
  workspace.written = at;
}

/** Writes UTF-8 as a JSON string. Bytes that are not UTF-8 are left for the scanner to refuse. */
export function writeQuoted(bytes: Uint8Array, start = 0, end = bytes.length): void {
  writeByte(QUOTE);
  for (let at = start; at < end; at++) {
    reserve(end - at);
    const { output } = workspace;
    let to = workspace.written;
    for (; at < end && bytes[at] >= SPACE && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH; at++)
      output[to++] = bytes[at];
    workspace.written = to;
    if (at < end) writeText(JSON.stringify(String.fromCharCode(bytes[at])).slice(1, -1));
  }
  writeByte(QUOTE);
}

export function writeNumber(value: number): void {
  const length = kernel.printNumber(reserve(48), value);
  if (length) workspace.written += length;
  else if (Number.isFinite(value)) writeText(String(value));
  else if (Number.isNaN(value)) throw new Unwritable('NaN is not JSON');
  // Reading 1e999 is where an infinity comes from, and it reads back as one.
  else writeText(value > 0 ? '1e999' : '-1e999');
}

/** Writes a Value. Plain ones come out as `JSON.stringify` has them, but for bigints and numbers that are not finite. */
export function writeValue(value: unknown, depth = 0): void {
  if (typeof value === 'number') writeNumber(value);
  else if (typeof value === 'string') writeString(value);
  else if (typeof value !== 'object') writeText(isWritable(value) ? String(value) : 'null');
  else if (value instanceof Held) value.write();
  else if (value === null) writeText('null');
  else if (depth > MAX_DEPTH) throw new Unwritable(`a value holds itself, or is nested over ${MAX_DEPTH} deep`);
  else if (Array.isArray(value)) writeArray(value, depth + 1);
  else if ('toJSON' in value && typeof value.toJSON === 'function') writeValue(value.toJSON(), depth + 1);
  else if (value instanceof Promise) throw new Unwritable('a value is a promise, which needs an await');
  else writeObject(value as Record<string, unknown>, depth + 1);
}

function isWritable(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}

function writeArray(items: unknown[], depth: number): void {
  writeByte(OPEN_BRACKET);
  for (let i = writePositions(items); i < items.length; i++) {
    if (i) writeByte(COMMA);
    const item = items[i];
    if (typeof item === 'number') writeNumber(item);
    else writeValue(item, depth);
  }
  writeByte(CLOSE_BRACKET);
}

/** Writes as many of the first items as are short arrays of numbers, many to a call of the kernel. Returns how many. */
function writePositions(items: unknown[]): number {
  // An index here would see arrays of arrays too, and V8 would then box the numbers of every position to match.
  const first = items.at(0);
  const width = Array.isArray(first) && typeof Reflect.get(first, 0) === 'number' ? first.length : 0;
  let done = 0;
  while (width && done < items.length) {
    const count = gatherNumbers(items, done, Math.min(items.length - done, Math.floor(MOST_NUMBERS / width)), width);
    const length = count && kernel.printArrays(reserve(32 * count * (width + 1)), count, width);
    if (!length) break;
    workspace.written += length;
    done += count;
  }
  // The comma after the last.
  if (done) workspace.written--;
  return done;
}

function gatherNumbers(items: unknown[], first: number, most: number, width: number): number {
  const { numbers } = workspace;
  for (let i = 0, at = 0; i < most; i++) {
    const item = items[first + i];
    if (!Array.isArray(item) || item.length !== width) return i;
    for (let n = 0; n < width; n++) {
      const number = item[n];
      if (typeof number !== 'number') return i;
      numbers[at++] = number;
    }
  }
  return most;
}

/** In a loop over the names this costs nothing, unlike `Object.hasOwn`. */
const isOwn = Object.prototype.hasOwnProperty;

function writeObject(object: Record<string, unknown>, depth: number): void {
  writeByte(OPEN_BRACE);
  for (const name in object) if (isOwn.call(object, name)) writeMember(name, object[name], depth);
  writeByte(CLOSE_BRACE);
}

/** Writes a member of an object that is being written. */
export function writeMember(name: string, value: unknown, depth = 0): void {
  if (!isWritable(value)) return;
  separateMember();
  writeString(name);
  writeByte(COLON);
  writeValue(value, depth);
}

/** Writes the comma before a member, unless it is its object's first. */
export function separateMember(): void {
  if (workspace.output[workspace.written - 1] !== OPEN_BRACE) writeByte(COMMA);
}

/** A Value as JSON text. */
export function textOf(value: unknown): string {
  const mark = workspace.written;
  try {
    writeValue(value);
    return workspace.output.toString('utf8', mark, workspace.written);
  } finally {
    workspace.written = mark;
  }
}
