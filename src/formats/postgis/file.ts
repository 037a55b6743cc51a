// The script for psql, around the lines of COPY.
import { GeoJSONError, runWarning } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import type { WriteContext } from '../output.js';
import type { ColumnType } from '../table/columns.js';
import { cutTo, type Naming, type Schema } from '../table/schema.js';
import type { Survey } from '../table/survey.js';
import { WKB_TYPES } from '../table/wkb.js';
import { type Facts, type TableFile, type TableSink, warnOfCrs } from '../table/writer.js';
import type { CopyPlan } from './copy.js';
import { LONGEST_NAME, namesOfTable, OPENING, type POSTGIS_OPTIONS } from './options.js';

export { convert } from './copy.js';

type Context = WriteContext<typeof POSTGIS_OPTIONS>;

/** `json` keeps a value's text, where `jsonb` would reorder it. */
const TYPES: Record<ColumnType, string> = {
  boolean: 'boolean',
  integer: 'bigint',
  double: 'double precision',
  text: 'text',
  json: 'json',
  date: 'date',
  timestamp: 'timestamptz',
};
const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];
const UNKNOWN_SRID = 0;

export function openFile(sink: TableSink, context: Context): TableFile {
  return new Script(sink, context);
}

class Script implements TableFile {
  readonly naming: Naming = { added: [], reserved: SYSTEM_COLUMNS, mostBytes: LONGEST_NAME };
  readonly streams = true;
  private readonly table: string;
  private geometry = '';
  private srid = UNKNOWN_SRID;
  /** It was begun before the geometries were known. */
  private isUntyped = false;

  constructor(
    private readonly sink: TableSink,
    private readonly context: Context,
  ) {
    this.table = namesOfTable(context.options.table).map(identifier).join('.');
  }

  greet(): void | Promise<void> {
    return this.sink.write(Buffer.from(OPENING));
  }

  async begin({ columns, own }: Schema, facts: Facts | undefined): Promise<CopyPlan> {
    const { options, isPart, collection, describeCrs } = this.context;
    this.geometry = identifier(own[0]);
    this.srid = (facts?.crs ?? (await describeCrs(collection.crsMember))).code ?? UNKNOWN_SRID;
    this.isUntyped = !facts;
    const fields = columns.map(({ name, type }) => `${identifier(name)} ${TYPES[type]}`);
    fields.push(`${this.geometry} ${facts ? typeOf(facts.whole, this.srid) : 'geometry'}`);
    if (facts && isMixed(facts.whole)) fields.push(this.sridCheck());
    await this.say(
      '\\encoding UTF8',
      'BEGIN;',
      // The parts of a split load into one table, in any order.
      !options.append && `CREATE TABLE ${isPart ? 'IF NOT EXISTS ' : ''}${this.table} (\n  ${fields.join(',\n  ')}\n);`,
      `COPY ${this.table} (${[...columns.map(({ name }) => identifier(name)), this.geometry].join(', ')}) FROM stdin;`,
    );
    return { columns, srid: this.srid };
  }

  add({ bytes }: { bytes: Uint8Array }): void | Promise<void> {
    return this.sink.write(bytes);
  }

  end(facts: Facts): void | Promise<void> {
    const { options, isPart } = this.context;
    const { table, geometry } = this;
    const srid = facts.crs.code ?? UNKNOWN_SRID;
    if (srid === UNKNOWN_SRID) warnOfCrs(facts, 'its SRID is 0, which means unknown');
    if (srid !== this.srid && options.append) throw tooLate(facts);
    this.srid = srid;
    const index = identifier(`${cutTo(namesOfTable(options.table).at(-1) as string, LONGEST_NAME - 5)}_gist`);
    const finishing = [
      this.isUntyped &&
        `ALTER TABLE ${table} ALTER ${geometry} TYPE ${typeOf(facts.whole, srid)} USING ST_SetSRID(${geometry}, ${srid});`,
      this.isUntyped && isMixed(facts.whole) && `ALTER TABLE ${table} ADD ${this.sridCheck()};`,
      `CREATE INDEX ${isPart ? `IF NOT EXISTS ${index} ` : ''}ON ${table} USING gist (${geometry});`,
    ];
    return this.say('\\.', ...(options.append ? [] : finishing), `ANALYZE ${table};`, 'COMMIT;', '\\endif');
  }

  /** The form in which `geometry_columns` finds the SRID of a column whose type cannot state it. */
  private sridCheck(): string {
    return `CHECK (ST_SRID(${this.geometry}) = ${this.srid})`;
  }

  private say(...lines: (string | false)[]): void | Promise<void> {
    return this.sink.write(Buffer.from(`${lines.filter(Boolean).join('\n')}\n`));
  }
}

function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A column's type fixes whether all its geometries have altitudes, or none. */
function isMixed({ flat, raised }: Survey): boolean {
  return flat !== 0 && raised !== 0;
}

function typeOf(survey: Survey, srid: number): string {
  const type = WKB_TYPES[Math.log2(survey.flat | survey.raised)] ?? 'Geometry';
  return isMixed(survey) ? 'geometry' : `geometry(${type}${survey.raised ? 'Z' : ''}, ${srid})`;
}

function tooLate({ crs }: Facts): GeoJSONError {
  const message = `the crs ${quote(crs.name)} showed only after the rows had been sent under another`;
  return new GeoJSONError({
    ...runWarning('crs', message, 'Leave out --columns, or add reproject.'),
    severity: 'error',
  });
}
