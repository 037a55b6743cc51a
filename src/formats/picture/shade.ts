// From how much was drawn on each pixel to how bright it is, so that one feature shows and a million do not blot.
import { FULL, SATURATED, type Sheet, SPOT_CELL } from './raster.js';
import type { View } from './view.js';

/** Tones run from 0, for nothing, to this. */
export const BRIGHTEST = 191;

/** The tone of an ordinary line, and the least of a pixel that anything covers, as shares of the brightest. */
const USUAL = 0.45;
const FAINTEST = 0.26;
const BINS_PER_DOUBLING = 8;

export function blankSheet(view: View, lineWidth: number, dotRadius: number): Sheet {
  const shared = (length: number): Uint32Array => new Uint32Array(new SharedArrayBuffer(4 * length));
  const cells = Math.ceil(view.width / SPOT_CELL) * Math.ceil(view.height / SPOT_CELL);
  return { view, lineWidth, dotRadius, ink: shared(view.width * view.height), spots: shared(2 * cells) };
}

/** Undefined if nothing was drawn. Up to what is usual a tone follows the ink, which smooths edges, and then its logarithm. */
export function tonesOf(ink: Uint32Array): Uint8Array | undefined {
  const binOf = (amount: number): number => Math.floor(BINS_PER_DOUBLING * Math.log2(Math.min(amount, SATURATED)));
  const bins = new Array<number>(binOf(SATURATED) + 1).fill(0);
  for (let i = 0; i < ink.length; i++) if (ink[i]) bins[binOf(ink[i])]++;
  const inked = bins.reduce((sum, count) => sum + count);
  if (inked === 0) return undefined;
  const quantile = (share: number): number => {
    let left = share * inked;
    const bin = bins.findIndex((count) => {
      left -= count;
      return left <= 0;
    });
    return 2 ** (bin / BINS_PER_DOUBLING);
  };
  const usual = Math.max(FULL, quantile(0.5));
  const range = Math.log(Math.max(quantile(0.998) / usual, 8));
  const tones = new Uint8Array(ink.length);
  for (let i = 0; i < ink.length; i++) {
    if (!ink[i]) continue;
    const times = Math.min(ink[i], SATURATED) / usual;
    const floor = FAINTEST * Math.min(ink[i] / FULL, 1);
    const tone = times < 1 ? floor + (USUAL - floor) * times : USUAL + ((1 - USUAL) * Math.log(times)) / range;
    tones[i] = Math.ceil(BRIGHTEST * Math.min(tone, 1));
  }
  return tones;
}

/** If only a few pixels have a tone, it makes a dot of each. Returns whether it did. */
export function enlargeSpecks(tones: Uint8Array, width: number, radius: number): boolean {
  const specks: [at: number, tone: number][] = [];
  for (let at = 0; at < tones.length; at++)
    if (tones[at] && specks.push([at, tones[at]]) > 8 * radius ** 2) return false;
  const reach = Math.floor(radius);
  for (const [at, tone] of specks)
    for (let dy = -reach; dy <= reach; dy++)
      for (let dx = Math.max(-reach, -(at % width)); dx <= reach && (at % width) + dx < width; dx++)
        if (Math.hypot(dx, dy) <= radius)
          tones[at + dy * width + dx] = Math.max(tones[at + dy * width + dx], tone, USUAL * BRIGHTEST);
  return true;
}

/** Night blue, through sea blue and green to warm white: the lightness rises all the way. */
const RAMP = [
  [0, 11, 16, 32],
  [0.26, 38, 88, 158],
  [0.45, 56, 170, 224],
  [0.68, 150, 230, 200],
  [0.86, 255, 236, 150],
  [1, 255, 255, 245],
];

/** Red, green and blue. */
export function colourOf(tone: number): number[] {
  const share = tone / BRIGHTEST;
  const next = Math.max(
    RAMP.findIndex(([at]) => at >= share),
    1,
  );
  const [[from, ...dark], [to, ...light]] = [RAMP[next - 1], RAMP[next]];
  return mixed(dark, light, (share - from) / (to - from));
}

export function mixed(one: number[], other: number[], share: number): number[] {
  return one.map((value, i) => Math.round(value + (other[i] - value) * share));
}
