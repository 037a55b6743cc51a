// Takes a batch through scan, steps and encode. The main thread and the workers all do it here.
import { isUtf8 } from 'node:buffer';
import { type Finding, findingJson, withoutRejectsHint } from '../base/errors.js';
import { reportLine } from '../formats/check.js';
import { Records } from '../formats/geojson/records.js';
import type { Batch } from '../formats/pieces.js';
import { copyOf } from '../io/buffers.js';
import { takeOutput, textOf, writeText } from '../json/output.js';
import { WorkspaceFull, workspace } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import { ForeignFault, isAboutGeoJSON } from '../model/feature/foreign.js';
import { Ledger } from '../model/feature/ledger.js';
import { createChain, type Receiver } from '../steps/chain.js';
import type { Step } from '../steps/definition.js';
import { Collector } from './collector.js';
import type { Orders, Outcome } from './outcome.js';

export type Processor = (batch: Batch, orders: Orders) => Outcome;

export async function createProcessor(steps: readonly Step[]): Promise<Processor> {
  let collector: Collector;
  const chain = await createChain(steps, (feature) => collector.add(feature));
  return (batch, orders) => {
    workspace.written = 0;
    collector = new Collector(orders, batch.bytes.length);
    return new BatchRun(batch, orders, chain, collector).run();
  };
}

class BatchRun {
  private readonly records: Records;
  private readonly ledger: Ledger;
  private readonly findings: Finding[] = [];
  private readonly rejects: string[] = [];
  private rejected = 0;
  private notGeoJSON = 0;
  private foreign: Finding | undefined;

  constructor(
    private readonly batch: Batch,
    private readonly orders: Orders,
    private readonly chain: Receiver,
    private readonly collector: Collector,
  ) {
    this.records = new Records(batch, orders);
    this.ledger = new Ledger(orders.warningSample, { path: orders.path, linked: {} });
  }

  run(): Outcome {
    const read = this.passRecords();
    const { ledger, findings, rejected, foreign } = this;
    const rejectsAt = workspace.written;
    for (const line of this.rejects) writeText(line);
    const { written, extent, cuts, survey, overflow } = this.collector;
    const { dropped, warnings, counts: changes, validated, sought, input } = ledger;
    const bytes = copyOf(takeOutput(0), this.batch.bytes);
    return {
      kind: 'outcome',
      bytes,
      cuts,
      read,
      written,
      rejected,
      dropped,
      hasGeoJSON: read > this.notGeoJSON,
      foreign,
      warnings,
      changes,
      findings,
      rejectsAt,
      extent,
      validated,
      survey,
      sought,
      linked: input.linked,
      overflow,
    };
  }

  /** Returns how many it read. */
  private passRecords(): number {
    const { records, ledger, collector, orders, chain } = this;
    let record = this.batch.first;
    for (; record < records.count && collector.written < orders.limit && (orders.skips || !this.rejected); record++) {
      try {
        chain(records.read(record, ledger));
      } catch (error) {
        ledger.add(asFault(error));
      }
      if (ledger.hasErrors) collector.undoRecord();
      if (ledger.faults.length) this.report(record);
      collector.endRecord();
      ledger.settle();
    }
    return record - this.batch.first;
  }

  private report(record: number): void {
    const { records, ledger, orders } = this;
    const { line } = records.startOf(record);
    const located = records.locate(record, ledger.faults, ledger.plain);
    const findings = orders.keepsRejectText ? located.map(withoutRejectsHint) : located;
    for (const finding of findings) {
      if (orders.ending === 'check') writeText(reportLine(finding, orders.reportStyle));
      else if (finding.severity === 'warning' || this.rejected < orders.errorSample) this.findings.push(finding);
    }
    if (!ledger.hasErrors) return;
    this.rejected++;
    if (!isAboutGeoJSON(ledger.faults[0])) this.notGeoJSON++;
    if (ledger.faults[0] instanceof ForeignFault) this.foreign ??= findings[0];
    if (!orders.keepsRejectText) return;
    const bytes = records.bytesOf(record);
    const errors = findings.filter(({ severity }) => severity === 'error').map(findingJson);
    const place = `"file":${JSON.stringify(orders.file)},"feature":${findings[0].feature},"line":${line}`;
    const base64 = isUtf8(bytes) ? '' : `,"base64":"${bytes.toString('base64')}"`;
    const crs = orders.givenCrs === undefined ? records.crs : { type: 'name', properties: { name: orders.givenCrs } };
    this.rejects.push(
      `{${place}${crs === undefined ? '' : `,"crs":${textOf(crs)}`},"findings":[${errors.join()}],"text":${JSON.stringify(bytes.toString())}${base64}}\n`,
    );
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
