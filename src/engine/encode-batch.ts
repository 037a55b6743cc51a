// Encodes the features that leave a chain. All that one record gave can be taken back if a later part of it fails.

import type { OutputFormat } from '../formats/output.js';
import { appendTo, openSpool } from '../io/spool.js';
import { takeOutput, textOf, Unwritable } from '../json/output.js';
import { toPlain } from '../json/value.js';
import { workspace } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { fieldOf, isBuiltIn } from '../model/feature/field.js';
import { namedField, seeker } from '../steps/named.js';
import type { OptionSpecs, Options } from '../steps/options.js';
import type { Cut, Orders, Overflow } from './results.js';

const MOST_PENDING = 64;
/** A batch's output stays in memory up to this size, and twice that of its input. */
const MOST_BYTES = 3 * 2 ** 20;

export class Encoder {
  written = 0;
  readonly total: unknown;
  readonly cuts: Cut[] | undefined;
  overflow: Overflow | undefined;
  /** The current record's features, which count towards the total once it has passed. */
  private readonly pending: Feature[] = [];
  private pendingCount = 0;
  /** The total of the current record's earlier features, if it gives too many to hold. */
  private folded: unknown = undefined;
  private writtenBefore = 0;
  /** Where the current record starts in the output, in `cuts`, and among the blocks of the overflow. */
  private mark = 0;
  private cutsBefore = 0;
  private blocksBefore = 0;
  private readonly mostBytes: number;
  private readonly keyOf: ((feature: Feature) => string) | undefined;

  constructor(
    private readonly format: OutputFormat,
    private readonly orders: Orders,
    inputBytes: number,
  ) {
    this.total = this.format.total?.empty();
    this.cuts = orders.isSplit ? [] : undefined;
    this.mostBytes = MOST_BYTES + 2 * inputBytes;
    this.keyOf = orders.splitBy === undefined ? undefined : splitKey(orders.splitBy);
  }

  add(feature: Feature): void {
    const { orders, format } = this;
    if (this.written >= orders.limit) return;
    if (workspace.written > this.mostBytes) this.spill();
    if (!encodeOrFault(format, feature, orders.options)) {
      feature.ledger.dropped++;
      return;
    }
    this.written++;
    if (this.pendingCount === MOST_PENDING) {
      this.folded ??= format.total?.empty();
      this.foldInto(this.folded);
    }
    this.pending[this.pendingCount++] = feature;
    if (!this.cuts) return;
    const total = format.total?.empty();
    format.total?.add(total, feature, orders.options);
    this.cuts.push({ end: workspace.written, key: this.keyOf?.(feature) ?? '', total });
  }

  /** For a record that the shortcut has written. */
  addPassed(): void {
    this.writtenBefore = ++this.written;
    this.mark = workspace.written;
  }

  /** Gives those of a record's faults that the output wants listed. */
  review(faults: readonly Fault[], feature: Feature | undefined): readonly Fault[] {
    return this.format.review?.(faults, feature, this.total) ?? faults;
  }

  undoRecord(): void {
    this.written = this.writtenBefore;
    this.pendingCount = 0;
    this.folded = undefined;
    workspace.written = this.mark;
    if (this.cuts) this.cuts.length = this.cutsBefore;
    if (this.overflow) this.overflow.blocks.length = this.blocksBefore;
  }

  endRecord(): void {
    if (this.folded !== undefined) this.format.total?.merge(this.total, this.folded);
    this.folded = undefined;
    this.foldInto(this.total);
    this.writtenBefore = this.written;
    this.mark = workspace.written;
    if (this.cuts) this.cutsBefore = this.cuts.length;
    if (this.overflow) this.blocksBefore = this.overflow.blocks.length;
  }

  private foldInto(total: unknown): void {
    const sum = this.format.total;
    if (sum) for (let i = 0; i < this.pendingCount; i++) sum.add(total, this.pending[i], this.orders.options);
    this.pendingCount = 0;
  }

  /** What the current record has given is a block of its own, so that it can still be taken back. */
  private spill(): void {
    const { mark, cuts, cutsBefore } = this;
    const bytes = takeOutput(0);
    if (mark) {
      this.addBlock(bytes.subarray(0, mark), cuts?.splice(0, cutsBefore));
      this.blocksBefore++;
    }
    this.addBlock(
      bytes.subarray(mark),
      cuts?.splice(0).map((cut) => ({ ...cut, end: cut.end - mark })),
    );
    this.mark = this.cutsBefore = 0;
  }

  private addBlock(bytes: Uint8Array, cuts: Cut[] | undefined): void {
    this.overflow ??= { spool: openSpool(this.orders.tempDir), blocks: [] };
    this.overflow.blocks.push({ start: this.overflow.spool.size, length: bytes.length, cuts });
    appendTo(this.overflow.spool, bytes);
  }
}

/** Gives the value that a feature is split by, as JSON. A property that is really called `$id` or `$type` comes first. */
function splitKey(name: string): (feature: Feature) => string {
  const seek = seeker('--split-by', -1, isBuiltIn(name) ? [] : [namedField(name)]);
  return (feature) => {
    seek(feature);
    return textOf(feature.getProperty(name) ?? toPlain(fieldOf(feature, name)) ?? null);
  };
}

export function encodeOrFault(
  format: Pick<OutputFormat, 'encode'>,
  feature: Feature,
  options: Options<OptionSpecs>,
): boolean {
  try {
    return format.encode(feature, options);
  } catch (error) {
    if (!(error instanceof Unwritable)) throw error;
    throw new Fault(
      'transform',
      `the feature cannot be written: ${error.message}`,
      'Have the step that made this value give null instead.',
    );
  }
}
