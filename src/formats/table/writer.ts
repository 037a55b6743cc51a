// Writes any table. Rows are gathered into blocks, which wait in a spool until the columns are known. The threads then
// convert the blocks, and the format's file takes them in order.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { GeoJSONError, runWarning } from '../../base/errors.js';
import { quote, someOf } from '../../base/words.js';
import { borrow, recycle } from '../../io/buffers.js';
import type { Sink } from '../../io/sink.js';
import { appendTo, closeSpool, openSpool, readBack, type Spool } from '../../io/spool.js';
import type { CrsFacts } from '../../model/feature/crs.js';
import type { Converted, WriteContext, Writer } from '../output.js';
import type { Plan } from './row-reader.js';
import { type Naming, type Schema, schemaOf, type Warn } from './schema.js';
import { emptySurvey, type Survey } from './survey.js';

export type TableSink = Pick<Sink, 'write'>;

/** What is known of a table once every feature has come. */
export interface Facts {
  /** Of this file, and of all the parts if it is one. */
  survey: Survey;
  whole: Survey;
  crs: CrsFacts;
  /** Says a thing once, however many parts there are. */
  warn: Warn;
}

/** One format's file. */
export interface TableFile {
  naming: Naming;
  /** It can be begun without the facts, so that fixed columns need no spool. */
  streams: boolean;
  /** Called before anything else, as soon as a row has come. */
  greet?(): void | Promise<void>;
  /** Gives what `convert` needs to know. */
  begin(schema: Schema, facts: Facts | undefined): Promise<Plan>;
  add(block: Converted<never>): void | Promise<void>;
  end(facts: Facts): void | Promise<void>;
  discard?(): void;
}

// A block ends with the row that reaches one of these, so that the file does not depend on where batches ended.
const BLOCK_ROWS = 4000;
const BLOCK_BYTES = 2 ** 19;
const BLOCKS_PER_THREAD = 6;
const MOST_BYTES_UNDER_WAY = 32 * 2 ** 20;
const COLLECTION_MEMBERS = ['type', 'bbox', 'crs'];

/** The surveys of whole outputs that have had their warnings. */
const warned = new WeakSet<Survey>();

export class TableWriter implements Writer<Survey> {
  private block = borrow(2 * BLOCK_BYTES);
  private filled = 0;
  private rows = 0;
  private spool: Spool | undefined;
  private readonly spooled: number[] = [];
  private plan: Plan | undefined;
  private readonly underWay: { length: number; converted: Promise<Converted> }[] = [];
  private hasStarted = false;
  private isDiscarded = false;

  constructor(
    private readonly file: TableFile,
    private readonly context: WriteContext,
  ) {}

