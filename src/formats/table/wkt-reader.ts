// Writes well-known text as a GeoJSON geometry, with the digits that it has. PostGIS's `SRID=…;` may come first.
import { quote } from '../../base/words.js';
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  CLOSE_PARENTHESIS,
  COMMA,
  LOWER_A,
  LOWER_CASE,
  LOWER_Z,
  OPEN_BRACKET,
  OPEN_PARENTHESIS,
  SPACE,
} from '../../json/ascii.js';
import { writeByte, writeText } from '../../json/output.js';
import { Fault } from '../../model/fault.js';
import { extras, openGeometry, SET_ASIDE, unknownType } from './positions.js';
import { writeDecimal } from './values.js';
import { WKB_CODES, WKB_TYPES } from './wkb.js';

const { Point, LineString, Polygon, MultiPoint, MultiLineString, GeometryCollection } = WKB_CODES;
const KEYWORDS = new Map(
  WKB_TYPES.flatMap((type, code) =>
    type ? ['', 'Z', 'M', 'ZM'].map((tag) => [type.toUpperCase() + tag, { code, tag }] as const) : [],
  ),
);
const OTHER_TYPES =
  /^(CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE|POLYHEDRALSURFACE|TIN|TRIANGLE)Z?M?$/;

/** Throws a Fault unless the text between two indices is just one geometry. */
export function readWkt(bytes: Buffer, start: number, end: number): void {
  new WktReader(bytes, start, end).whole();
}

class WktReader {
  /** `Z`, `M`, `ZM`, or empty if the numbers of each position must tell. */
  private tag = '';

  constructor(
    private readonly bytes: Buffer,
    private at: number,
    private readonly end: number,
  ) {}

  whole(): void {
    if (this.takeWord('SRID')) {
      const [prefix, srid] = /^\s*=\s*(-?\d{1,9})\s*;/.exec(this.rest()) ?? this.fail('"=", a number and ";"');
      extras.srid = Number(srid);
      this.at += prefix.length;
    }
    this.geometry(0, '');
    if (this.peek() >= 0) this.fail('the end');
  }

  private geometry(depth: number, outerTag: string): void {
    const start = this.at;
    const word = this.word();
    const keyword = KEYWORDS.get(word);
    if (OTHER_TYPES.test(word)) throw unknownType(`a ${word}`);
    if (!keyword) this.fail('a geometry such as POINT (1 2)', start);
    const tag =
      keyword.tag ||
      (this.peek() !== OPEN_PARENTHESIS && ['Z', 'M', 'ZM'].find((one) => this.takeWord(one))) ||
      outerTag;
    this.tag = tag;
    openGeometry(keyword.code, depth);
    if (keyword.code !== Point) this.list(keyword.code, depth, tag);
    else if (this.takeWord('EMPTY')) writeText('[]');
    else this.point();
    writeByte(CLOSE_BRACE);
  }

  /** The items of a geometry of this type, in their parentheses. */
  private list(code: number, depth: number, tag: string): void {
    if (this.takeWord('EMPTY')) return writeText('[]');
    this.expect(OPEN_PARENTHESIS, '"("');
    writeByte(OPEN_BRACKET);
    let follows = false;
    do {
      if (code === MultiPoint && this.takeWord('EMPTY')) continue;
      if (follows) writeByte(COMMA);
      follows = true;
      if (code === GeometryCollection) this.geometry(depth + 1, tag);
      else if (code === MultiPoint && this.peek() === OPEN_PARENTHESIS) this.point();
      else if (code === LineString || code === MultiPoint) this.position();
      else this.list(code === Polygon || code === MultiLineString ? LineString : Polygon, depth, tag);
    } while (this.take(COMMA));
    this.expect(CLOSE_PARENTHESIS, '"," or ")"');
    writeByte(CLOSE_BRACKET);
  }

  private point(): void {
    this.expect(OPEN_PARENTHESIS, '"("');
    this.position();
    this.expect(CLOSE_PARENTHESIS, '")"');
  }

  /** As in WKB, NaN stands for an altitude or a measure that is missing, and a measure can only be the fourth number. */
  private position(): void {
    const { bytes, tag } = this;
    const [least, most] = tag ? [2 + tag.length, 2 + tag.length] : [2, 4];
    let written = 0;
    for (let i = 0; i < most; i++) {
      const first = this.peek();
      if (i >= least && (first === COMMA || first === CLOSE_PARENTHESIS)) break;
      if (i >= 2 && this.takeWord('NAN')) continue;
      const start = this.at;
      while (
        this.at < this.end &&
        bytes[this.at] > SPACE &&
        bytes[this.at] !== COMMA &&
        bytes[this.at] !== CLOSE_PARENTHESIS
      )
        this.at++;
      if (written < i || (i === 2 && tag === 'M')) {
        if (!Number.isFinite(Number.parseFloat(bytes.toString('latin1', start, this.at)))) this.fail('a number', start);
        extras.measures++;
        continue;
      }
      writeByte(written++ ? COMMA : OPEN_BRACKET);
      if (!writeDecimal(bytes, start, this.at)) this.fail('a number', start);
    }
    writeByte(CLOSE_BRACKET);
  }

  /** The next byte that is no space, or -1. */
  private peek(): number {
    while (this.at < this.end && this.bytes[this.at] <= SPACE) this.at++;
    return this.at < this.end ? this.bytes[this.at] : -1;
  }

  private take(byte: number): boolean {
    const isNext = this.peek() === byte;
    if (isNext) this.at++;
    return isNext;
  }

  private expect(byte: number, what: string): void {
    if (!this.take(byte)) this.fail(what);
  }

  /** In upper case. */
  private word(): string {
    this.peek();
    const start = this.at;
    while (this.at < this.end && isLetter(this.bytes[this.at])) this.at++;
    return this.bytes.toString('latin1', start, Math.min(this.at, start + 32)).toUpperCase();
  }

  private takeWord(word: string): boolean {
    if ((this.peek() | LOWER_CASE) !== (word.charCodeAt(0) | LOWER_CASE)) return false;
    const start = this.at;
    if (this.word() !== word) this.at = start;
    return this.at > start;
  }

  private rest(): string {
    return this.bytes.toString('utf8', this.at, Math.min(this.at + 24, this.end));
  }

  private fail(expected: string, at = this.at): never {
    this.at = at;
    const found = this.peek() < 0 ? 'it ends' : `found ${quote(this.rest())}`;
    throw new Fault('syntax', `in the geometry's WKT, expected ${expected} but ${found}`, `Correct it, ${SET_ASIDE}`);
  }
}

function isLetter(byte: number): boolean {
  return (byte | LOWER_CASE) >= LOWER_A && (byte | LOWER_CASE) <= LOWER_Z;
}
