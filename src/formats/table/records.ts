// The rows of a table that is read. Each is written as the text of a Feature and then scanned like any other, so that
// steps and outputs need know nothing of tables.
import type { Finding } from '../../base/errors.js';
import { CLOSE_BRACE } from '../../json/ascii.js';
import { INPUT, NODE_SIZE } from '../../json/layout.js';
import { writeByte, writeMember, writeText } from '../../json/output.js';
import { explainSyntax } from '../../json/syntax.js';
import { scan } from '../../json/tape.js';
import { Span } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import { crsName, namedCrs, statedCrs, WGS84 } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import type { Ledger } from '../../model/feature/ledger.js';
import { readFeature, type Surroundings } from '../../model/feature/read.js';
import { findingOf, pointersOf } from '../../model/finding.js';
import { releasePaths } from '../../model/geometry/path.js';
import type { Records } from '../input.js';
import type { Batch } from '../pieces.js';
import { extras } from './positions.js';

export interface TableBatch extends Batch {
  /** The start and end in `bytes` of each row. */
  bounds: Int32Array;
  /** The line of each, from the batch's. Without these a row's line is its number. */
  lines?: Int32Array;
}

export abstract class TableRecords<Rows extends TableBatch = TableBatch> implements Records {
  protected readonly source: Buffer;
  protected row = -1;
  /** The end of the current row's text as a Feature, or 0 if it could not be made one. */
  private textEnd = 0;
  private readonly surroundings: Surroundings;

  constructor(protected readonly batch: Rows) {
    const { bytes, origin } = batch;
    this.source = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.surroundings = { inCollection: true, crs: origin.crs };
  }

  /** Writes `"properties":…,"geometry":…` for the row between two indices of `source`, or throws a Fault. */
  protected abstract writeMembers(start: number, end: number): void;

  next(): boolean {
    return 2 * ++this.row < this.batch.bounds.length;
  }

  read(ledger: Ledger): Feature {
    const { bounds, origin } = this.batch;
    const mark = workspace.written;
    this.textEnd = extras.srid = extras.measures = 0;
    try {
      writeText('{"type":"Feature",');
      this.writeMembers(bounds[2 * this.row], bounds[2 * this.row + 1]);
      const own = extras.srid > 0 && `EPSG:${extras.srid}`;
      if (own && crsName(namedCrs(own)) !== crsName(origin.crs)) writeMember('crs', statedCrs(own) ?? namedCrs(WGS84));
      writeByte(CLOSE_BRACE);
      const length = workspace.written - mark;
      workspace.makeRoom(length);
      this.textEnd =
        INPUT + kernel.copy(INPUT, workspace.outputAddress + mark, workspace.outputAddress + mark + length);
    } finally {
      workspace.written = mark;
    }
    if (!scan(INPUT, this.textEnd)) {
      const { message, hint, at } = explainSyntax(INPUT, this.textEnd);
      throw new Fault('syntax', message, hint, at);
    }
    if (extras.measures) ledger.count('measures (M) dropped', extras.measures);
    releasePaths();
    return readFeature(new Span(NODE_SIZE), this.surroundings, ledger);
  }

  line(): number {
    return this.batch.lines?.[this.row] ?? this.row;
  }

  /** The first, which on the batch's own line counts from that. */
  column(): number {
    return this.line() ? 1 : 0;
  }

  /** As a Feature if it came so far, so that `--from rejects` can read it back. Otherwise as it is in the input. */
  bytes(): Buffer {
    const { bounds } = this.batch;
    if (this.textEnd) return workspace.bytes.subarray(INPUT, this.textEnd);
    return this.source.subarray(bounds[2 * this.row], bounds[2 * this.row + 1]);
  }

  crs(): unknown {
    return this.batch.origin.crs;
  }

  locate(faults: readonly Fault[], plain?: unknown): Finding[] {
    const where = { feature: this.row, line: this.line(), column: this.column() };
    return pointersOf(faults, INPUT, plain).map(([fault, pointer]) => findingOf(fault, null, { ...where, pointer }));
  }
}
