import { defineOutput } from '../output.js';
import { TABLE_OPTIONS } from '../table/columns.js';
import { tableParts } from '../table/output.js';
import { writeRow } from '../table/row.js';
import type { Survey } from '../table/survey.js';
import { writeBoxedWkb } from '../table/wkb.js';

const FORM = { writeGeometry: writeBoxedWkb };

export const parquet = defineOutput<'parquet', Survey, typeof TABLE_OPTIONS>({
  name: 'parquet',
  summary: 'GeoParquet 1.1',
  extensions: ['.parquet', '.geoparquet'],
  options: TABLE_OPTIONS,
  opening: 'PAR1',
  isBinary: true,
  encode: (feature, options) => writeRow(feature, options, FORM),
  ...tableParts<typeof TABLE_OPTIONS>(() => import('./file.js')),
});
