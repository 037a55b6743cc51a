// Finishes `draw`: settles the view, says what cannot be seen, and gives the picture its caption.
import { paint } from '../../base/colour.js';
import { figure, plural, printable, shorten } from '../../base/words.js';
import { WGS84 } from '../../model/feature/crs.js';
import type { WriteContext } from '../output.js';
import { drawInBraille } from './braille.js';
import type { Drawn } from './drawn.js';
import type { Easel } from './easel.js';
import { Poster } from './poster.js';
import type { Reach } from './reach.js';
import { type Box, describeBox, type Fit, fitOf } from './view.js';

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
      'Pass those numbers as --box to see everything, or find the feature with intersects --invert.',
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
function explainBlank({ features }: Drawn, { options, warn }: Context): string {
  const [reason, hint] =
    features === 0
      ? ['no features', 'Check the input, and any step that drops features.']
      : options.box
        ? [
            'nothing in the box',
            'It is west,south,east,north, in the units of the data. The info report gives their bounds.',
          ]
        : ['no feature has a position', 'Every geometry is null or empty.'];
  warn('blank-picture', `the picture is blank: ${reason}`, hint);
  return reason;
}
