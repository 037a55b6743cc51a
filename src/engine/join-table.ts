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
  const rows = new Rows(file, wanted);
  const { key, settings } = wanted;
  await readAside(file, { settings, keyField: key }, (row) => rows.add(row), warn);
  return rows.finish();
}

/** The rows of a table as they are read. Without a key, that of each is its number. */
export class Rows {
  private readonly builder = new TableBuilder();
  private readonly seen = new Set<string>();
  private readonly mostBytes: number;
  private count = 0;

  constructor(
    private readonly file: string,
    private readonly wanted: Partial<Wanted>,
  ) {
    // It is in memory twice while it is made.
    this.mostBytes =
      wanted.mostBytes ?? Math.min(LARGEST_TABLE, Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4);
  }

  add(row: Feature): void {
    const { builder, seen, mostBytes } = this;
    const { key, fields } = this.wanted;
    const members = [...(row.properties?.entries() ?? [])].map(([name, value]) => ({ name, value }));
    if (fields?.includes('$id') && row.members.has('id')) members.push({ name: '$id', value: row.members.get('id') });
    const value = key === undefined ? this.count : fieldOf(row, key);
    const text = keyOf(value);
    for (const { name } of members) seen.add(name);
    if (key !== undefined && value !== undefined) seen.add(key);
    if (text !== undefined)
      builder.add(
        text,
        members
          .filter(({ name }) => (fields ? fields.includes(name) : name !== key))
          .map(({ name, value }) => ({ name: name === '$id' && row.members.has('id') ? 'id' : name, value })),
      );
    this.count++;
    if (builder.bytes <= mostBytes) return;
    const message = `the table ${quote(this.file)} does not fit in memory: its first ${figure(this.count)} rows take over ${figure(Math.floor(mostBytes / 1e6))} MB`;
    throw new UsageError(message, 'Name fewer columns with --fields, or filter the table first.');
  }

  finish(): JoinTable {
    const { file, seen } = this;
    const { key = [], fields = [] } = this.wanted;
    const missing = this.count ? [key, fields].flat().find((name) => !seen.has(name)) : undefined;
    if (missing !== undefined)
      throw new UsageError(
        `the table ${quote(file)} has no field ${quote(missing)}`,
        didYouMean(missing, [...seen]) ?? `It has ${someOf([...seen].map(quote)) || 'none'}.`,
      );
    return this.builder.finish((repeated) => {
      throw new UsageError(
        `the table ${quote(file)} has the key ${quote(repeated)} in more than one row`,
        'Keep one row of each, as unique --by does.',
      );
    });
  }
}
