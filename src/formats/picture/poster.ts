// A map as a PNG, with coordinates along its edges and a caption under it.
import type { Easel } from './easel.js';
import { letter, widthOfText } from './lettering.js';
import { encodePng } from './png.js';
import type { Sheet } from './raster.js';
import type { Reach } from './reach.js';
import { BRIGHTEST, blankSheet, colourOf, enlargeSpecks, mixed, tonesOf } from './shade.js';
import { type Fit, label, type View, viewOf } from './view.js';

/** The palette has the tones, and then so many steps from the background to the colour of text. */
const GREYS = 255 - BRIGHTEST;
const TEXT = [226, 232, 244];
const FAINT = 0.55;

export class Poster {
  sheet: Sheet | undefined;
  /** Many features have fallen on a few pixels. */
  isCramped = false;
  private pixels: Uint8Array;
  /** A sixth of the caption's height. */
  private readonly unit: number;

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {
    this.pixels = new Uint8Array(width * height);
    this.unit = Math.max(1, Math.round(Math.min(width / 700, height / 330)));
  }

  /** Returns whether anything came to be seen. */
  async draw(easel: Easel, fit: Fit, reach: Reach, isExact: boolean): Promise<boolean> {
    const { width, height, unit } = this;
    const margin = Math.min(6 * unit, width / 10);
    const view = viewOf(
      fit,
      [width, height],
      [margin, margin, width - margin, height - Math.min(29 * unit, height / 4)],
      isExact,
    );
    // The fewer there are, the bolder.
    const scale = Math.min(Math.sqrt(width * height) / 1265, 3);
    const radius = (reach.marks <= 200 ? 4.5 : reach.marks <= 3000 ? 2.6 : reach.marks <= 30_000 ? 1.3 : 0) * scale;
    const lineWidth = Math.max((reach.marks <= 200 ? 2.2 : 1) * scale, 1);
    this.sheet = blankSheet(view, lineWidth, radius);
    await easel.draw(this.sheet);
    const tones = tonesOf(this.sheet.ink);
    this.pixels = tones ?? this.pixels;
    this.isCramped = reach.marks > 200 && tones !== undefined && enlargeSpecks(tones, width, 4.5 * scale);
    for (const axis of [0, 1]) this.drawTicks(view, axis, fit.inDegrees);
    return tones !== undefined;
  }

  /** Writes a message across the middle. */
  announce(text: string): void {
    const unit = Math.min(2 * this.unit, (0.9 * this.width) / widthOfText(text, 1));
    this.write(text, [(this.width - widthOfText(text, unit)) / 2, this.height / 2 - 3 * unit], unit, 1);
  }

  /** The caption's first phrase stands out. Those that do not fit go on a second line. */
  toPng(phrases: readonly string[]): Buffer {
    const { width, height, unit } = this;
    const [first, rest] = [phrases[0] ?? '', phrases.slice(1).join('  ·  ')];
    const room = width - 12 * unit;
    const isOneLine = widthOfText(`${first}    ${rest}`, unit) <= room;
    const small = Math.min(unit, room / widthOfText(rest || first, 1));
    this.write(first, [6 * unit, height - (isOneLine ? 12 : 18) * unit], unit, 1);
    const start = isOneLine
      ? [width - 6 * unit - widthOfText(rest, unit), height - 12 * unit]
      : [6 * unit, height - 9 * unit];
    this.write(rest, start, small, 0.8);
    const tones = Array.from({ length: BRIGHTEST + 1 }, (_, tone) => colourOf(tone));
    const greys = Array.from({ length: GREYS }, (_, i) => mixed(tones[0], TEXT, (i + 1) / GREYS));
    return encodePng(this.pixels, width, [...tones, ...greys], phrases.join(', ').replace(/[^ -~°]/g, '?'));
  }

  /** Round coordinates along the bottom, or up the left side. */
  private drawTicks({ frame, left, top, across, down }: View, axis: number, inDegrees: boolean): void {
    if (this.width < 500 || this.height < 300) return;
    const unit = Math.max(0.75 * this.unit, 1);
    const [origin, scale] = axis ? [top, -down] : [left, across];
    const [low, high] = [frame[axis], frame[axis + 2]].map((pixel) => (pixel - origin) / scale).sort((a, b) => a - b);
    const step = roundStep((110 * this.unit) / Math.abs(scale), inDegrees);
    for (let n = Math.ceil(low / step), count = 0; n * step <= high && count < 100; n++, count++) {
      if (axis && inDegrees && Math.abs(n * step) > 90) continue;
      const at = Math.round(origin + n * step * scale);
      const text = label(n * step, step, inDegrees ? axis : undefined);
      const length = widthOfText(text, unit);
      // A dash before a number would read as a minus, so the one up the side is a line under it.
      const corner = axis ? [3 * this.unit, at - 8.5 * unit] : [at - length / 2, frame[3] + 6 * unit];
      if (corner[0] < 2 || corner[0] + length > this.width - 2 || corner[1] < 2) continue;
      for (let i = 0; i <= (axis ? length : 3 * unit); i++)
        this.paint(axis ? corner[0] + i : at, axis ? at : Math.round(frame[3]) + i, FAINT / (axis + 1));
      this.write(text, corner, unit, FAINT);
    }
  }

  private write(text: string, corner: number[], unit: number, strength: number): void {
    letter(text, corner.map(Math.round), unit, (x, y, cover) => this.paint(x, y, cover * strength));
  }

  /** It never covers the data. */
  private paint(x: number, y: number, strength: number): void {
    const { pixels, width, height } = this;
    const [at, grey] = [y * width + x, Math.round(GREYS * strength)];
    if (x < 0 || x >= width || y < 0 || y >= height || grey === 0) return;
    if (pixels[at] === 0 || pixels[at] > BRIGHTEST) pixels[at] = Math.max(pixels[at], BRIGHTEST + grey);
  }
}

function roundStep(least: number, inDegrees: boolean): number {
  if (inDegrees && least > 10) return [15, 30, 60].find((step) => step >= least) ?? 90;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((times) => times * power >= least) ?? 10);
}
