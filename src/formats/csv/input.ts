import { defineInput } from '../input.js';
import { CSV_READ_OPTIONS } from './options.js';
import { type CsvBatch, CsvRecords } from './records.js';

export const csvInput = defineInput({
  name: 'csv',
  summary: 'CSV or TSV with a header, as spreadsheets save them',
  extensions: ['.csv', '.tsv'],
  options: CSV_READ_OPTIONS,
  isTable: true,
  async *read(input, request) {
    yield* (await import('./reader.js')).readCsv(input, request);
  },
  records: (batch) => new CsvRecords(batch as CsvBatch),
});
