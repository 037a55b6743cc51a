// Finishes `draw`: settles the view, says what cannot be seen, and gives the picture its caption.

import { paint } from '../../base/colour.js';
import { figure, plural, printable, shorten } from '../../base/words.js';
import { WGS84 } from '../../model/feature/crs.js';
import type { Box } from '../../model/geometry/bounds.js';
import type { WriteContext } from '../output.js';
import { drawInBraille } from './braille.js';
import type { Drawn } from './drawn.js';
import type { Easel } from './easel.js';
import { Poster } from './poster.js';
import type { Reach } from './reach.js';
import { describeBox, type Fit, fitOf } from './view.js';

type Context = Omit<WriteContext, 'options'> & { options: { box?: Box } };

export async function finishMap(
  easel: Easel,
  drawn: Drawn,
  [width, height]: number[],
  context: Context,
): Promise<Buffer> {
  const { options, collection, screen, isColoured } = context;
  const fit = fitOf(drawn, options.box, collection.inDegrees());
  const isExact = options.box !== undefined;
  const phrases = captionOf(drawn, fit, collection.crs && collection.crs !== WGS84 ? collection.crs : drawn.crs);
  if (fit?.strays) {
    const message = `the map leaves out ${strayPhrase(fit)} from the rest; the bounds of all are ${wholeOf(drawn)}`;
    context.warn(
      'strays',
      message,
      `Pass those as --box to see all, or find the strays with: clip ${fit.box.map((n) => (fit.inDegrees && n > 180 ? n - 360 : n)).join(',')} --invert`,
    );
  }
  if (screen) {
    const caption = printable(phrases.join(' · '));
    const spare = 2 + Math.ceil(caption.length / screen.columns);
    const map = fit && (await drawInBraille(easel, fit, drawn, { ...screen, spare, isExact, isColoured }));
    if (!map) explainBlank(drawn, context);
    return Buffer.from(`${map ?? ''}${paint(isColoured, 'strong', caption)}\n`);
  }
  const poster = new Poster(width, height);
  if (!(fit && (await poster.draw(easel, fit, drawn, isExact)))) poster.announce(explainBlank(drawn, context));
  if (poster.isCramped && fit && (fit.box[0] < fit.box[2] || fit.box[1] < fit.box[3]))
    context.warn('strays', 'the features lie in a few spots, far apart for their size', 'Look at one with --box.');
  return poster.toPng(phrases);
}

function captionOf({ features, shown }: Drawn, fit: Fit | undefined, crs: string | undefined): string[] {
  return [
    (shown < features ? `${figure(shown)} of ` : '') + plural(features, 'feature'),
    fit ? describeBox(fit) : '',
    crs && crs !== WGS84 ? shorten(crs, 30).replace('…', '...') : '',
    fit?.strays ? `without ${strayPhrase(fit)}` : '',
  ].filter(Boolean);
}

export function strayPhrase({ strays }: Fit): string {
  return `${plural(strays, 'position')} far away`;
}

function wholeOf({ extremes }: Reach): string {
  return [-extremes[0][0], -extremes[2][0], extremes[1][0], extremes[3][0]].join(',');
}

/** Warns, and returns the reason. */
function explainBlank({ features, shown }: Drawn, { options, warn }: Context): string {
  const say = (reason: string, hint: string): string => {
    warn('blank-picture', `the picture is blank: ${reason}`, hint);
    return reason;
  };
  if (features === 0) return say('no features', 'Check the input, and any step that drops features.');
  if (options.box && shown)
    return say('no point or edge in the box', 'Polygons are drawn as outlines. Try a larger box.');
  if (options.box)
    return say(
      'nothing in the box',
      'It is west,south,east,north, in the units of the data. The info report gives their bounds.',
    );
  if (shown) return say('the numbers are too large', 'The info report gives their bounds.');
  return say('no feature has a position', 'Every geometry is null or empty.');
}
