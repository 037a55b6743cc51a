// Finds the records in UTF-8 that arrives in chunks of any size. It checks the grammar between records and leaves
// that inside them to the scanner, except where it must decide whether a line is broken.

import { GeoJSONError, withoutRejectsHint } from '../../base/errors.js';
import { formatSize } from '../../base/words.js';
import { BYTE_ORDER_MARK, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, RECORD_SEPARATOR } from '../../json/ascii.js';
import { isLineEnd, isSpace } from '../../json/bytes.js';
import { CLOSED, FEATURES_KEY, INPUT, OUT_OF_INPUT, RECORD_START, STOPPED_AT } from '../../json/layout.js';
import { CUT_OFF_HINT, explainBetween } from '../../json/syntax.js';
import type { Piece } from '../pieces.js';
import { Cutter, type CutterOptions } from './cutter.js';
import type { Handover } from './joint.js';
import { Due, Phase, STARTS_ANEW } from './phases.js';
import { Window } from './window.js';

export interface FramerOptions extends CutterOptions {
  maxFeatureSize: number;
  /** Whether reading goes on after a bad record. If not, there is no need to look for its end. */
  goesOn: boolean;
  /** Whether a collection whose `features` is null is taken for an empty one, and not for a bad record. */
  allowsNullFeatures?: boolean;
  /** Every object is a record, even one with a list called `features`. */
  hasNoCollections?: boolean;
}

/** An open record of this size is checked, so that one stray quote does not swallow a whole file. */
const SUSPICIOUS = 32 * 2 ** 20;
/** Enough text after a fault to explain it. */
const CONTEXT = 64;
const NEVER_CLOSED = 2 ** 30;

export class Framer {
  private readonly window: Window;
  private readonly cutter: Cutter;
  private phase = Phase.Between;
  private due = Due.First;
  private hasEnded = false;
  private mayBeCollection = false;
  private hasOddFeatures = false;
  /** The next byte to look at. */
  private at = INPUT;
  /** Where the open record starts. */
  private start = INPUT;
  // Lengths from `start`: up to the closing brace, to the first line that may start another record, and as far as checked.
  private closedAfter = 0;
  private nextLineAfter = 0;
  private checked = 0;
  /** The whitespace since the line began. Negative once anything else has come. */
  private spaces: number;

  constructor(private readonly options: FramerOptions) {
    this.spaces = options.from.origin.offset ? -Infinity : 0;
    this.window = new Window(options.from.origin);
    this.cutter = new Cutter(this.window, options);
  }

  /** How many bytes lie behind the first record that is in no batch yet. */
  get pendingBytes(): number {
    const start = this.cutter.pendingStart || (this.phase === Phase.Closed ? this.start : 0);
    return start && this.window.end - start;
  }

  get openBytes(): number {
    return this.phase === Phase.Object ? this.window.end - this.start : 0;
  }

  /** Throws a GeoJSONError if the input cannot be read any further. What came before is still there to `take`. */
  push(chunk: Uint8Array): void {
    const { cutter } = this;
    const shift = this.window.append(
      chunk,
      cutter.pendingStart || (this.phase === Phase.Between ? this.at : this.start),
    );
    this.at -= shift;
    this.start -= shift;
    if (cutter.pendingStart) cutter.pendingStart -= shift;
    while (this.step());
    if (this.phase !== Phase.Between && this.phase !== Phase.Closed) this.watchSize();
  }

  /** Makes a batch of the records so far. With `isIdle` it does not wait to see what follows the last. */
  cut(isIdle: boolean): void {
    if (isIdle && this.phase === Phase.Closed) this.accept(this.start + this.closedAfter);
    this.cutter.cutBatch();
  }

  /** Where the open record starts, if others could read on from there. It may cut a batch. */
  handOver(): Handover | undefined {
    return this.phase === Phase.Object ? this.cutter.handOver(this.start) : undefined;
  }

  end(): void {
    this.hasEnded = true;
    do while (this.step());
    while (this.endOpenRecord());
    if (this.inList)
      throw this.cutter.error(this.at, 'syntax', 'the text ends before its list of features does', CUT_OFF_HINT);
    this.cutter.cutBatch();
  }

  /** An error at the end of the text so far. */
  errorAtEnd(message: string, hint: string): GeoJSONError {
    this.cut(true);
    return this.cutter.error(this.window.end, 'syntax', message, hint);
  }

  take(): Piece[] {
    return this.cutter.pieces.splice(0);
  }

  release(): void {
    this.window.release();
  }

  private get inList(): boolean {
    return this.cutter.index >= 0 || this.cutter.item >= 0;
  }

  /** Goes one step on. False if that needs more input. */
  private step(): boolean {
    switch (this.phase) {
      case Phase.Between:
        return this.skipSpace() && (this.inList ? this.stepInList() : this.stepAtTop());
      case Phase.Object:
        return this.stepInObject();
      case Phase.Key:
        return this.skipSpace() && this.stepAfterKey();
      case Phase.Closed:
        return this.stepAfterObject();
      case Phase.Broken:
        return this.stepInBroken();
      case Phase.Other:
        return this.stepInOther();
      case Phase.Footer:
        return this.stepInFooter();
    }
  }

