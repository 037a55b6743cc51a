import { defineOutput } from '../output.js';
import { fixedColumns } from '../table/columns.js';
import { tableParts } from '../table/output.js';
import { writeRow } from '../table/row.js';
import type { Survey } from '../table/survey.js';
import { writeWkb } from '../table/wkb.js';
import { namesOfTable, OPENING, POSTGIS_OPTIONS } from './options.js';

const FORM = { writeGeometry: writeWkb, withoutNul: 'PostgreSQL' };
/** PostgreSQL's limit, less the geometry. */
const MOST_COLUMNS = 1599;

export const postgis = defineOutput<'postgis', Survey, typeof POSTGIS_OPTIONS>({
  name: 'postgis',
  summary: 'A script for psql that loads a table in one transaction',
  extensions: ['.sql'],
  options: POSTGIS_OPTIONS,
  opening: OPENING,
  growth: 2,
  encode: (feature, options) => writeRow(feature, options, FORM),
  ...tableParts<typeof POSTGIS_OPTIONS>(() => import('./file.js'), MOST_COLUMNS),
  check(options) {
    fixedColumns(options);
    namesOfTable(options.table);
  },
});
