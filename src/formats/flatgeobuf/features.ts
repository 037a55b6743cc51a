// Turns rows into FlatGeobuf's features. A FlatBuffer is usually built backwards by a library. These are laid out
// forwards, each table after its vtable and before its vectors, so that coordinates are copied straight from the WKB.
import { LOWER_T } from '../../json/ascii.js';
import { claim, leaveU32, patchU32, putF64, putI64, putSource, putU16, putU32 } from '../../json/binary.js';
import { writeByte } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import type { Bounds } from '../../model/geometry/bounds.js';
import { writeHilbert } from '../../model/geometry/hilbert.js';
import type { Converted } from '../output.js';
import { doubleAt, integerAt, type Plan, RowReader } from '../table/row-reader.js';
import { BOX_BYTES, WKB_CODES, WKB_Z } from '../table/wkb.js';
import { GeometryField } from './layout.js';

export interface FeaturePlan extends Plan {
  hasZ: boolean;
  /** With these each feature becomes a record to be sorted: its place on a Hilbert curve over them, its box, and itself. */
  bounds: Bounds | undefined;
}

export const KEY_BYTES = 4;
const CELLS_A_SIDE = 2 ** 16;
const { Point, LineString, Polygon, MultiPoint, MultiLineString, MultiPolygon, GeometryCollection } = WKB_CODES;

/** The notes are how many geometries were given altitudes. */
export function convert(bytes: Uint8Array, { columns, hasZ, bounds }: FeaturePlan): Converted<number> {
  const rows = new RowReader(bytes, columns);
  const writer = new FeatureWriter(rows, hasZ);
  while (rows.nextRow()) {
    const record = bounds && leaveU32();
    if (bounds) writeKey(rows.geometry, bounds);
    writer.write();
    if (record !== undefined) patchU32(record);
  }
  return rows.done(writer.raised);
}

function writeKey(box: number, bounds: Bounds): void {
  putU32(KEY_BYTES);
  const key = claim(KEY_BYTES);
  writeHilbert(
    cellOf(box, bounds[0], bounds[3]),
    cellOf(box + 8, bounds[1], bounds[4]),
    workspace.bytes,
    key,
    KEY_BYTES,
  );
  putSource(box, box + BOX_BYTES);
}

/** Where the middle of a box lies on one axis. */
function cellOf(side: number, least: number, most: number): number {
  const middle = workspace.view.getFloat64(side, true) / 2 + workspace.view.getFloat64(side + 16, true) / 2;
  return Math.floor(((middle - least) / (most - least)) * (CELLS_A_SIDE - 1)) || 0;
}

class FeatureWriter {
  raised = 0;
  /** Where the feature starts in the output, from which its parts are aligned. */
  private start = 0;
  /** How far the WKB has been read, and the bytes of one of its positions. */
  private at = 0;
  private stride = 0;
  /** For each ring, line or point of a geometry: the address of its positions, and their number. */
  private readonly runs: number[] = [];
  private runCount = 0;

  constructor(
    private readonly rows: RowReader,
    private readonly hasZ: boolean,
  ) {}

  write(): void {
    const { rows } = this;
    const hasGeometry = rows.geometry < rows.geometryEnd;
    this.start = leaveU32();
    // The way to the table; its vtable, of two sizes and two fields; and the way back to that.
    const at = claim(24);
    const { view } = workspace;
    view.setUint32(at, 12, true);
    view.setUint32(at + 4, 8 | (12 << 16), true);
    view.setUint32(at + 8, (hasGeometry ? 4 : 0) | (8 << 16), true);
    view.setUint32(at + 12, 8, true);
    view.setUint32(at + 16, 0, true);
    if (hasGeometry) {
      this.at = rows.geometry + BOX_BYTES;
      if (this.hasZ && view.getUint32(this.at + 1, true) < WKB_Z && view.getFloat64(rows.geometry, true) < Infinity)
        this.raised++;
      this.writeGeometry(this.start + 20);
    }
    this.writeProperties(this.start + 24);
    this.align(8, 0);
    patchU32(this.start);
  }

  private writeProperties(field: number): void {
    const { rows } = this;
    link(field);
    const length = leaveU32();
    while (rows.nextCell()) {
      const { column, start, end } = rows;
      const { type } = rows.columns[column];
      putU16(column);
      if (type === 'integer') putI64(integerAt(start, end));
      else if (type === 'double') putF64(doubleAt(start, end));
      else if (type === 'boolean') writeByte(Number(workspace.bytes[start] === LOWER_T));
      else {
        putU32(end - start);
        putSource(start, end);
      }
    }
    patchU32(length);
  }

