// Takes a batch from its records through the steps to the output's encoding, or to the next stage. The main thread and
// the workers all do it here.

import type { Records } from '../formats/input.js';
import type { Converted, OutputFormat } from '../formats/output.js';
import type { Batch } from '../formats/pieces.js';
import { inputNamed, nothing, outputNamed } from '../formats/registry.js';
import { copyOf } from '../io/buffers.js';
import { putBytes } from '../json/binary.js';
import { takeOutput, writeText } from '../json/output.js';
import { WorkspaceFull, workspace } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { Ledger } from '../model/feature/ledger.js';
import { NONE } from '../model/geometry/geometry.js';
import { createChain, type Exits, type Receiver } from '../steps/chain.js';
import type { Step, WriteKey } from '../steps/definition.js';
import { Encoder, encodeOrFault } from './encode-batch.js';
import { Reporter } from './report-faults.js';
import { type Conversion, inOrderOfFeatures, type Orders, type Outcome } from './results.js';
import { type Route, routeOf, Shortcut } from './shortcut.js';
import { HELD, type HeldBatch, HeldRecords, Holder } from './stages/held.js';
import { makeCalls, type Paused } from './stages/paused.js';

/** It gives a promise only if a step had to wait. */
export type Processor = (batch: Batch, orders: Orders) => Outcome | Promise<Outcome>;

/** No more calls are begun once `isOver` says so. */
export async function createProcessor(
  steps: readonly Step[],
  prepared: readonly unknown[],
  isOver = () => false,
): Promise<Processor> {
  let current: BatchRun;
  const chain = await createChain(steps, prepared, {
    end: (feature) => current.encoder.add(feature),
    hold: (...held) => current.hold(...held),
    pause: (...paused) => current.pause(...paused),
  });
  const convertsAt = steps.findIndex(({ definition }) => definition.convertsFrom);
  const routes = [...steps.keys(), steps.length].map((first) => routeOf(steps.slice(first)));
  async function resume(run: BatchRun): Promise<Outcome> {
    while (run.hasPaused) {
      // Other batches have the workspace meanwhile.
      const output = Buffer.from(takeOutput(0));
      const due = await makeCalls(run.takePaused(), run.orders.skips, isOver);
      [current, workspace.written] = [run, 0];
      putBytes(output);
      run.resume(due);
    }
    return run.outcome();
  }
  return (batch, orders) => {
    workspace.written = 0;
    current = new BatchRun(batch, orders, convertsAt < 0 ? Infinity : convertsAt);
    current.start(orders.step === undefined ? chain.start : chain.afterGate[orders.step], routes[orders.step ?? 0]);
    return current.hasPaused ? resume(current) : current.outcome();
  };
}

/** The work that an output's writer hands back. */
export function convert({ format, bytes, plan }: Conversion): Promise<Converted> {
  return outputNamed(format).convert?.(bytes, plan as never) as Promise<Converted>;
}

class BatchRun implements Omit<Exits, 'end'> {
  readonly encoder: Encoder;
  private readonly format: OutputFormat;
  private readonly input: Records;
  private readonly ledger: Ledger;
  private readonly reporter: Reporter;
  private readonly holder = new Holder();
  private read = 0;
  private stoppedAt: number | undefined;
  /** The records that are being passed, the number of the current one, and how many of its features have been held. */
  private records: Records;
  private record = 0;
  private heldCount = 0;
  private writeHeld = (_: Feature): void => {};
  private paused: Paused[] = [];
  /** Those whose turn is after the ones that are being resumed. */
  private waiting: Paused[] = [];
  private hasResumed = false;

  /** `convertsAt` is the index of the first step that takes positions to another CRS. */
  constructor(
    private readonly batch: Batch,
    readonly orders: Orders,
    private readonly convertsAt: number,
  ) {
    const holding: OutputFormat = { ...nothing, encode: (feature) => this.encodeHeld(feature) };
    const format = orders.format === undefined ? holding : outputNamed(orders.format);
    this.format = format;
    this.input =
      batch.format === HELD
        ? new HeldRecords(batch as HeldBatch)
        : (inputNamed(batch.format).records?.(batch) as Records);
    this.records = this.input;
    this.encoder = new Encoder(format, orders, batch.bytes.length);
    this.reporter = new Reporter(batch.origin, orders, format);
    this.ledger = new Ledger(orders.warningSample, { path: orders.path, name: orders.file, linked: {} }, orders.heard);
  }

  get hasPaused(): boolean {
    return this.paused.length + this.waiting.length > 0 && this.encoder.written < this.orders.limit;
  }

  start(receive: Receiver, route: Route | undefined): void {
    const { format, orders } = this;
    const isWhole = orders.limit === Infinity && !orders.isSplit;
    const shortcut = route && format.frame && isWhole ? new Shortcut(route, this.ledger, format.frame) : undefined;
    this.read = this.passRecords(this.input, () => receive, shortcut);
    const extent = shortcut?.close();
    if (extent) format.total?.merge(this.encoder.total, extent);
  }

  /** No more than could be needed to reach a limit. */
  takePaused(): Paused[] {
    this.waiting = [...this.paused.splice(0), ...this.waiting];
    return this.waiting.splice(0, this.orders.limit - this.encoder.written);
  }

