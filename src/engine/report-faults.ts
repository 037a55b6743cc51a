// Turns the faults of a batch's records into findings and lines of rejects.

import { isUtf8 } from 'node:buffer';
import { linkedDefinition } from '../algorithms/crs/lookup.js';
import { type Finding, withoutRejectsHint } from '../base/errors.js';
import type { Records } from '../formats/input.js';
import type { OutputFormat } from '../formats/output.js';
import { type Origin, place } from '../formats/pieces.js';
import { textOf, writeText } from '../json/output.js';
import type { Fault } from '../model/fault.js';
import { namedCrs } from '../model/feature/crs.js';
import { ForeignFault, isAboutGeoJSON } from '../model/feature/foreign.js';
import type { Ledger } from '../model/feature/ledger.js';
import { type Orders, type Reject, rejectLine } from './results.js';
import { HeldRecords } from './stages/held.js';

export class Reporter {
  readonly findings: Finding[] = [];
  readonly rejects: Reject[] = [];
  /** In place of those, if the batch's place is known. */
  readonly lines: string[] = [];
  rejected = 0;
  notFeatures = 0;
  foreign: Finding | undefined;
  /** The output, if its lines of findings are to be made here. */
  private readonly lister: OutputFormat | undefined;

  constructor(
    private readonly origin: Origin,
    private readonly orders: Orders,
    format: OutputFormat,
  ) {
    this.lister = orders.isPlaced && format.lineOf ? format : undefined;
  }

  /** `faults` are those of the ledger's that are to be listed. */
  report(records: Records, ledger: Ledger, faults: readonly Fault[]): void {
    const { origin, orders } = this;
    const line = records.line();
    const located = records.locate(faults, ledger.plain);
    const findings = orders.keepsRejectText ? located.map(withoutRejectsHint) : located;
    // What fails after a wait may come first in the input.
    const isWanted = this.rejected < orders.errorSample || (records instanceof HeldRecords && !orders.skips);
    for (const finding of findings) {
      if (this.lister) writeText(this.lister.lineOf?.(place(finding, origin, orders.file), orders) as string);
      else if (finding.severity === 'warning' || isWanted) this.findings.push(finding);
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
      before: this.crsMembers(records, ledger),
      after: `,"text":${JSON.stringify(bytes.toString())}${isUtf8(bytes) ? '' : `,"base64":"${bytes.toString('base64')}"`}`,
    };
    if (orders.isPlaced) this.lines.push(rejectLine(reject, origin, orders.file));
    else this.rejects.push(reject);
  }

  /** All that is needed to place a rejected record, wherever its line is read. */
  private crsMembers(records: Records, ledger: Ledger): string {
    const { givenCrs } = this.orders;
    if (givenCrs !== undefined && !(records instanceof HeldRecords && records.isConverted))
      return `,"crs":${textOf(namedCrs(givenCrs))},"isCrsGiven":true`;
    const crs = records.crs();
    if (crs === undefined) return '';
    const text = linkedDefinition(crs, ledger.input);
    return `,"crs":${textOf(crs)}${text && `,"crsText":${JSON.stringify(text)}`}`;
  }
}

function withoutCause(finding: Finding): Finding {
  if (!('cause' in finding)) return finding;
  const { cause, ...rest } = finding;
  return rest;
}
