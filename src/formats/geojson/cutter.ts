// Gathers what the framer finds into pieces, and keeps count of where in the document it is.

import { type Finding, GeoJSONError, inputFinding } from '../../base/errors.js';
import { copyOf } from '../../io/buffers.js';
import type { Member } from '../../model/collection.js';
import { memberValue } from '../../model/collection.js';
import { typeDisagrees } from '../../model/feature/read.js';
import { findingOf } from '../../model/finding.js';
import { isGeometryType, standardType } from '../../model/geometry/types.js';
import type { Mark } from '../pieces.js';
import { type Members, type Origin, type Piece, pointerAfter } from '../pieces.js';
import { type Handover, jointOf } from './joint.js';
import { findSyntaxError, readAll, readFooter, readHeader } from './members.js';
import { MOST_RECORDS, textBatch } from './records.js';
import type { Window } from './window.js';

export interface CutterOptions {
  /** What findings call the input. */
  file: string | null;
  from: Mark;
  /** Records that start before the first offset, or not before the second, are in no batch. The first after that is marked. */
  since: number;
  until: number;
  /** Each `crs` that follows its collection's features, by the collection's offset. */
  lateCrs?: ReadonlyMap<number, unknown>;
}

/** Its arguments are addresses in the window, which must come in rising order. */
export class Cutter {
  pieces: Piece[] = [];
  /** The address of the first record that is in no batch yet, or 0. */
  pendingStart = 0;
  /** As in Origin. Records count from when their batch is cut. */
  item: number;
  index: number;
  private feature: number;
  private crs: unknown;
  private readonly bounds = new Int32Array(2 * MOST_RECORDS);
  private used = 0;
  /** As it was at the first pending record. */
  private indent = 0;
  private header: Members | undefined;
  /** The offset of `since` or `until`, whichever is still ahead. */
  private nextEdge: number;

  constructor(
    private readonly window: Window,
    private readonly options: CutterOptions,
  ) {
    ({ item: this.item, index: this.index, feature: this.feature, crs: this.crs } = options.from.origin);
    this.header = options.from.header;
    this.nextEdge = Math.min(options.since, options.until);
  }

  addRecord(start: number, end: number, indent: number): void {
    if (this.used === 2 * MOST_RECORDS) this.cutBatch();
    if (this.window.offsetAt(start) >= this.nextEdge) this.passEdge(start, indent);
    if (!this.pendingStart) [this.pendingStart, this.indent] = [start, indent];
    this.bounds[this.used++] = start - this.pendingStart;
    this.bounds[this.used++] = end - this.pendingStart;
  }

  cutBatch(): void {
    const start = this.pendingStart;
    if (!start) return;
    const origin = this.originAt(start);
    if (origin.offset >= this.options.since && origin.offset < this.options.until) {
      const bytes = copyOf(this.window.bytes.subarray(start, start + this.bounds[this.used - 1]));
      this.pieces.push(textBatch(bytes, this.bounds.slice(0, this.used), origin));
    }
    const count = this.used / 2;
    this.feature += count;
    if (this.index >= 0) this.index += count;
    else if (this.item >= 0) this.item += count;
    this.pendingStart = this.used = 0;
  }

  openArray(at: number): void {
    this.cutBatch();
    this.pieces.push({ kind: 'array', offset: this.window.offsetAt(at) });
    this.item = 0;
  }

  closeArray(): void {
    this.cutBatch();
    this.item = -1;
  }

  /** Takes an object's text up to the `[` of its `features`. False if it is a Feature or a geometry after all. */
  openCollection(start: number, end: number): boolean {
    this.cutBatch();
    const origin = this.originAt(start);
    const members = readHeader(this.window.bytes.subarray(start, end), origin, this.options.file);
    const type = standardType(memberValue(members, 'type'));
    if (type === 'Feature' || isGeometryType(type)) return false;
    this.addHeader(members, origin);
    this.index = 0;
    return true;
  }

  /** Takes a collection's text after the `]` of its features. */
  closeCollection(start: number, end: number): void {
    this.cutBatch();
    this.index = -1;
    const origin = this.originAt(start);
    this.addFooter(readFooter(this.window.bytes.subarray(start, end), origin, this.options.file), origin.offset);
  }

