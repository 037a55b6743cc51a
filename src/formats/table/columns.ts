// The types of columns, and the options that all tables share.
import { UsageError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { figure, quote } from '../../base/words.js';
import type { Options } from '../../steps/options.js';

const TYPES = ['boolean', 'integer', 'double', 'text', 'json', 'date', 'timestamp'] as const;

export type ColumnType = (typeof TYPES)[number];

export interface Column {
  name: string;
  type: ColumnType;
}

/** OpenStreetMap's tags give a country some thousands. Data that has more is using its keys as values. */
export const MOST_COLUMNS = 10_000;

export const GEOMETRY_FIELD = {
  geometryField: {
    type: 'string',
    label: 'NAME',
    describe: "The geometry's field in a table or in rows (default geometry). For reading it may be a pair: X,Y",
  },
} as const;

export const TABLE_OPTIONS = {
  ...GEOMETRY_FIELD,
  columns: {
    type: 'list',
    label: 'NAME:TYPE,…',
    describe: `Fix a table's columns, or give types to those that are read: ${TYPES.join(', ')}`,
  },
} as const;

export type TableOptions = Options<typeof TABLE_OPTIONS>;

const parsed = new WeakMap<readonly string[], Map<string, ColumnType>>();

/** The types that `--columns` gives, in its order. Throws a UsageError if it is malformed. */
export function fixedColumns({ columns }: TableOptions): ReadonlyMap<string, ColumnType> | undefined {
  if (columns && !parsed.has(columns)) parsed.set(columns, parseColumns(columns));
  return columns && parsed.get(columns);
}

function parseColumns(items: readonly string[]): Map<string, ColumnType> {
  if (items.length > MOST_COLUMNS) throw new UsageError(`--columns names over ${figure(MOST_COLUMNS)} columns`);
  const columns = new Map<string, ColumnType>();
  for (const item of items) {
    const [, name, type] = /^(.+):([^:]*)$/s.exec(item) ?? [];
    if (!TYPES.includes(type as ColumnType)) {
      const hint = didYouMean(type ?? '', TYPES) ?? `The types are ${TYPES.join(', ')}.`;
      throw new UsageError(`--columns takes NAME:TYPE, not ${quote(item)}`, hint);
    }
    if (columns.has(name)) throw new UsageError(`--columns names ${quote(name)} twice`);
    columns.set(name, type as ColumnType);
  }
  return columns;
}
