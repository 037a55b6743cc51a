import { TABLE_OPTIONS } from '../table/columns.js';

export const CSV_OPTIONS = {
  ...TABLE_OPTIONS,
  noGeometry: { type: 'boolean', describe: 'Leave the geometry out of CSV' },
  rawText: { type: 'boolean', describe: 'In CSV, put no apostrophe before text that a spreadsheet would run' },
} as const;