  resume(due: readonly Paused[]): void {
    const bytes = Buffer.concat(due.map(({ bytes }) => bytes));
    const { rejected } = this.reporter;
    this.hasResumed = true;
    this.passRecords(new HeldRecords({ bytes, sources: this.holder.sources, first: 0 }), (i) => due[i].resume);
    if (!this.orders.skips && this.reporter.rejected > rejected) this.waiting = [];
  }

  hold(feature: Feature, step: number, writeKey: WriteKey | undefined): void {
    this.writeHeld = (held) => this.write(held, step, writeKey);
    this.encoder.add(feature);
  }

  pause(...[feature, step, call, resume]: Parameters<Exits['pause']>): void {
    const mark = workspace.written;
    this.writeHeld = (held) => this.write(held, step);
    encodeOrFault({ encode: (held) => this.encodeHeld(held) }, feature, {});
    if (this.orders.keepsRejectText && this.heldCount === 1) this.holder.addSourceText(this.records.bytes());
    this.paused.push({ bytes: Buffer.from(takeOutput(mark)), sources: this.holder.sources, call, resume });
  }

  outcome(): Outcome {
    const { read, reporter, stoppedAt } = this;
    const { rejected, foreign, lines } = reporter;
    const { written, total, cuts, overflow } = this.encoder;
    const { dropped, warnings, counts: changes, validated, sought, input } = this.ledger;
    const counts = { read, written, rejected, dropped, warnings, changes, sought };
    const [reach, hasFeatures] = [this.input.reach?.(), read > reporter.notFeatures];
    if (this.hasResumed) inOrderOfFeatures(reporter);
    const findings = reporter.findings.filter(
      ({ feature }) => !this.hasResumed || (feature ?? 0) <= (stoppedAt ?? Infinity),
    );
    const length = workspace.written;
    for (const line of lines) writeText(line);
    const all = copyOf(takeOutput(0), this.batch.bytes);
    const [bytes, rejects] = [all.subarray(0, length), lines.length ? [all.subarray(length)] : reporter.rejects];
    const sources = this.orders.format === undefined ? this.holder.sources : undefined;
    const { linked } = input;
    return {
      bytes,
      cuts,
      counts,
      total,
      findings,
      rejects,
      hasFeatures,
      foreign,
      validated,
      linked,
      reach,
      overflow,
      sources,
      stoppedAt,
    };
  }

  /** Returns how many it read. */
  private passRecords(records: Records, receiverOf: (record: number) => Receiver, shortcut?: Shortcut): number {
    const { encoder, orders, reporter } = this;
    const { rejected } = reporter;
    this.records = records;
    let read = 0;
    for (
      ;
      encoder.written < orders.limit && (orders.skips || reporter.rejected === rejected) && records.next();
      read++
    ) {
      if (shortcut?.pass(records)) encoder.addPassed();
      else this.passRecord(read, receiverOf(read));
    }
    if (read && encoder.written >= orders.limit && records instanceof HeldRecords)
      this.stoppedAt = records.whereabouts().feature;
    return read;
  }

  private passRecord(number: number, receive: Receiver): void {
    const { records, ledger, encoder, orders, reporter, paused } = this;
    const keepsSources = orders.keepsRejectText && orders.format === undefined;
    const pausedBefore = paused.length;
    this.record = number;
    this.heldCount = 0;
    let feature: Feature | undefined;
    try {
      feature = records.read(ledger);
      receive(feature);
    } catch (error) {
      ledger.add(asFault(error));
    }
    if (ledger.hasErrors) {
      encoder.undoRecord();
      paused.length = pausedBefore;
    } else if (keepsSources && this.heldCount === 1 && paused.length === pausedBefore)
      this.holder.addSourceText(records.bytes());
    const faults = ledger.faults.length ? encoder.review(ledger.faults, feature) : NONE;
    if (faults.length) reporter.report(records, ledger, faults);
    encoder.endRecord();
    ledger.settle();
  }

  private encodeHeld(feature: Feature): true {
    this.writeHeld(feature);
    this.heldCount++;
    return true;
  }

  private write(feature: Feature, step: number, writeKey?: WriteKey): void {
    const { records, orders } = this;
    const held = records instanceof HeldRecords ? records : undefined;
    const where = held?.whereabouts() ?? {
      feature: this.record,
      line: records.line(),
      column: records.column?.() ?? 0,
      item: -1,
      index: -1,
      root: '',
    };
    const { outerCrs, newCrs, wasBare, inCollection } = feature;
    const { file, path } = held?.source ?? orders;
    const crs = orders.keepsRejectText ? records.crs() : undefined;
    const [isConverted, isSourceConverted] = [step > this.convertsAt, held?.isConverted === true];
    const source = {
      file,
      path,
      root: where.root,
      crs,
      outerCrs,
      newCrs,
      wasBare,
      inCollection,
      isConverted,
      isSourceConverted,
    };
    this.holder.write(feature, where, source, writeKey);
  }
}

function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  if (!(error instanceof WorkspaceFull)) throw error;
  return new Fault(
    'limit',
    'the feature needs more than the 4 GiB that a thread has to work in',
    'Cut it into smaller features.',
  );
}
