// The lines of the `check` report.
import type { ReportStyle } from '../base/colour.js';
import { paint } from '../base/colour.js';
import { type Finding, findingJson, pointerOf, subjectOf, whereIs, withHint } from '../base/errors.js';
import { printable } from '../base/words.js';

export function reportLine(finding: Finding, style: ReportStyle): string {
  if (style === 'json') return `${printable(findingJson(finding))}\n`;
  const { severity, rule, message, hint } = finding;
  const label = paint(style === 'colour', severity, `${severity} ${rule}`);
  return `${printable(whereIs(finding))}${label}: ${printable(withHint(subjectOf(finding) + message + pointerOf(finding), hint))}\n`;
}
