// The `draw` report: a map of the features, as a PNG or on the terminal.
import { UsageError } from '../../base/errors.js';
import { figure, quote } from '../../base/words.js';
import { defineOutput } from '../output.js';
import { DRAWN, mayMeet } from './drawn.js';
import { drawBlock, Easel } from './easel.js';
import { writeTraces } from './traces.js';

const SMALLEST = 64;
/** It takes 6 bytes of memory for each. */
const MOST_PIXELS = 64e6;
const LONGEST = 16_000;

const DRAW_OPTIONS = {
  size: { type: 'string', label: 'WxH', describe: 'The size of the PNG in pixels (default 1600x1000)' },
  box: { type: 'box', label: 'W,S,E,N', describe: 'Draw only this box (default: fit the data)' },
} as const;

export const draw = defineOutput({
  name: 'draw',
  summary: 'Draw a map, as a PNG or on the terminal',
  extensions: ['.png'],
  report: {
    details:
      'It draws points, lines and outlines, and is brighter where there are more. On a terminal with no -o it draws there, and otherwise it writes a PNG. Data on both sides of 180° is drawn together, and a few positions that lie very far from the rest are left out, with a warning.',
    example: 'draw fixtures/parks.geojson -o parks.png',
    hasOneForm: true,
  },
  options: DRAW_OPTIONS,
  check({ size, box }) {
    sizeOf(size);
    if (box && (box[0] === box[2] || box[1] === box[3]))
      throw new UsageError('--box has no area', 'Write it as west,south,east,north.');
  },
  crs: 'whole',
  encode({ geometry }, { box }) {
    if (geometry && (!box || mayMeet(geometry, box))) writeTraces(geometry);
    return true;
  },
  total: DRAWN,
  convert: drawBlock,
  open(sink, context) {
    const easel = new Easel(context);
    return {
      write: (bytes) => easel.keep(bytes),
      finish: async (drawn) =>
        sink.write(await (await import('./map.js')).finishMap(easel, drawn, sizeOf(context.options.size), context)),
      discard: () => easel.close(),
    };
  },
});

function sizeOf(size = '1600x1000'): number[] {
  const sides = /^(\d+)[x×](\d+)$/i.exec(size)?.slice(1).map(Number);
  if (!sides) throw new UsageError(`--size takes a width and a height such as 1600x1000, not ${quote(size)}`);
  if (sides.every((side) => side >= SMALLEST && side <= LONGEST) && sides[0] * sides[1] <= MOST_PIXELS) return sides;
  const hint = `Each side may be from ${SMALLEST} to ${figure(LONGEST)} pixels, and the whole ${MOST_PIXELS / 1e6} million.`;
  throw new UsageError(`--size cannot be ${quote(size)}`, hint);
}
