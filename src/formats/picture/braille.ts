// A map for a terminal. A character of Braille is two dots wide and four high, so the dots are about square.
// Its colour shows the density.
import type { Screen } from '../output.js';
import type { Easel } from './easel.js';
import type { Reach } from './reach.js';
import { BRIGHTEST, blankSheet, colourOf, tonesOf } from './shade.js';
import { type Fit, viewOf } from './view.js';

const BLANK = 0x2800;
/** The bit of each dot, row by row. */
const BITS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

/** Undefined if nothing came to be seen. It leaves `spare` rows of the screen free. */
export async function drawInBraille(
  easel: Easel,
  fit: Fit,
  { marks }: Reach,
  { columns, rows, spare, isExact, isColoured }: Screen & { spare: number; isExact: boolean; isColoured: boolean },
): Promise<string | undefined> {
  const [width, height] = [2 * columns, 4 * Math.max(rows - spare, 4)];
  const sheet = blankSheet(viewOf(fit, [width, height], [0, 0, width, height], isExact), 0, marks <= 20 ? 1 : 0);
  await easel.draw(sheet);
  const tones = tonesOf(sheet.ink);
  if (!tones) return undefined;
  const lines: string[] = [];
  for (let top = 0; top < height; top += 4) {
    let [line, lastColour] = ['', 0];
    for (let left = 0; left < width; left += 2) {
      const dots = BITS.map((_, i) => tones[(top + (i >> 1)) * width + left + (i & 1)]);
      const colour = nearestColour(Math.max(...dots));
      const bits = dots.reduce((all, tone, i) => all | (tone ? BITS[i] : 0), 0);
      if (bits && isColoured && colour !== lastColour) [line, lastColour] = [`${line}\x1b[38;5;${colour}m`, colour];
      line += bits ? String.fromCharCode(BLANK + bits) : ' ';
    }
    lines.push(line.trimEnd() + (lastColour ? '\x1b[0m' : ''));
  }
  return `${lines.join('\n').replace(/^\n+|\n+$/g, '')}\n`;
}

/** In the cube of a terminal's 256 colours. The palest tones are left out, since its background may be white. */
function nearestColour(tone: number): number {
  const levels = colourOf(Math.min(Math.max(tone, 0.3 * BRIGHTEST), 0.86 * BRIGHTEST));
  return levels.reduce((index, level) => 6 * index + Math.min(Math.max(Math.round((level - 55) / 40), 0), 4), 0) + 16;
}
