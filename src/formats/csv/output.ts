import { defineOutput } from '../output.js';
import { tableParts } from '../table/output.js';
import { writeRow } from '../table/row.js';
import type { Survey } from '../table/survey.js';
import { writeWkt } from '../table/wkt.js';
import { CSV_OPTIONS } from './options.js';

const WITH_GEOMETRY = { writeGeometry: writeWkt };

export const csv = defineOutput<'csv', Survey, typeof CSV_OPTIONS>({
  name: 'csv',
  summary: 'RFC 4180, with the geometry as WKT',
  extensions: ['.csv'],
  options: CSV_OPTIONS,
  encode: (feature, options) => writeRow(feature, options, options.noGeometry ? {} : WITH_GEOMETRY),
  ...tableParts<typeof CSV_OPTIONS>(() => import('./file.js')),
});
