// Writes what is not JSON to the workspace's output region. Numbers are little-endian.
import { reserve, writeByte } from './output.js';
import { kernel, workspace } from './workspace.js';

/** Below this length a loop is quicker than making a view. */
const SHORT = 64;

/** Returns the address of so many bytes, which then count as written. Views of the memory must be taken after this. */
export function claim(length: number): number {
  const at = reserve(length);
  workspace.written += length;
  return at;
}

export function putU16(value: number): void {
  const at = claim(2);
  workspace.view.setUint16(at, value, true);
}

export function putU32(value: number): void {
  const at = claim(4);
  workspace.view.setUint32(at, value, true);
}

export function putF64(value: number): void {
  const at = claim(8);
  workspace.view.setFloat64(at, value, true);
}

/** A number must be a safe integer. */
export function putI64(value: number | bigint): void {
  const at = claim(8);
  if (typeof value === 'bigint') return workspace.view.setBigInt64(at, value, true);
  workspace.view.setInt32(at, value | 0, true);
  workspace.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
}

/** Seven bits a byte, the lowest first. */
export function putVarint(value: number): void {
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) writeByte((rest & 0x7f) | 0x80);
  writeByte(rest);
}

/** Leaves room for a number that is known only later. Returns its place, for `patchU32`. */
export function leaveU32(): number {
  putU32(0);
  return workspace.written - 4;
}

/** By default the number is how many bytes have followed it. */
export function patchU32(place: number, value = workspace.written - place - 4): void {
  workspace.view.setUint32(workspace.outputAddress + place, value, true);
}

/** Copies what lies between two addresses of the input region. */
export function putSource(start: number, end: number): void {
  kernel.copy(claim(end - start), start, end);
}

export function putBytes(bytes: Uint8Array, start = 0, end = bytes.length): void {
  const to = claim(end - start);
  const memory = workspace.bytes;
  if (end - start > SHORT) memory.set(bytes.subarray(start, end), to);
  else for (let at = start; at < end; at++) memory[to + at - start] = bytes[at];
}
