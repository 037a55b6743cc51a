// Writes well-known binary as a GeoJSON geometry: in either byte order, and in ISO's form or PostGIS's extended one.
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../../json/ascii.js';
import { writeByte, writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import { extras, openGeometry, SET_ASIDE, writeNumbers } from './positions.js';
import { EWKB_M, EWKB_SRID, EWKB_Z, WKB_CODES, WKB_Z } from './wkb.js';

const { Point, LineString, Polygon, MultiPoint, GeometryCollection } = WKB_CODES;
/** From the code of a Multi geometry to that of its parts. */
const TO_SINGLE = MultiPoint - Point;

/** Throws a Fault unless the bytes between two indices are just one geometry. */
export function readWkb(view: DataView, start: number, end: number): void {
  const reader = new WkbReader(view, start, end);
  reader.geometry(0);
  if (reader.at < end) throw malformed('has bytes after its end');
}

class WkbReader {
  private isLittle = true;
  private hasZ = false;
  private hasM = false;

  constructor(
    private readonly view: DataView,
    public at: number,
    private readonly end: number,
  ) {}

  geometry(depth: number): void {
    const code = this.type();
    openGeometry(code, depth);
    if (code > Polygon) {
      const count = this.count(5);
      let written = 0;
      writeByte(OPEN_BRACKET);
      for (let i = 0; i < count; i++) written += this.part(code, depth, written > 0);
      writeByte(CLOSE_BRACKET);
    } else if (code === Point && this.skipEmptyPoint()) writeText('[]');
    else this.coordinates(code);
    writeByte(CLOSE_BRACE);
  }

  /** Returns 0 for an empty point in a MultiPoint, which GeoJSON cannot say and which adds nothing. */
  private part(code: number, depth: number, follows: boolean): number {
    const isMember = code === GeometryCollection;
    if (!isMember && this.type() !== code - TO_SINGLE) throw malformed('has a part of the wrong type');
    if (code === MultiPoint && this.skipEmptyPoint()) return 0;
    if (follows) writeByte(COMMA);
    if (isMember) this.geometry(depth + 1);
    else this.coordinates(code - TO_SINGLE);
    return 1;
  }

  private coordinates(code: number): void {
    if (code === Point) return this.position();
    const count = this.count(code === LineString ? this.stride : 4);
    writeByte(OPEN_BRACKET);
    for (let i = 0; i < count; i++) {
      if (i) writeByte(COMMA);
      if (code === LineString) this.position();
      else this.coordinates(LineString);
    }
    writeByte(CLOSE_BRACKET);
  }

  private get stride(): number {
    return 16 + (this.hasZ ? 8 : 0) + (this.hasM ? 8 : 0);
  }

  private position(): void {
    const { view, isLittle } = this;
    const at = this.take(this.stride);
    const z = this.hasZ ? view.getFloat64(at + 16, isLittle) : Number.NaN;
    const m = this.hasM ? view.getFloat64(this.at - 8, isLittle) : Number.NaN;
    writeNumbers(view.getFloat64(at, isLittle), view.getFloat64(at + 8, isLittle), z, m);
  }

  private skipEmptyPoint(): boolean {
    const { view, isLittle } = this;
    const at = this.take(this.stride);
    const isEmpty = Number.isNaN(view.getFloat64(at, isLittle)) && Number.isNaN(view.getFloat64(at + 8, isLittle));
    if (!isEmpty) this.at = at;
    return isEmpty;
  }

  private type(): number {
    const order = this.view.getUint8(this.take(1));
    if (order > 1) throw malformed('does not start with a byte order');
    this.isLittle = order === 1;
    const word = this.view.getUint32(this.take(4), this.isLittle);
    const code = word & ~(EWKB_Z | EWKB_M | EWKB_SRID);
    const dimensions = Math.floor(code / WKB_Z);
    this.hasZ = (word & EWKB_Z) !== 0 || (dimensions & 1) !== 0;
    this.hasM = (word & EWKB_M) !== 0 || (dimensions & 2) !== 0;
    if (word & EWKB_SRID) extras.srid = this.view.getInt32(this.take(4), this.isLittle);
    return dimensions > 3 ? code : code % WKB_Z;
  }

  /** Of things that take at least so many bytes each. */
  private count(bytes: number): number {
    const count = this.view.getUint32(this.take(4), this.isLittle);
    if (count * bytes > this.end - this.at) throw malformed('ends too soon');
    return count;
  }

  private take(bytes: number): number {
    this.at += bytes;
    if (this.at > this.end) throw malformed('ends too soon');
    return this.at - bytes;
  }
}

function malformed(how: string): Fault {
  return new Fault('syntax', `the WKB ${how}`, `Export the table again, ${SET_ASIDE}`);
}
