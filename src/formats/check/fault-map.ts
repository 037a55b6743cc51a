// The map on the page of findings: a picture of the features, with the faults over it as SVG.
import type { Severity } from '../../base/errors.js';
import { figure, plural } from '../../base/words.js';
import type { Easel } from '../picture/easel.js';
import { strayPhrase } from '../picture/map.js';
import { Poster } from '../picture/poster.js';
import { type Sheet, SPOT_CELL } from '../picture/raster.js';
import type { Reach } from '../picture/reach.js';
import { describeBox, fitOf } from '../picture/view.js';
import { countOf, type RuleGroup } from './rules.js';

const WIDTH = 1200;

/** Empty if there are no positions. It is under 1.5 MB, whatever they are. */
export async function mapOf(
  easel: Easel,
  reach: Reach,
  mayBeDegrees: boolean,
  groups: readonly RuleGroup[],
): Promise<string> {
  const fit = fitOf(reach, undefined, mayBeDegrees);
  if (!fit) return '';
  const [west, south, east, north] = fit.box;
  const height = 10 * Math.round(Math.min(Math.max((140 * (north - south)) / (east - west) || 0, 40), 66));
  const poster = new Poster(WIDTH, height);
  await poster.draw(easel, fit, reach, false);
  const sheet = poster.sheet as Sheet;
  const bounds = describeBox(fit) + (fit.strays ? `, without ${strayPhrase(fit)}` : '');
  const [warnings, errors] = [0, 1].map((kind) =>
    sheet.spots.reduce((sum, count, i) => sum + (i % 2 === kind ? count : 0), 0),
  );
  const key = (name: Severity, count: number): string => {
    const all = countOf(groups, name);
    return all
      ? `<span class="key ${name}">${count < all ? `${figure(count)} of ` : ''}${plural(all, name)}</span>`
      : '';
  };
  return `<figure class="map"><svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="A map of the features and their faults">
<image width="${WIDTH}" height="${height}" href="data:image/png;base64,${poster.toPng([]).toString('base64')}"/>
${marksOf(sheet, 0, 'warning')}${marksOf(sheet, 1, 'error')}</svg>
<figcaption>${key('error', errors)}${key('warning', warnings)}<span>${bounds}</span></figcaption></figure>`;
}

/** A dot for each square that has any, and a larger one for ten or more. Where there are many squares the dots are small. */
function marksOf({ spots, view }: Sheet, kind: number, name: string): string {
  const columns = Math.ceil(view.width / SPOT_CELL);
  const dots: string[][] = [[], []];
  for (let cell = 0; 2 * cell < spots.length; cell++) {
    const [x, y] = [cell % columns, Math.floor(cell / columns)].map((n) => (n + 0.5) * SPOT_CELL);
    if (spots[2 * cell + kind]) dots[Number(spots[2 * cell + kind] >= 10)].push(`M${x} ${y}h0`);
  }
  const size = dots.flat().length > 200 ? 3.5 + kind : 7 + 2 * kind;
  const layer = (list: string[], i: number): string =>
    list.length ? `<path class="${name}" stroke-width="${size * (1 + i / 3)}" d="${list.join('')}"/>` : '';
  return dots.map(layer).join('');
}
