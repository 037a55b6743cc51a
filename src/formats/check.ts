// The `check` report: a line for each finding.

import { paint } from '../base/colour.js';
import { type Finding, findingJson, pointerOf, subjectOf, whereIs, withHint } from '../base/errors.js';
import { printable } from '../base/words.js';
import { defineOutput, REPORT_OPTIONS } from './output.js';

export const check = defineOutput({
  name: 'check',
  summary: 'Report every fault, and exit with 1 if any is an error',
  report: {
    details:
      'It takes the options of validate, and goes on past input that cannot be read. As JSON it prints one finding a line.',
    example: 'check --profile oracle-nosql fixtures/flawed.geojson',
    step: 'validate',
  },
  options: REPORT_OPTIONS,
  listsFindings: true,
  crs: 'unused',
  encode: () => true,
  lineOf: (finding, { options, isColoured }) =>
    options.format === 'json' ? `${printable(findingJson(finding))}\n` : textLine(finding, isColoured),
});

function textLine(finding: Finding, isColoured: boolean): string {
  const { severity, rule, message, hint } = finding;
  const label = paint(isColoured, severity, `${severity} ${rule}`);
  return `${printable(whereIs(finding))}${label}: ${printable(withHint(subjectOf(finding) + message + pointerOf(finding), hint))}\n`;
}
