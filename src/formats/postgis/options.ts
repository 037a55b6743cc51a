import { UsageError } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import { TABLE_OPTIONS } from '../table/columns.js';

export const POSTGIS_OPTIONS = {
  ...TABLE_OPTIONS,
  table: { type: 'string', label: '[SCHEMA.]NAME', describe: 'The table for PostGIS (default features)' },
  append: { type: 'boolean', describe: 'Add to a table in PostGIS that exists, and do not create it' },
} as const;

/** PostgreSQL cuts a longer name short, with no more than a notice. */
export const LONGEST_NAME = 63;

/** Under ON_ERROR_STOP, psql fails if its input ends inside an `\if`. So a script that is cut off anywhere fails. */
export const OPENING = '\\set ON_ERROR_STOP on\n\\if true\n';

/** The schema, if there is one, and the name. */
export function namesOfTable(table = 'features'): string[] {
  const names = table.split('.');
  if (
    names.length <= 2 &&
    names.every((name) => name && !name.includes('\0') && Buffer.byteLength(name) <= LONGEST_NAME)
  )
    return names;
  throw new UsageError(`--table takes NAME or SCHEMA.NAME, of up to ${LONGEST_NAME} bytes each, not ${quote(table)}`);
}
