// The `check` report: a line for each finding.
import { findingJson } from '../../base/errors.js';
import { printable } from '../../base/words.js';
import { defineOutput } from '../output.js';
import { brief, textLine } from './brief.js';
import { page } from './page.js';

export const check = defineOutput({
  name: 'check',
  summary: 'Report every fault, and exit with 1 if any is an error',
  report: {
    details:
      'It takes the options of validate, and goes on past input that cannot be read. On a terminal it shows every error, three warnings of each rule, and a count by rule. As JSON it prints one finding a line. As HTML it writes one page, with a map and drawings, that needs no network.',
    example: 'check --profile oracle-nosql fixtures/flawed.geojson',
    step: 'validate',
    forms: [page, brief],
    formFor({ format, all }, { extension, screen }) {
      if (format === 'html' || (!format && page.extensions?.includes(extension))) return page;
      return screen && !all && format !== 'json' ? brief : undefined;
    },
  },
  options: {
    format: {
      type: 'string',
      label: 'FORMAT',
      choices: ['text', 'json', 'html'],
      describe: 'How to print the report (default text, or html for -o NAME.html)',
    },
    all: { type: 'boolean', describe: 'Show every warning on a terminal too' },
  },
  listsFindings: true,
  crs: 'unused',
  encode: () => true,
  lineOf: (finding, { options, isColoured }) =>
    options.format === 'json' ? `${printable(findingJson(finding))}\n` : textLine(finding, isColoured),
});
