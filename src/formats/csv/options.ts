import { TABLE_OPTIONS } from '../table/columns.js';

export const CSV_OPTIONS = {
  ...TABLE_OPTIONS,
  noGeometry: { type: 'boolean', describe: 'Leave the geometry out of CSV' },
  rawText: { type: 'boolean', describe: 'In CSV, put no apostrophe before text that a spreadsheet would run' },
} as const;

export const CSV_READ_OPTIONS = {
  ...TABLE_OPTIONS,
  decimalMark: {
    type: 'string',
    label: 'MARK',
    choices: ['point', 'comma'],
    describe: 'That of the numbers in CSV, in which the other may then mark thousands',
  },
} as const;