  async write(bytes: Uint8Array): Promise<void> {
    await this.start();
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      for (; end < bytes.length && !this.isFull(end - start); this.rows++) end += 4 + view.getUint32(end, true);
      this.gather(bytes.subarray(start, end));
      if (this.isFull(0)) await this.closeBlock();
    }
  }

  async finish(survey: Survey, whole: Survey): Promise<void> {
    await this.start();
    const { file, context } = this;
    const warn: Warn = warned.has(whole) ? () => {} : context.warn;
    warned.add(whole);
    const facts = { survey, whole, crs: await this.crsOf(whole), warn };
    this.plan ??= await file.begin(schemaOf(whole, context.options, file.naming, warn), facts);
    this.warnOfLosses(whole, warn);
    let start = 0;
    for (const length of this.spooled) {
      if (this.isDiscarded) return;
      await this.convert(readBack(this.spool as Spool, start, length));
      start += length;
    }
    closeSpool(this.spool);
    if (this.filled) await this.closeBlock();
    while (this.underWay.length) await this.addOldest();
    if (!this.isDiscarded) await file.end(facts);
  }

  discard(): void {
    this.isDiscarded = true;
    closeSpool(this.spool);
    this.file.discard?.();
  }

  private async start(): Promise<void> {
    const { file, context } = this;
    if (this.hasStarted) return;
    this.hasStarted = true;
    await file.greet?.();
    if (file.streams && context.options.columns && !context.isPart)
      this.plan = await file.begin(schemaOf(emptySurvey(), context.options, file.naming, context.warn), undefined);
  }

  private isFull(more: number): boolean {
    return this.rows === BLOCK_ROWS || this.filled + more >= BLOCK_BYTES;
  }

  private gather(rows: Uint8Array): void {
    const { block, filled } = this;
    if (filled + rows.length > block.length) {
      this.block = borrow(filled + rows.length);
      this.block.set(block.subarray(0, filled));
      recycle(block);
    }
    this.block.set(rows, filled);
    this.filled += rows.length;
  }

  private async closeBlock(): Promise<void> {
    const block = this.block.subarray(0, this.filled);
    this.filled = this.rows = 0;
    if (this.plan) {
      this.block = borrow(2 * BLOCK_BYTES);
      return this.convert(block);
    }
    if (this.isDiscarded) return;
    this.spool ??= openSpool(this.context.tempDir);
    appendTo(this.spool, block);
    this.spooled.push(block.length);
  }

  private async convert(block: Uint8Array): Promise<void> {
    const { underWay, context } = this;
    const { length } = block;
    const converted = context.delegate(block, this.plan);
    // A failure shows when its turn comes.
    converted.catch(() => {});
    underWay.push({ length, converted });
    // The workers' answers, and signals, need their turn.
    await nextTurn();
    const isTooMuch = (): boolean => underWay.reduce((sum, { length }) => sum + length, 0) > MOST_BYTES_UNDER_WAY;
    while (underWay.length > BLOCKS_PER_THREAD * context.threads || isTooMuch()) await this.addOldest();
  }

  private async addOldest(): Promise<void> {
    const [{ converted }] = this.underWay.splice(0, 1);
    const block = await converted;
    if (!this.isDiscarded) await this.file.add(block as Converted<never>);
    recycle(block.bytes);
  }

  private async crsOf({ crs: own }: Survey): Promise<CrsFacts> {
    const { collection, describeCrs } = this.context;
    const members = own.size ? [...own.values()] : [undefined];
    const [first, ...others] = await Promise.all(members.map((member) => describeCrs(member ?? collection.crsMember)));
    const other = others.find(({ code, name }) => (code ?? name) !== (first.code ?? first.name));
    if (!other) return first;
    const message = `a table has one CRS, but the features are in ${quote(first.name)} and in ${quote(other.name)}`;
    throw new GeoJSONError({ ...runWarning('crs', message, 'Add the reproject step.'), severity: 'error' });
  }

  private warnOfLosses({ foreign, leftOut }: Survey, warn: Warn): void {
    const { header, footer } = this.context.collection;
    const outer = [...header, ...footer].map(({ name }) => name).filter((name) => !COLLECTION_MEMBERS.includes(name));
    const names = [...new Set([...foreign, ...outer])].map(quote);
    if (names.length) {
      const hint = "Write GeoJSON to keep them, or copy a feature's into its properties with map.";
      warn(
        'foreign-dropped',
        `a table has no place for foreign members, so these are left out: ${someOf(names)}`,
        hint,
      );
    }
    if (leftOut.length)
      warn(
        'column-left-out',
        `--columns leaves out ${someOf(leftOut.map(quote))}`,
        'Name them too, if they are wanted.',
      );
  }
}

/** For a format that cannot state a CRS. `reading` is what its readers will take it for. */
export function warnOfCrs({ crs, warn }: Facts, reading: string): void {
  const message = `this table cannot state the crs ${quote(crs.name)}, so ${reading}`;
  warn('crs-dropped', message, 'Add reproject, with --from-crs if the input does not say, or tell its readers.');
}
