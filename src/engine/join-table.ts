// Loads the table of a join into memory.
import { totalmem } from 'node:os';
import { type JoinTable, keyOf, TableBuilder } from '../algorithms/join/table.js';
import { type Finding, UsageError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { figure, quote, someOf } from '../base/words.js';
import { FLAT_INPUT } from '../formats/registry.js';
import { sizeOf } from '../io/inputs.js';
import type { Feature } from '../model/feature/feature.js';
import { fieldOf } from '../model/feature/field.js';
import { readAside } from './read-aside.js';
import type { Settings } from './settings.js';

export interface Wanted {
  key: string;
  /** Undefined for all but the key. */
  fields: readonly string[] | undefined;
  settings: Settings;
  mostBytes?: number;
}

/** Offsets into it are 32 bits. */
const LARGEST_TABLE = 2e9;

/** Throws a UsageError for a table that cannot be used. */
export async function loadTable(file: string, wanted: Wanted, warn: (finding: Finding) => void): Promise<JoinTable> {
  try {
    return await load(file, wanted, warn);
  } catch (error) {
    // JSON that is no GeoJSON may be flat rows, if the file can be read again.
    const { rule, feature } = ((error as Error).cause ?? {}) as Partial<Finding>;
    if (rule !== 'type' || feature !== 0 || wanted.settings.from || sizeOf(file) === undefined) throw error;
    return load(file, { ...wanted, settings: { ...wanted.settings, from: FLAT_INPUT } }, warn);
  }
}

async function load(file: string, wanted: Wanted, warn: (finding: Finding) => void): Promise<JoinTable> {
  // It is in memory twice while it is made.
  const {
    key,
    fields,
    settings,
    mostBytes = Math.min(LARGEST_TABLE, Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4),
  } = wanted;
  const builder = new TableBuilder();
  const seen = new Set<string>();
  let rows = 0;
  const visit = (row: Feature): void => {
    const members = [...(row.properties?.entries() ?? [])].map(([name, value]) => ({ name, value }));
    const value = fieldOf(row, key);
    const text = keyOf(value);
    for (const { name } of members) seen.add(name);
    if (value !== undefined) seen.add(key);
    if (text !== undefined)
      builder.add(
        text,
        members.filter(({ name }) => (fields ? fields.includes(name) : name !== key)),
      );
    rows++;
    if (builder.bytes <= mostBytes) return;
    const message = `the table ${quote(file)} does not fit in memory: its first ${figure(rows)} rows take over ${figure(Math.floor(mostBytes / 1e6))} MB`;
    throw new UsageError(message, 'Name fewer columns with --fields, or filter the table first.');
  };
  await readAside(file, { settings, keyField: key }, visit, warn);
  const missing = rows ? [key, ...(fields ?? [])].find((name) => !seen.has(name)) : undefined;
  if (missing !== undefined)
    throw new UsageError(
      `the table ${quote(file)} has no field ${quote(missing)}`,
      didYouMean(missing, [...seen]) ?? `It has ${someOf([...seen].map(quote)) || 'none'}.`,
    );
  return builder.finish((repeated) => {
    throw new UsageError(
      `the table ${quote(file)} has the key ${quote(repeated)} in more than one row`,
      'Keep one row of each, as unique --by does.',
    );
  });
}