  private skipSpace(): boolean {
    const { bytes, end } = this.window;
    for (; this.at < end && isSpace(bytes[this.at]); this.at++)
      this.spaces = isLineEnd(bytes[this.at]) ? 0 : this.spaces + 1;
    return this.at < end;
  }

  private walk(findFeatures: boolean): number {
    const reason = this.window.kernel.walk(this.at, this.window.end, findFeatures);
    this.at = this.window.state[STOPPED_AT];
    return reason;
  }

  private begin(phase: Phase): true {
    if (phase === Phase.Object && this.spaces >= 0) this.window.indent = this.spaces;
    this.spaces = -Infinity;
    this.phase = phase;
    this.start = this.at++;
    this.nextLineAfter = this.checked = 0;
    this.mayBeCollection = this.cutter.index < 0 && !this.options.hasNoCollections;
    this.hasOddFeatures = false;
    this.window.startWalk(phase === Phase.Broken ? NEVER_CLOSED : 1);
    return true;
  }

  private accept(end: number): true {
    if (end - this.start > this.options.maxFeatureSize) throw this.tooLarge();
    const isNull =
      this.hasOddFeatures && this.options.allowsNullFeatures && this.cutter.addNullCollection(this.start, end);
    if (!isNull) this.cutter.addRecord(this.start, end, this.window.indent);
    this.spaces = -Infinity;
    this.phase = Phase.Between;
    this.due = Due.Comma;
    return true;
  }