  /** Takes a whole object. False unless it is a collection whose `features` is null. */
  addNullCollection(start: number, end: number): boolean {
    this.cutBatch();
    const origin = this.originAt(start);
    const members = readAll(this.window.bytes.subarray(start, end), origin, this.options.file) ?? [];
    const at = members.findIndex(({ name }) => name === 'features');
    if (members[at]?.text !== 'null' || standardType(memberValue(members, 'type')) !== 'FeatureCollection')
      return false;
    this.addHeader(members.slice(0, at), origin).wasNull = true;
    this.addFooter(members.slice(at + 1), origin.offset);
    return true;
  }

  private passEdge(start: number, indent: number): void {
    const { until } = this.options;
    this.cutBatch();
    this.nextEdge = this.window.offsetAt(start) < until ? until : Infinity;
    if (this.window.offsetAt(start) >= until) this.pieces.push(this.markAt(start, indent));
  }

  /** Cuts a batch of the pending records. The object that follows them is a place to go on from, if it is like them. */
  handOver(start: number): Handover | undefined {
    const { window, pendingStart, used } = this;
    if (!pendingStart) return undefined;
    const between = window.bytes.subarray(pendingStart + this.bounds[used - 1], start);
    this.cutBatch();
    const stop = { mark: this.markAt(start, window.indent), unread: window.bytes.subarray(start, window.end) };
    const joint = jointOf(between, stop, (start - pendingStart) / (used / 2));
    return joint && { ...stop, joint };
  }

  /** The mark of a record that is in no batch yet, once those before it are. */
  private markAt(start: number, indent: number): Mark {
    return {
      kind: 'mark',
      origin: { ...this.originAt(start), indent },
      header: this.index < 0 ? undefined : this.header,
    };
  }

  private addHeader(members: Member[], origin: Origin): Members {
    const { offset, line, column } = origin;
    this.crs = this.options.lateCrs?.has(offset) ? this.options.lateCrs.get(offset) : memberValue(members, 'crs');
    const pointer = origin.root + pointerAfter(origin);
    this.header = { kind: 'header', offset, line, column, pointer, members, crs: this.crs };
    this.checkMembers(members, pointer);
    this.pieces.push(this.header);
    return this.header;
  }

  private addFooter(members: Member[], offset: number): void {
    const header = this.header as Members;
    this.checkMembers(members, header.pointer);
    this.pieces.push({ ...header, kind: 'footer', offset, members });
    this.crs = undefined;
    if (this.item >= 0) this.item++;
  }

  /** An error at an address, where the next record is due or under way. */
  error(at: number, rule: string, message: string, hint: string): GeoJSONError {
    this.cutBatch();
    const { line, column, feature, root } = this.originAt(at);
    const pointer = root + pointerAfter(this);
    const isAtRecord = feature > 0 || this.index >= 0 || this.item >= 0;
    const where = { line, column, feature: isAtRecord ? feature : null, pointer };
    return new GeoJSONError(inputFinding(this.options.file, rule, message, hint, where));
  }

  /** The first syntax error in the text of the next record, if it has one. */
  syntaxError(start: number, end: number): Finding | undefined {
    this.cutBatch();
    return findSyntaxError(this.window.bytes.subarray(start, end), this.originAt(start), this.options.file);
  }

  private originAt(address: number): Origin {
    const { feature, item, index, crs, window } = this;
    return {
      offset: window.offsetAt(address),
      ...window.lineColumnAt(address),
      indent: this.indent,
      feature,
      item,
      index,
      crs,
      root: this.options.from.origin.root,
    };
  }

  private checkMembers(members: readonly Member[], pointer: string): void {
    for (const member of members) {
      const where = { line: member.line, column: member.column, pointer: `${pointer}/${member.name}` };
      if (member.name === 'features') {
        const [message, hint] = ['a collection has "features" twice', 'Join the two arrays, or remove one.'];
        throw new GeoJSONError(inputFinding(this.options.file, 'member', message, hint, where));
      }
      const type = member.name === 'type' ? memberValue([member], 'type') : undefined;
      if (type !== undefined && standardType(type) !== 'FeatureCollection') {
        throw new GeoJSONError(findingOf(typeDisagrees(type), this.options.file, where));
      }
    }
  }
}
