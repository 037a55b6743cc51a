// The `info` report.
import { defineOutput } from '../output.js';
import { addFeature, addSurvey, emptySurvey } from './survey.js';

export const info = defineOutput({
  name: 'info',
  summary: 'Report the counts, bounds, CRS and properties',
  report: {
    details:
      'For each property it gives its types and how often it occurs. On a terminal, and as JSON, it also gives its type as a column, its range and its first three values. It lists at most 10,000 names, and counts the rest.',
    example: 'info --all fixtures/parks.geojson',
  },
  options: {
    format: {
      type: 'string',
      label: 'FORMAT',
      choices: ['text', 'json'],
      describe: 'How to print the report (default text)',
    },
    all: { type: 'boolean', describe: 'Give all that a terminal gets to a pipe or a file too' },
  },
  crs: 'whole',
  encode({ faults }) {
    if (faults.length) throw faults[0];
    return true;
  },
  total: { empty: emptySurvey, add: addFeature, merge: addSurvey },
  open: (sink, { options, collection, isColoured, screen }) => ({
    write() {},
    async finish(survey) {
      const { asJson, asText } = await import('./describe.js');
      const width = screen?.columns ?? (options.all ? 100 : undefined);
      const text =
        options.format === 'json' ? asJson(survey, collection.crs) : asText(survey, collection.crs, isColoured, width);
      await sink.write(Buffer.from(text));
    },
  }),
});