  /** Ends a bad record where the next one starts. */
  private resumeAt(next: number): true {
    const { bytes } = this.window;
    let end = next - (next - 3 > this.start && bytes.readUIntLE(next - 3, 3) === BYTE_ORDER_MARK ? 3 : 0);
    while (isSpace(bytes[end - 1])) end--;
    // A collection that breaks before its features is more than one record.
    const opening = this.mayBeCollection ? bytes.toString('latin1', this.start, Math.min(this.start + 4096, end)) : '';
    if (/^\{[^{]*"type"\s*:\s*"FeatureCollection"/i.test(opening)) throw this.syntaxError(end);
    this.accept(end);
    this.at = next;
    this.due = Due.Item;
    return true;
  }

  private stepAtTop(): boolean {
    const { window, at } = this;
    const byte = window.bytes[at];
    if (byte === OPEN_BRACE) return this.begin(Phase.Object);
    if (byte === RECORD_SEPARATOR) {
      this.at++;
      return true;
    }
    if (byte === OPEN_BRACKET) return this.stepAtBracket();
    if (window.end - at < 3) return this.hasEnded && this.begin(Phase.Broken);
    if (window.bytes.readUIntLE(at, 3) !== BYTE_ORDER_MARK) return this.begin(Phase.Broken);
    this.at += 3;
    if (window.offsetAt(at) === 0) window.hide(this.at);
    return true;
  }

  /** A bracket opens a list of features only if one could follow. Otherwise it starts a broken line. */
  private stepAtBracket(): boolean {
    const { bytes, end } = this.window;
    let next = this.at + 1;
    while (next < end && isSpace(bytes[next])) next++;
    const ahead = bytes.toString('latin1', next, Math.min(next + 4, end));
    if (ahead.length < 4 && 'null'.startsWith(ahead) && !this.hasEnded) return false;
    if (!/^(\{|\]|null|$)/.test(ahead)) return this.begin(Phase.Broken);
    this.cutter.openArray(this.at);
    this.at++;
    this.spaces = -Infinity;
    this.due = Due.First;
    return true;
  }

  private stepInList(): boolean {
    const byte = this.window.bytes[this.at];
    if (byte === CLOSE_BRACKET && this.due !== Due.Item) {
      this.at++;
      if (this.cutter.index < 0) this.cutter.closeArray();
      else {
        this.begin(Phase.Footer);
        this.at = this.start;
      }
      return true;
    }
    if (this.due !== Due.Comma && byte !== CLOSE_BRACKET)
      return this.begin(byte === OPEN_BRACE ? Phase.Object : Phase.Other);
    if (byte !== COMMA) return this.failBetween();
    this.at++;
    this.due = Due.Item;
    return true;
  }

  private failBetween(): false {
    const { bytes, end } = this.window;
    if (end - this.at < CONTEXT && !this.hasEnded) return false;
    const { message, hint } = explainBetween(bytes.toString('utf8', this.at, Math.min(this.at + CONTEXT, end)));
    throw this.cutter.error(this.at, 'syntax', message, hint);
  }

  private stepInObject(): boolean {
    const reason = this.walk(this.mayBeCollection);
    if (reason === OUT_OF_INPUT) return false;
    if (reason === FEATURES_KEY) this.phase = Phase.Key;
    else if (reason === RECORD_START) this.passLineStart();
    else if (this.nextLineAfter && !this.inList && this.window.isBroken(this.start, this.at, false)) {
      this.resumeAt(this.start + this.nextLineAfter);
    } else if (this.inList) this.accept(this.at);
    else {
      this.closedAfter = this.at - this.start;
      this.phase = Phase.Closed;
    }
    return true;
  }

  /** A line inside the open record starts like another record. It is one only if the open record is broken. */
  private passLineStart(): void {
    // In a list, a feature that is laid out over many lines with no indent ends where its braces balance.
    if (this.inList && this.window.indent === 0 && isLineEnd(this.window.bytes[this.start + 1])) return;
    const length = this.at - this.start;
    this.nextLineAfter ||= length - 1;
    // Checking only when the record has doubled keeps the cost in proportion to its size.
    if (length < 2 * this.checked) return;
    this.checked = length;
    if (this.window.isBroken(this.start, this.at, false)) this.resumeAt(this.start + this.nextLineAfter);
  }

  private stepAfterKey(): true {
    this.phase = Phase.Object;
    this.hasOddFeatures = this.window.bytes[this.at] !== OPEN_BRACKET;
    if (this.hasOddFeatures) return true;
    if (this.at - this.start > this.options.maxFeatureSize) throw this.tooLarge();
    this.mayBeCollection = false;
    if (this.cutter.openCollection(this.start, ++this.at)) [this.phase, this.due] = [Phase.Between, Due.First];
    return true;
  }

  private stepAfterObject(): boolean {
    const { bytes, end } = this.window;
    for (; this.at < end; this.at++) {
      const byte = bytes[this.at];
      if (STARTS_ANEW.includes(byte)) return this.accept(this.start + this.closedAfter);
      if (!isSpace(byte)) {
        this.phase = Phase.Broken;
        this.nextLineAfter = 0;
        this.window.startWalk(NEVER_CLOSED);
        return true;
      }
    }
    return this.hasEnded && this.accept(this.start + this.closedAfter);
  }

  private stepInBroken(): boolean {
    return this.walk(false) === RECORD_START && this.resumeAt(this.at - 1);
  }

  private stepInOther(): boolean {
    const { window, start } = this;
    if (window.end - start < 2 * this.checked && !this.hasEnded) return false;
    this.checked = window.end - start;
    const end = window.kernel.skipValue(start, window.end);
    // A number may go on in the next chunk.
    if (end && (end < window.end || this.hasEnded)) {
      this.at = end;
      return this.accept(end);
    }
    if (end || (window.state[STOPPED_AT] + CONTEXT > window.end && !this.hasEnded)) return false;
    throw this.syntaxError(window.state[STOPPED_AT] + CONTEXT);
  }

  private stepInFooter(): boolean {
    const reason = this.walk(false);
    if (reason !== CLOSED) return reason !== OUT_OF_INPUT;
    if (this.at - this.start > this.options.maxFeatureSize) throw this.tooLarge();
    this.cutter.closeCollection(this.start, this.at);
    [this.phase, this.due] = [Phase.Between, Due.Comma];
    return true;
  }

  /** Deals with a record that the end of the input leaves open. False if there is none. */
  private endOpenRecord(): boolean {
    const { window, start } = this;
    if (this.phase === Phase.Between) return false;
    if (this.phase === Phase.Footer) this.cutter.closeCollection(start, window.end);
    if (this.inList && !this.nextLineAfter) throw this.syntaxError(window.end);
    return this.resumeAt(this.nextLineAfter ? start + this.nextLineAfter : window.end);
  }

  private watchSize(): void {
    const { window, start, options } = this;
    const length = window.end - start;
    const isTooLarge = length > options.maxFeatureSize + CONTEXT;
    const isSuspicious = !options.goesOn && length > Math.max(SUSPICIOUS, 4 * this.checked);
    if (!isTooLarge && !isSuspicious) return;
    this.checked = length;
    if (this.phase !== Phase.Footer && window.isBroken(start, window.end, true)) {
      throw this.syntaxError(window.state[STOPPED_AT] + CONTEXT);
    }
    if (isTooLarge) throw this.tooLarge();
  }

  private syntaxError(end: number): GeoJSONError {
    const finding = this.cutter.syntaxError(this.start, Math.min(end, this.window.end));
    if (finding) return new GeoJSONError(withoutRejectsHint(finding));
    return this.cutter.error(this.start, 'syntax', 'the text ends before the record does', CUT_OFF_HINT);
  }

  private tooLarge(): GeoJSONError {
    const message = `a record is over the limit of ${formatSize(this.options.maxFeatureSize)}`;
    const hint =
      'Raise the limit with --max-feature-size. If the features are nested in this record, name them with --path.';
    return this.cutter.error(this.start, 'limit', message, hint);
  }
}
