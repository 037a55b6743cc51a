// Geometry in the small form in which it waits to be drawn, since the bounds are known only at the end.
//
// A trace is its kind and length as a u32, its first position as two f64, and the way to each next one as two f32.
// Each way is taken from where those before it lead, so rounding does not add up. Across 180° it is the short way.
import { claim } from '../../json/binary.js';
import { workspace } from '../../json/workspace.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';

export const POINTS = 0;
export const LINE = 1;
/** The place of a finding. */
export const WARNING = 2;
export const ERROR = 3;

const KINDS = 4;
const HEAD_BYTES = 20;

export function writeTraces(geometry: Geometry): void {
  for (const part of geometry.parts) for (const path of part) if (path.length) writeTrace(path);
  for (const child of geometry.children) writeTraces(child);
}

function writeTrace(path: Path): void {
  const { length, stride, role } = path;
  const start = claim(HEAD_BYTES + 8 * (length - 1));
  const { view } = workspace;
  const { floats } = path.table;
  let x = floats[path.first];
  let y = floats[path.first + 1];
  let turns = 0;
  writeHead(start, role === 'points' ? POINTS : LINE, length, x, y);
  for (let i = 1, row = path.first + stride, at = start + HEAD_BYTES; i < length; i++, row += stride, at += 8) {
    if (Math.abs(floats[row] - floats[row - stride]) > 180 && goesBehind(path, i))
      turns += floats[row] < floats[row - stride] ? 360 : -360;
    const dx = Math.fround(floats[row] + turns - x);
    const dy = Math.fround(floats[row + 1] - y);
    view.setFloat32(at, dx, true);
    view.setFloat32(at + 4, dy, true);
    x += dx;
    y += dy;
  }
}

export function writeSpot(kind: number, x: number, y: number): void {
  writeHead(claim(HEAD_BYTES), kind, 1, x, y);
}

function writeHead(at: number, kind: number, length: number, x: number, y: number): void {
  const { view } = workspace;
  view.setUint32(at, KINDS * length + kind, true);
  view.setFloat64(at + 4, x, true);
  view.setFloat64(at + 12, y, true);
}

/** Whether the edge that ends at an index is meant to cross 180°. The level edges of a wide box are not, nor is a parallel. */
export function goesBehind(path: Path, index: number): boolean {
  const [from, to] = [path.x(index - 1), path.x(index)];
  if (path.role === 'points' || Math.abs(to - from) <= 180 || Math.max(Math.abs(from), Math.abs(to)) > 180.001)
    return false;
  const isParallel = Math.abs(to - from) >= 360 && (index === 1 || index === path.length - 1);
  const isAsWritten = path.y(index) === path.y(index - 1) && (path.isRing ? path.length === 5 : isParallel);
  return !isAsWritten && Math.max(Math.abs(path.y(index - 1)), Math.abs(path.y(index))) < 91;
}

/** Calls back with each trace's positions as x, y, x, y and so on, in an array that is used again. */
export function readTraces(bytes: Uint8Array, visit: (kind: number, xy: Float64Array, length: number) => void): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let xy = new Float64Array(1024);
  for (let at = 0; at < bytes.length; ) {
    const head = view.getUint32(at, true);
    const length = Math.floor(head / KINDS);
    if (2 * length > xy.length) xy = new Float64Array(2 * length);
    xy[0] = view.getFloat64(at + 4, true);
    xy[1] = view.getFloat64(at + 12, true);
    at += HEAD_BYTES;
    for (let i = 2; i < 2 * length; i++, at += 4) xy[i] = xy[i - 2] + view.getFloat32(at, true);
    visit(head % KINDS, xy, length);
  }
}
