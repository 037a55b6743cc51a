// The records of one batch: scans each into a Feature, and works out where its faults lie.

import type { Finding } from '../../base/errors.js';
import { OPEN_BRACE } from '../../json/ascii.js';
import { CHILD, INPUT, NEXT, NODE_SIZE } from '../../json/layout.js';
import { advance, type LineColumn, PointerCursor, plainPointer } from '../../json/locate.js';
import { explainSyntax } from '../../json/syntax.js';
import { findMember, keyOf, scan } from '../../json/tape.js';
import { kindAt, Span, toPlain, type Value } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import { explainNotJson, ForeignFault } from '../../model/feature/foreign.js';
import type { Ledger } from '../../model/feature/ledger.js';
import { readFeature, type Surroundings } from '../../model/feature/read.js';
import { asId, findingOf } from '../../model/finding.js';
import { releasePaths } from '../../model/geometry/path.js';
import { type Batch, pointerAfter } from '../pieces.js';

/** How findings name an input. */
export interface Label {
  file: string | null;
  /** The pointer of the value that `--path` picked. */
  root: string;
}

/** Making one loads the batch into the workspace. It is good until something else is loaded. */
export class Records {
  readonly count: number;
  readonly surroundings: Surroundings;
  private isScanned = false;
  private known: LineColumn;
  private knownAt = INPUT;

  constructor(
    private readonly batch: Batch,
    private readonly label: Label,
  ) {
    workspace.load(batch.bytes);
    this.count = batch.bounds.length / 2;
    this.known = batch.origin;
    this.surroundings = { inCollection: batch.origin.index >= 0, crs: batch.origin.crs };
  }

  /** Throws a Fault if the record is not JSON, or is neither a Feature nor a geometry. */
  read(record: number, ledger: Ledger): Feature {
    releasePaths();
    return readFeature(this.scan(record), this.surroundings, ledger);
  }

  /** Throws a Fault if the record is not JSON. */
  scan(record: number): Span {
    const start = INPUT + this.batch.bounds[2 * record];
    const end = INPUT + this.batch.bounds[2 * record + 1];
    const node = scan(start, end);
    this.isScanned = node !== 0;
    if (node) return new Span(node);
    const { message, hint, at } = explainSyntax(start, end);
    const isStray = this.batch.origin.item < 0 && this.batch.origin.index < 0 && workspace.bytes[start] !== OPEN_BRACE;
    if (!isStray) throw new Fault('syntax', message, hint, at);
    throw explainNotJson(this.bytesOf(record)) ?? new ForeignFault(message, hint, 'syntax', at);
  }

  bytesOf(record: number): Buffer {
    const { bounds } = this.batch;
    return workspace.bytes.subarray(INPUT + bounds[2 * record], INPUT + bounds[2 * record + 1]);
  }

  /** Where a record starts. */
  startOf(record: number): LineColumn {
    return this.lineColumnAt(INPUT + this.batch.bounds[2 * record]);
  }

  /** Addresses must be asked for in rising order. */
  lineColumnAt(address: number): LineColumn {
    this.known = advance({ kernel, state: workspace.state }, this.known, this.knownAt, address);
    this.knownAt = address;
    return this.known;
  }

  /** The findings for the record last read, in the order of its text. `plain` is an object that a step made of it. */
  locate(record: number, faults: readonly Fault[], plain?: unknown): Finding[] {
    const { origin, bounds } = this.batch;
    const start = INPUT + bounds[2 * record];
    const id = this.idAt(start);
    const prefix = this.label.root + pointerAfter(origin, record);
    const cursor = new PointerCursor(start);
    const addressOf = ({ place }: Fault): number => (typeof place === 'number' ? place : start);
    return (faults.length > 1 ? faults.toSorted((a, b) => addressOf(a) - addressOf(b)) : faults).map((fault) => {
      const { place } = fault;
      const pointer = prefix + (typeof place === 'number' ? cursor.pointerAt(place) : plainPointer(plain, place));
      const { line, column } = this.lineColumnAt(addressOf(fault));
      return findingOf(fault, this.label.file, { feature: origin.feature + record, id, pointer, line, column });
    });
  }

  /** The `crs` that holds for the record last read: its own if it could be scanned, or else its collection's. */
  get crs(): unknown {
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
