// Finds the rows of CSV, whose quoted cells may hold line breaks. A line may end in LF, CRLF or CR.
import { COMMA, NEWLINE, QUOTE, RETURN, SPACE, TAB } from '../../json/ascii.js';
import type { RowBuffer } from '../table/pieces.js';

export const DELIMITERS = [COMMA, ';'.charCodeAt(0), TAB];

export class RowFramer {
  /** The row that `next` found, and the line that it starts on. */
  start = 0;
  end = 0;
  line = 1;
  /** Any of them, until the header has shown which. */
  delimiters: readonly number[] = DELIMITERS;
  isSpaced = false;
  isInQuotes = false;
  /** Where the row that is not yet whole starts, and on which line. */
  open = 0;
  openLine = 1;
  private at = 0;
  private lineAt = 1;
  /** The last line break was a CR, and lay just before this index. */
  private afterReturn = -1;
  /** Just after a closing quote, another is the second of a doubled pair. */
  private afterQuote = -1;

  constructor(private readonly buffer: RowBuffer) {}

  /** Turns to the next row that is not blank. False if it has not wholly come. */
  next(hasEnded: boolean): boolean {
    for (;;) {
      const end = this.findEnd();
      if (end < 0 && (!hasEnded || this.isInQuotes || this.open >= this.buffer.filled)) return false;
      this.start = this.open;
      this.line = this.openLine;
      this.end = end < 0 ? this.buffer.filled : end;
      this.open = this.at;
      this.openLine = this.lineAt;
      if (!this.isBlank()) return true;
    }
  }

  /** Goes on from an index, as after a byte-order mark. */
  skipTo(index: number): void {
    this.open = this.at = index;
  }

  /** Has the buffer forget what is no longer needed. */
  compact(): void {
    const moved = this.buffer.dropBefore(this.open);
    this.open -= moved;
    this.at -= moved;
    this.afterReturn -= moved;
    this.afterQuote -= moved;
  }

  private findEnd(): number {
    const { bytes, filled } = this.buffer;
    for (let { at } = this; at < filled; at++) {
      const byte = bytes[at];
      if (byte > QUOTE) continue;
      if (byte === QUOTE) this.passQuote(at);
      else if (byte === NEWLINE || byte === RETURN) {
        if (byte === RETURN || at !== this.afterReturn) this.lineAt++;
        if (byte === RETURN) this.afterReturn = at + 1;
        if (this.isInQuotes) continue;
        this.at = at + 1;
        return at;
      }
    }
    this.at = filled;
    return -1;
  }

  private passQuote(at: number): void {
    if (this.isInQuotes) this.afterQuote = at + 1;
    const { bytes } = this.buffer;
    const before = bytes[this.isSpaced && bytes[at - 1] === SPACE && at - 1 > this.open ? at - 2 : at - 1];
    this.isInQuotes =
      !this.isInQuotes && (at === this.open || at === this.afterQuote || this.delimiters.includes(before));
  }

  /** A spreadsheet saves an empty row with no quotes, or with all. A row of nulls is written here with just one pair. */
  private isBlank(): boolean {
    const { bytes } = this.buffer;
    let [quotes, cells] = [0, 1];
    for (let at = this.start; at < this.end; at++) {
      if (bytes[at] === QUOTE) quotes++;
      else if (this.delimiters.includes(bytes[at]) && quotes % 2 === 0) cells++;
      else if (bytes[at] !== SPACE) return false;
    }
    return quotes === 0 || (cells > 1 && quotes === 2 * cells && bytes[this.start + 2] !== QUOTE);
  }
}
