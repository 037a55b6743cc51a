// Takes a batch from its records through the steps to the output's encoding. The main thread and the workers all do it here.

import { isUtf8 } from 'node:buffer';
import { linkedDefinition } from '../algorithms/crs/lookup.js';
import { type Finding, withoutRejectsHint } from '../base/errors.js';
import type { Records } from '../formats/input.js';
import type { Converted, OutputFormat } from '../formats/output.js';
import type { Batch } from '../formats/pieces.js';
import { place } from '../formats/pieces.js';
import { inputNamed, outputNamed } from '../formats/registry.js';
import { copyOf } from '../io/buffers.js';
import { takeOutput, textOf, writeText } from '../json/output.js';
import { WorkspaceFull, workspace } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import { namedCrs } from '../model/feature/crs.js';
import { ForeignFault, isAboutGeoJSON } from '../model/feature/foreign.js';
import { Ledger } from '../model/feature/ledger.js';
import { createChain, type Receiver } from '../steps/chain.js';
import type { Step } from '../steps/definition.js';
import { Encoder } from './encode-batch.js';
import type { Conversion, Orders, Outcome, Reject } from './results.js';
import { rejectLine } from './results.js';

export type Processor = (batch: Batch, orders: Orders) => Outcome;

export async function createProcessor(steps: readonly Step[]): Promise<Processor> {
  let encoder: Encoder;
  const chain = await createChain(steps, (feature) => encoder.add(feature));
  return (batch, orders) => {
    workspace.written = 0;
    encoder = new Encoder(orders, batch.bytes.length);
    return new BatchRun(batch, orders, chain, encoder).run();
  };
}

/** The work that an output's writer hands back. */
export function convert({ format, bytes, plan }: Conversion): Promise<Converted> {
  return outputNamed(format).convert?.(bytes, plan as never) as Promise<Converted>;
}

class BatchRun {
  private readonly records: Records;
  private readonly ledger: Ledger;
  private readonly findings: Finding[] = [];
  private readonly rejects: Reject[] = [];
  /** In place of those, if the batch's place is known. */
  private readonly lines: string[] = [];
  private rejected = 0;
  private notFeatures = 0;
  private foreign: Finding | undefined;
  /** The output, if its lines of findings are to be made here. */
  private readonly lister: OutputFormat | undefined;

  constructor(
    private readonly batch: Batch,
    private readonly orders: Orders,
    private readonly chain: Receiver,
    private readonly encoder: Encoder,
  ) {
    this.records = inputNamed(batch.format).records?.(batch) as Records;
    this.lister = orders.isPlaced && encoder.format.lineOf ? encoder.format : undefined;
    this.ledger = new Ledger(orders.warningSample, { path: orders.path, linked: {} });
  }

  run(): Outcome {
    const read = this.passRecords();
    const { findings, rejected, foreign } = this;
    const { written, total, cuts, overflow } = this.encoder;
    const { dropped, warnings, counts: changes, validated, sought, input } = this.ledger;
    const counts = { read, written, rejected, dropped, warnings, changes, sought };
    const [reach, hasFeatures] = [this.records.reach?.(), read > this.notFeatures];
    const length = workspace.written;
    for (const line of this.lines) writeText(line);
    const bytes = copyOf(takeOutput(0), this.batch.bytes);
    const rejects = this.lines.length ? [bytes.subarray(length)] : this.rejects;
    return {
      bytes: bytes.subarray(0, length),
      cuts,
      counts,
      total,
      findings,
      rejects,
      hasFeatures,
      foreign,
      validated,
      linked: input.linked,
      reach,
      overflow,
    };
  }

  /** Returns how many it read. */
  private passRecords(): number {
    const { records, ledger, encoder, orders, chain } = this;
    let read = 0;
    for (; encoder.written < orders.limit && (orders.skips || !this.rejected) && records.next(); read++) {
      try {
        chain(records.read(ledger));
      } catch (error) {
        ledger.add(asFault(error));
      }
      if (ledger.hasErrors) encoder.undoRecord();
      if (ledger.faults.length) this.report();
      encoder.endRecord();
      ledger.settle();
    }
    return read;
  }

  private report(): void {
    const { records, ledger, orders } = this;
    const line = records.line();
    const located = records.locate(ledger.faults, ledger.plain);
    const findings = orders.keepsRejectText ? located.map(withoutRejectsHint) : located;
    for (const finding of findings) {
      if (this.lister)
        writeText(this.lister.lineOf?.(place(finding, this.batch.origin, orders.file), orders) as string);
      else if (finding.severity === 'warning' || this.rejected < orders.errorSample) this.findings.push(finding);
    }
    if (!ledger.hasErrors) return;
    this.rejected++;
    if (!isAboutGeoJSON(ledger.faults[0])) this.notFeatures++;
    if (ledger.faults[0] instanceof ForeignFault) this.foreign ??= findings[0];
    if (!orders.keepsRejectText) return;
    const bytes = records.bytes();
    const reject = {
      line,
      errors: findings.filter(({ severity }) => severity === 'error').map(withoutCause),
      before: this.crsMembers(),
      after: `,"text":${JSON.stringify(bytes.toString())}${isUtf8(bytes) ? '' : `,"base64":"${bytes.toString('base64')}"`}`,
    };
    if (orders.isPlaced) this.lines.push(rejectLine(reject, this.batch.origin, orders.file));
    else this.rejects.push(reject);
  }

  /** All that is needed to place a rejected record, wherever its line is read. */
  private crsMembers(): string {
    const { givenCrs } = this.orders;
    if (givenCrs !== undefined) return `,"crs":${textOf(namedCrs(givenCrs))},"isCrsGiven":true`;
    const crs = this.records.crs();
    if (crs === undefined) return '';
    const text = linkedDefinition(crs, this.ledger.input);
    return `,"crs":${textOf(crs)}${text && `,"crsText":${JSON.stringify(text)}`}`;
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

function withoutCause(finding: Finding): Finding {
  if (!('cause' in finding)) return finding;
  const { cause, ...rest } = finding;
  return rest;
}
