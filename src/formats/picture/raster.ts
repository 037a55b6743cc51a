// Draws traces on any thread, by adding whole numbers to a grid that the threads share. Sums do not depend on their
// order, so neither does the picture.
import type { Box } from '../../model/geometry/bounds.js';
import { cutToBox } from './segment.js';
import { LINE, POINTS, readTraces, WARNING } from './traces.js';
import type { View } from './view.js';

/** What a line or a dot adds to a pixel that it covers. */
export const FULL = 32;
/** A sum that has come this far counts as this much. */
export const SATURATED = 2 ** 31;
/** Findings are counted in squares of so many pixels. */
export const SPOT_CELL = 10;

export interface Sheet {
  view: View;
  /** In pixels. A width of 0, or a radius under 0.8, is one whole pixel. */
  lineWidth: number;
  dotRadius: number;
  ink: Uint32Array;
  /** For each square, the number of warnings and that of errors. */
  spots: Uint32Array;
}

export function drawTraces(bytes: Uint8Array, sheet: Sheet): void {
  const pen = new Pen(sheet);
  readTraces(bytes, (kind, xy, length) => pen.trace(kind, xy, length));
}

class Pen {
  private readonly view: View;
  private readonly frame: Box;
  private readonly segment = new Float64Array(4);

  constructor(private readonly sheet: Sheet) {
    this.view = sheet.view;
    this.frame = sheet.view.frame;
  }

  trace(kind: number, xy: Float64Array, length: number): void {
    const { left, top, across, down } = this.view;
    for (let i = 0; i < 2 * length; i += 2) {
      xy[i] = left + xy[i] * across;
      xy[i + 1] = top - xy[i + 1] * down;
    }
    if (kind === LINE) this.place(kind, xy, 0, 2 * length);
    else for (let i = 0; i < 2 * length; i += 2) this.place(kind, xy, i, i + 2);
  }

  /** Draws it on each turn of the world that is in the frame. */
  private place(kind: number, xy: Float64Array, start: number, end: number): void {
    const { frame, view } = this;
    const { dotRadius } = this.sheet;
    let [west, top, east, bottom] = [xy[start], xy[start + 1], xy[start], xy[start + 1]];
    for (let i = start + 2; i < end; i += 2) {
      if (xy[i] < west) west = xy[i];
      if (xy[i] > east) east = xy[i];
      if (xy[i + 1] < top) top = xy[i + 1];
      if (xy[i + 1] > bottom) bottom = xy[i + 1];
    }
    if (top > frame[3] || bottom < frame[1]) return;
    const isSpeck = east - west + bottom - top < 2 + dotRadius;
    const turn = 360 * view.across;
    for (let shift = view.wraps ? -turn : 0; shift <= (view.wraps ? turn : 0); shift += turn) {
      if (west + shift > frame[2] || east + shift < frame[0]) continue;
      if (kind > LINE) return this.spot(kind, west + shift, top);
      if (kind === POINTS || isSpeck)
        this.dot((west + east) / 2 + shift, (top + bottom) / 2, kind === POINTS ? dotRadius : dotRadius / 2);
      else this.line(xy, end, shift);
    }
  }

  /** Positions that are within a pixel of the last one drawn are passed over. */
  private line(xy: Float64Array, end: number, shift: number): void {
    const { frame, segment } = this;
    for (let from = 0, to = 2; to < end; to += 2) {
      if (Math.abs(xy[to] - xy[from]) + Math.abs(xy[to + 1] - xy[from + 1]) < 1.2 && to + 2 < end) continue;
      segment[0] = xy[from] + shift;
      segment[1] = xy[from + 1];
      segment[2] = xy[to] + shift;
      segment[3] = xy[to + 1];
      from = to;
      if ((this.isIn(segment[0], segment[1]) && this.isIn(segment[2], segment[3])) || cutToBox(segment, frame))
        this.stroke();
    }
  }

  private isIn(x: number, y: number): boolean {
    const { frame } = this;
    return x >= frame[0] && x <= frame[2] && y >= frame[1] && y <= frame[3];
  }

  /** Steps along the segment's longer axis, u, and shares its width among the pixels across that. */
  private stroke(): void {
    const { segment, view } = this;
    const u = Math.abs(segment[2] - segment[0]) >= Math.abs(segment[3] - segment[1]) ? 0 : 1;
    const first = segment[u] <= segment[u + 2] ? 0 : 2;
    const [from, to, v] = [segment[first + u], segment[2 - first + u], segment[first + 1 - u]];
    const slope = (segment[3 - first - u] - v) / (to - from);
    const half = (this.sheet.lineWidth / 2) * Math.sqrt(1 + slope * slope);
    const [along, aside, limit] = u ? [view.width, 1, view.width] : [1, view.width, view.height];
    for (let step = Math.ceil(from - 0.5); step + 0.5 < to; step++) {
      const middle = v + (step + 0.5 - from) * slope;
      if (half === 0 && middle < limit) this.add(step * along + Math.floor(middle) * aside, 1);
      const end = half && Math.min(middle + half, limit);
      for (let at = Math.max(Math.floor(middle - half), 0); at < end; at++)
        this.add(step * along + at * aside, Math.min(at + 1, end) - Math.max(at, middle - half));
    }
  }

  private dot(x: number, y: number, dotRadius: number): void {
    const { width, height } = this.view;
    if (!this.isIn(x, y)) return;
    const [column, row] = [Math.min(Math.floor(x), width - 1), Math.min(Math.floor(y), height - 1)];
    if (dotRadius < 0.8) return this.add(row * width + column, 1);
    const reach = Math.ceil(dotRadius);
    for (let j = Math.max(row - reach, 0); j <= Math.min(row + reach, height - 1); j++)
      for (let i = Math.max(column - reach, 0); i <= Math.min(column + reach, width - 1); i++)
        this.add(j * width + i, Math.min(dotRadius + 0.5 - Math.hypot(i + 0.5 - x, j + 0.5 - y), 1));
  }

  private spot(kind: number, x: number, y: number): void {
    if (!this.isIn(x, y)) return;
    const cell = Math.floor(y / SPOT_CELL) * Math.ceil(this.view.width / SPOT_CELL) + Math.floor(x / SPOT_CELL);
    Atomics.add(this.sheet.spots, 2 * cell + kind - WARNING, 1);
  }

  private add(pixel: number, cover: number): void {
    const { ink } = this.sheet;
    const amount = (FULL * cover + 0.5) | 0;
    if (amount > 0 && ink[pixel] < SATURATED) Atomics.add(ink, pixel, amount);
  }
}
