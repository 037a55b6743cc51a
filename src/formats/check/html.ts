// Lays out the page of findings. It has no script and loads nothing, and all of the data's text goes through `text`.
import type { Finding } from '../../base/errors.js';
import { figure, plural, printable, quote, shorten } from '../../base/words.js';
import type { WriteContext } from '../output.js';
import { countOf, type RuleGroup } from './rules.js';
import { STYLE } from './style.js';

/** What the rules share, so that with the map the page stays under 5 MB. */
const MOST_BYTES = 3.2e6;

export function pageOf(groups: readonly RuleGroup[], map: string, context: WriteContext): string {
  const { counts, subject = '' } = context;
  const [errors, warnings] = [countOf(groups, 'error'), countOf(groups, 'warning')];
  const checked = counts.written + counts.rejected;
  const tile = (count: number, noun: string, name = noun): string =>
    `<li class="${count ? name : ''}"><b>${figure(count)}</b> ${noun}${count === 1 ? '' : 's'}</li>`;
  const verdict = counts.rejected
    ? `${figure(counts.rejected)} of ${plural(checked, 'feature')} must be mended or set aside.`
    : errors
      ? 'The input has an error that cannot be set aside.'
      : warnings
        ? 'No feature has an error.'
        : 'Nothing is wrong.';
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,"><title>Findings in ${text(subject, 100)}</title><style>${STYLE}</style></head>
<body><header><h1>Findings in <span>${text(subject, 200)}</span></h1><p>${verdict}</p>
<ul class="tiles">${tile(errors, 'error')}${tile(warnings, 'warning')}${tile(checked, 'feature', '')}</ul></header>
<main>${tableOf(groups)}${map}${groups.map((group, i) => sectionOf(group, i, MOST_BYTES / groups.length, context)).join('')}</main>
<footer>Made by geojson-stream check</footer></body></html>
`;
}

function tableOf(groups: readonly RuleGroup[]): string {
  const rows = groups.map(
    ({ rule, severity, count, first }, i) =>
      `<tr><td class="count">${figure(count)}</td><td><span class="badge ${severity}">${severity}</span></td>` +
      `<th scope="row"><a href="#rule-${i}">${text(rule)}</a></th><td class="example">${text(first[0].message, 120)}</td></tr>\n`,
  );
  const head = '<tr><th class="count">Count</th><th>Level</th><th>Rule</th><th class="example">For example</th></tr>';
  return groups.length ? `<table><thead>${head}</thead><tbody>\n${rows.join('')}</tbody></table>` : '';
}

/** Beyond its share of bytes it goes without drawings, and then stops. */
function sectionOf(
  { rule, severity, count, first }: RuleGroup,
  number: number,
  share: number,
  context: WriteContext,
): string {
  const cards: string[] = [];
  let left = share;
  for (const [i, finding] of first.entries()) {
    const [plain, drawn] = ['', finding.sketch].map((sketch = '') => cardOf(finding, sketch, context));
    const card = Buffer.byteLength(drawn) + (first.length - i - 1) * Buffer.byteLength(plain) <= left ? drawn : plain;
    left -= Buffer.byteLength(card);
    if (left < 0) break;
    cards.push(card);
  }
  const shown = cards.length < count ? `the first ${cards.length} of ${figure(count)}` : figure(count);
  return `<details id="rule-${number}" class="${severity}" open><summary><h2><span class="badge ${severity}">${severity}</span> ${text(rule)} <small>${shown}</small></h2></summary>
<ol>${cards.join('')}</ol></details>\n`;
}

function cardOf(finding: Finding, sketch: string, { commandFor }: WriteContext): string {
  const { feature, id, file, line, column, pointer, message, hint } = finding;
  const name = feature === null ? 'The input' : `Feature ${feature}`;
  const where = [file, line, column].filter((part) => part !== null).join(':');
  const command = commandFor?.(finding);
  return `<li>${sketch && `<div class="sketch">${sketch}</div>`}<h3>${name}${id === null ? '' : ` <small>id ${text(quote(id))}</small>`}</h3>
<p>${text(message, 400)}</p><p class="where">${text(where, 300)} ${text(pointer, 200)}</p>${hint && `<p class="hint">${text(hint, 400)}</p>`}${command ? `<code>${text(command, 5000)}</code>` : ''}</li>\n`;
}

function text(raw: string, most = 200): string {
  return printable(shorten(raw, most)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