  /** `field` is the place of the offset that leads to it. */
  private writeGeometry(field: number): void {
    const code = this.readType();
    const hasParts = code === MultiPolygon || code === GeometryCollection;
    const positions = hasParts ? 0 : this.readRuns(code);
    const hasEnds = code === MultiLineString || (code === Polygon && this.runCount > 1);
    const hasZ = this.hasZ && !hasParts;
    const table = writeTable(field, code, hasParts, hasEnds, hasZ);
    if (hasParts) return this.writeParts(table + 8);
    if (hasEnds) this.writeEnds(table + 12);
    this.writeAxes(table + 8, positions, false);
    if (hasZ) this.writeAxes(table + 16, positions, true);
  }

  private writeParts(field: number): void {
    const count = this.readCount();
    link(field);
    putU32(count);
    const first = workspace.written;
    claim(4 * count);
    for (let i = 0; i < count; i++) this.writeGeometry(first + 4 * i);
  }

  private writeEnds(field: number): void {
    link(field);
    putU32(this.runCount);
    for (let i = 0, end = 0; i < this.runCount; i++) {
      end += this.runs[2 * i + 1];
      putU32(end);
    }
  }

  private writeAxes(field: number, positions: number, isZ: boolean): void {
    const { runs, stride } = this;
    this.align(8, 4);
    link(field);
    putU32(isZ ? positions : 2 * positions);
    for (let i = 0; i < this.runCount; i++) {
      const [start, end] = [runs[2 * i], runs[2 * i] + stride * runs[2 * i + 1]];
      if (stride === 16 && !isZ) putSource(start, end);
      else if (!isZ) for (let at = start; at < end; at += stride) putSource(at, at + 16);
      else
        for (let at = start; at < end; at += stride)
          putF64(stride === 16 ? 0 : workspace.view.getFloat64(at + 16, true));
    }
  }

  private readType(): number {
    const code = workspace.view.getUint32(this.at + 1, true);
    this.at += 5;
    this.stride = code > WKB_Z ? 24 : 16;
    return code % WKB_Z;
  }

  private readCount(): number {
    this.at += 4;
    return workspace.view.getUint32(this.at - 4, true);
  }

  /** Returns the number of positions. An empty point keeps its NaNs, as GDAL refuses a point without numbers. */
  private readRuns(code: number): number {
    const count = code === Point || code === LineString ? 1 : this.readCount();
    let positions = 0;
    for (let i = 0; i < count; i++) {
      if (code > Polygon) this.readType();
      const length = code === Point || code === MultiPoint ? 1 : this.readCount();
      this.runs[2 * i] = this.at;
      this.runs[2 * i + 1] = length;
      this.at += length * this.stride;
      positions += length;
    }
    this.runCount = count;
    return positions;
  }

  /** Pads until what comes so many bytes later is aligned. */
  private align(size: number, ahead: number): void {
    while ((workspace.written + ahead - this.start) % size) writeByte(0);
  }
}

/** Makes the offset at a place lead to what is written next. */
function link(field: number): void {
  patchU32(field, workspace.written - field);
}

/** A geometry's vtable and table: the way back, the type, xy or parts, ends, and z. Returns the table's place. */
function writeTable(field: number, code: number, hasParts: boolean, hasEnds: boolean, hasZ: boolean): number {
  const size = hasZ ? 20 : hasEnds ? 16 : 12;
  const at = claim(20 + size);
  const { view } = workspace;
  for (let i = 0; i < 20 + size; i += 4) view.setUint32(at + i, 0, true);
  view.setUint32(at, 20 | (size << 16), true);
  view.setUint16(at + 4 + 2 * GeometryField.Type, 4, true);
  view.setUint16(at + 4 + 2 * (hasParts ? GeometryField.Parts : GeometryField.Xy), 8, true);
  if (hasEnds) view.setUint16(at + 4 + 2 * GeometryField.Ends, 12, true);
  if (hasZ) view.setUint16(at + 4 + 2 * GeometryField.Z, 16, true);
  view.setUint32(at + 20, 20, true);
  view.setUint8(at + 24, code);
  const table = workspace.written - size;
  patchU32(field, table - field);
  return table;
}
