// The records of one batch: scans each into a Feature, and works out where its faults lie.

import type { Finding } from '../../base/errors.js';
import { fillFrom, type Loan } from '../../io/lookahead.js';
import { OPEN_BRACE } from '../../json/ascii.js';
import { CHILD, END, INPUT, NEXT, NODE_SIZE } from '../../json/layout.js';
import { advance, type LineColumn } from '../../json/locate.js';
import { explainSyntax } from '../../json/syntax.js';
import { findMember, hasMember, keyOf, scan } from '../../json/tape.js';
import { kindAt, Span, toPlain, type Value } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import { explainNotJson, ForeignFault } from '../../model/feature/foreign.js';
import type { Ledger } from '../../model/feature/ledger.js';
import { readFeature, type Surroundings } from '../../model/feature/read.js';
import { asId, findingOf, pointersOf } from '../../model/finding.js';
import { releasePaths } from '../../model/geometry/path.js';
import type { Records } from '../input.js';
import type { Batch, Origin, Reach } from '../pieces.js';

/** A batch of tiny records could otherwise give findings of many times its size. */
export const MOST_RECORDS = 2560;

export interface TextBatch extends Batch {
  /** The start and end in `bytes` of each record. */
  bounds: Int32Array;
}

export function textBatch(bytes: Uint8Array, bounds: Int32Array, origin: Origin): TextBatch {
  return { kind: 'batch', format: 'geojson', origin, bytes, bounds };
}

/** Records that lie in the workspace, and are good until something else is loaded. */
export abstract class LoadedRecords implements Records {
  /** The number of the current record in the batch, and the addresses of its text. */
  protected record = -1;
  protected start = INPUT;
  protected end = INPUT;
  /** Whether all of it is on the tape. */
  protected isScanned = false;
  private readonly surroundings: Surroundings;
  private known: LineColumn = { line: 0, column: 0 };
  private knownAt = INPUT;

  constructor(protected readonly origin: Origin) {
    this.surroundings = { inCollection: origin.index >= 0, crs: origin.crs };
  }

  abstract next(): boolean;

  read(ledger: Ledger): Feature {
    releasePaths();
    return readFeature(this.scan(), this.surroundings, ledger);
  }

  /** Throws a Fault if the record is not JSON. */
  scan(): Span {
    const { start, end, origin } = this;
    this.isScanned ||= scan(start, end) !== 0;
    if (this.isScanned) return new Span(NODE_SIZE);
    const { message, hint, at } = explainSyntax(start, end);
    const isStray = origin.item < 0 && origin.index < 0 && workspace.bytes[start] !== OPEN_BRACE;
    if (!isStray) throw new Fault('syntax', message, hint, at);
    throw explainNotJson(this.bytes()) ?? new ForeignFault(message, hint, 'syntax', at);
  }

  bytes(): Buffer {
    return workspace.bytes.subarray(this.start, this.end);
  }

  line(): number {
    return this.lineColumnAt(this.start).line;
  }

  column(): number {
    return this.lineColumnAt(this.start).column;
  }

  /** Addresses must be asked for in rising order. */
  lineColumnAt(address: number): LineColumn {
    if (address === this.knownAt) return this.known;
    this.known = advance({ kernel, state: workspace.state }, this.known, this.knownAt, address);
    this.knownAt = address;
    return this.known;
  }

  locate(faults: readonly Fault[], plain?: unknown): Finding[] {
    const { start, record } = this;
    const id = this.idAt(start);
    return pointersOf(faults, start, plain).map(([fault, pointer, address]) => {
      const { line, column } = this.lineColumnAt(address);
      return findingOf(fault, null, { feature: record, id, pointer, line, column });
    });
  }

  /** The record's own if it could be scanned, or else its collection's. */
  crs(): unknown {
    const node = this.isScanned && kindAt(NODE_SIZE) === 'object' ? findMember(NODE_SIZE, 'crs') : 0;
    return (node ? toPlain(new Span(node)) : undefined) ?? this.surroundings.crs;
  }

  /** After a failed scan, the members before the broken one are still on the tape. */
  private idAt(start: number): Finding['id'] {
    if (workspace.bytes[start] !== OPEN_BRACE) return null;
    const { nodes } = workspace;
    let id: Value;
    for (let child = nodes[NODE_SIZE + CHILD]; child; child = nodes[child + NEXT]) {
      if ((this.isScanned || nodes[child + NEXT]) && keyOf(child) === 'id') id = new Span(child);
    }
    return asId(id);
  }
}

/** Those that the framer has found. */
export class TextRecords extends LoadedRecords {
  private readonly bounds: Int32Array;

  constructor({ bytes, bounds, origin }: TextBatch) {
    super(origin);
    this.bounds = bounds;
    workspace.load(bytes);
  }

  next(): boolean {
    const at = 2 * ++this.record;
    if (at >= this.bounds.length) return false;
    this.start = INPUT + this.bounds[at];
    this.end = INPUT + this.bounds[at + 1];
    this.isScanned = false;
    return true;
  }

  putOnTape(): boolean {
    this.isScanned ||= scan(this.start, this.end) !== 0;
    return this.isScanned;
  }
}

/** Records, each with its separator. Its `bytes` are only room for the output. */
export interface Stretch extends Batch {
  loan: Loan;
  separator: Uint8Array;
}

/** Ends before the first record of which the framer might make anything else: it alone knows what to do with those. */
export class StretchRecords extends LoadedRecords {
  private readonly separator: Uint8Array;
  private readonly limit: number;
  private readonly isWhole: boolean;
  /** The address of the first record that has not been read. */
  private ahead = INPUT;

  constructor({ bytes: { length }, loan, separator, origin }: Stretch) {
    super(origin);
    this.separator = separator;
    this.limit = INPUT + length;
    this.isWhole = fillFrom(loan, workspace.roomFor(length)) === length;
  }

  next(): boolean {
    const { ahead, limit, separator } = this;
    if (ahead === limit || !this.isWhole || this.record >= 4 * MOST_RECORDS) return false;
    if (!scan(ahead, limit, false) || (this.origin.index < 0 && hasMember(NODE_SIZE, 'features'))) return false;
    const { bytes, nodes } = workspace;
    const end = nodes[NODE_SIZE + END];
    const next = end + separator.length;
    for (let i = 0; i < separator.length; i++) if (bytes[end + i] !== separator[i]) return false;
    if (next > limit || (next < limit && bytes[next] !== OPEN_BRACE)) return false;
    this.record++;
    this.start = ahead;
    this.end = end;
    this.ahead = next;
    this.isScanned = true;
    return true;
  }

  putOnTape(): boolean {
    return true;
  }

  reach(): Reach {
    const { ahead, origin, record } = this;
    return { offset: origin.offset + ahead - INPUT, ...this.lineColumnAt(ahead), feature: record + 1 };
  }
}
