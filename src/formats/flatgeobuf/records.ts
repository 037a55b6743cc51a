// Makes GeoJSON of FlatGeobuf's features.
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../../json/ascii.js';
import { putBytes } from '../../json/binary.js';
import { writeByte, writeNumber, writeQuoted, writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import { openGeometry, SET_ASIDE, writeNumbers } from '../table/positions.js';
import { type TableBatch, TableRecords } from '../table/records.js';
import { shortestFloat, writeDouble, writeHex, writeJsonOrText } from '../table/values.js';
import { WKB_CODES } from '../table/wkb.js';
import { type FgbColumn, FlatBuffer } from './buffer.js';
import { FeatureField, GeometryField, ValueType } from './layout.js';

export interface FeatureLayout {
  columns: FgbColumn[];
  /** That of every geometry, or 0 if each has its own. */
  type: number;
  nanToNull: boolean | undefined;
}

export interface FeatureBatch extends TableBatch {
  layout: FeatureLayout;
}

const { Point, Polygon, MultiLineString, MultiPolygon, GeometryCollection } = WKB_CODES;
/** Of each type of value up to Double. The others start with their length. */
const SIZES = [1, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8];

export class FeatureRecords extends TableRecords<FeatureBatch> {
  private buffer!: FlatBuffer;
  /** Parts could share their bytes, and so make a small feature huge. This is how many are left to account for them. */
  private room = 0;
  private readonly keys = keysOf(this.batch.layout.columns);
  /** Where each column's value lies, or 0. */
  private readonly places: number[] = [];

  protected writeMembers(start: number, end: number): void {
    const buffer = new FlatBuffer(this.source.subarray(start, end));
    [this.buffer, this.room] = [buffer, end - start];
    try {
      const { root } = buffer;
      writeText('"properties":{');
      this.writeProperties(buffer.vector(root, FeatureField.Properties, 1), buffer.columns(root, FeatureField.Columns));
      writeText('},"geometry":');
      const geometry = buffer.table(root, FeatureField.Geometry);
      if (geometry) this.writeGeometry(geometry, this.batch.layout.type, 0);
      else writeText('null');
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new Fault('syntax', 'the feature is damaged', `Copy or export the file again, ${SET_ASIDE}`);
    }
  }

  private writeProperties(start: number, own: FgbColumn[] | undefined): void {
    const { buffer, places } = this;
    const [columns, keys] = own ? [own, keysOf(own)] : [this.batch.layout.columns, this.keys];
    const end = start + buffer.lengthOf(start);
    for (let i = 0; i < columns.length; i++) places[i] = 0;
    // Some writers pad the list with a byte.
    for (let at = start; at + 1 < end; ) {
      const column = buffer.view.getUint16(at, true);
      if (!(columns[column]?.type <= ValueType.Binary)) throw new RangeError('no such column');
      places[column] = at + 2;
      at += 2 + (SIZES[columns[column].type] ?? 4 + buffer.view.getUint32(at + 2, true));
      if (at > end) throw new RangeError('too long');
    }
    for (let i = 0; i < columns.length; i++) {
      putBytes(keys[i]);
      if (places[i]) this.writeValue(columns[i].type, places[i]);
      else writeText('null');
    }
  }

  private writeValue(type: ValueType, at: number): void {
    const { view, bytes } = this.buffer;
    const { nanToNull } = this.batch.layout;
    if (type >= ValueType.String) {
      const write = type === ValueType.Json ? writeJsonOrText : type === ValueType.Binary ? writeHex : writeQuoted;
      write(bytes, at + 4, at + 4 + view.getUint32(at, true));
    } else if (type === ValueType.Double) writeDouble(view.getFloat64(at, true), nanToNull);
    else if (type === ValueType.Float) writeDouble(shortestFloat(view.getFloat32(at, true)), nanToNull);
    else if (type === ValueType.Bool) writeText(bytes[at] ? 'true' : 'false');
    else if (type === ValueType.Long || type === ValueType.ULong) {
      if (view.getUint32(at + 4, true) === 0) writeNumber(view.getUint32(at, true));
      else writeText(String(type === ValueType.Long ? view.getBigInt64(at, true) : view.getBigUint64(at, true)));
    } else {
      const isSigned = type === ValueType.Byte || type === ValueType.Short || type === ValueType.Int;
      writeNumber(isSigned ? bytes.readIntLE(at, SIZES[type]) : bytes.readUIntLE(at, SIZES[type]));
    }
  }

  private writeGeometry(table: number, known: number, depth: number): void {
    const { buffer } = this;
    const code = known || buffer.byte(table, GeometryField.Type);
    openGeometry(code, depth);
    if (code === MultiPolygon || code === GeometryCollection) {
      const parts = buffer.vector(table, GeometryField.Parts, 4);
      this.spend(4 * buffer.lengthOf(parts));
      writeByte(OPEN_BRACKET);
      for (let i = 0; i < buffer.lengthOf(parts); i++) {
        if (i) writeByte(COMMA);
        if (code === MultiPolygon) this.writeCoordinates(buffer.follow(parts + 4 * i), Polygon);
        else this.writeGeometry(buffer.follow(parts + 4 * i), 0, depth + 1);
      }
      writeByte(CLOSE_BRACKET);
    } else this.writeCoordinates(table, code);
    writeByte(CLOSE_BRACE);
  }

  private writeCoordinates(table: number, code: number): void {
    const { buffer } = this;
    const { view } = buffer;
    const xy = buffer.vector(table, GeometryField.Xy, 8);
    const count = buffer.lengthOf(xy) / 2;
    const [z, m] = [this.axis(table, GeometryField.Z, count), this.axis(table, GeometryField.M, count)];
    const ends = buffer.vector(table, GeometryField.Ends, 4);
    const lists = buffer.lengthOf(ends) || Math.sign(count);
    this.spend(16 * count + 4 * buffer.lengthOf(ends));
    if (!Number.isInteger(count) || (code === Point && count > 1)) throw new RangeError('no whole positions');
    if (code === Point && (count === 0 || Number.isNaN(view.getFloat64(xy, true)))) return writeText('[]');
    if (code === Point) return this.writePosition(xy, z, m, 0);
    if (code !== Polygon && code !== MultiLineString) return this.writePositions(xy, z, m, 0, count);
    writeByte(OPEN_BRACKET);
    for (let i = 0, start = 0; i < lists; i++) {
      const end = buffer.lengthOf(ends) ? view.getUint32(ends + 4 * i, true) : count;
      if (end < start || end > count || (i === lists - 1 && end < count)) throw new RangeError('no such position');
      if (i) writeByte(COMMA);
      this.writePositions(xy, z, m, start, end);
      start = end;
    }
    writeByte(CLOSE_BRACKET);
  }

  private axis(table: number, field: GeometryField, count: number): number {
    const vector = this.buffer.vector(table, field, 8);
    const length = this.buffer.lengthOf(vector);
    if (length && length !== count) throw new RangeError('not one for each position');
    return length && vector;
  }

  private writePositions(xy: number, z: number, m: number, start: number, end: number): void {
    writeByte(OPEN_BRACKET);
    for (let i = start; i < end; i++) {
      if (i > start) writeByte(COMMA);
      this.writePosition(xy, z, m, i);
    }
    writeByte(CLOSE_BRACKET);
  }

  private writePosition(xy: number, z: number, m: number, i: number): void {
    const { view } = this.buffer;
    writeNumbers(
      view.getFloat64(xy + 16 * i, true),
      view.getFloat64(xy + 16 * i + 8, true),
      z ? view.getFloat64(z + 8 * i, true) : Number.NaN,
      m ? view.getFloat64(m + 8 * i, true) : Number.NaN,
    );
  }

  private spend(bytes: number): void {
    this.room -= bytes;
    if (this.room < 0) throw new RangeError('more than it holds');
  }
}

/** What is written before each column's value. */
function keysOf(columns: readonly FgbColumn[]): Buffer[] {
  return columns.map(({ name }, i) => Buffer.from(`${i ? ',' : ''}${JSON.stringify(name)}:`));
}
