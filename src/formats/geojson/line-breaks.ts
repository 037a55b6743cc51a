// Tells a raw line break that is part of a string from one that ends a broken record.
import { CLOSE_BRACE, CLOSE_BRACKET, NEWLINE, OPEN_BRACE, OPEN_BRACKET } from '../../json/ascii.js';
import { isSpace } from '../../json/bytes.js';

/** How much of the next line shows whether it starts a record. */
const LOOK_AHEAD = 256;

export class Layout {
  private depth = 0;
  /** Whether a whole value has taken just one line, so that the input is one record a line. */
  private isByLine = false;
  private hasBreak = false;

  /** Takes each byte that is in no string, and each line break. */
  see(byte: number): void {
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
    else if (byte === NEWLINE) this.hasBreak = this.depth > 0;
    else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --this.depth === 0) this.isByLine ||= !this.hasBreak;
  }

  /** Undefined if that cannot be told yet. */
  breakIsText(input: Buffer, at: number, isLast: boolean): boolean | undefined {
    if (this.isByLine) return false;
    let next = at;
    while (next < at + LOOK_AHEAD && isSpace(input[next])) next++;
    if (next + 2 > input.length) return isLast ? next < input.length : undefined;
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the record separator of RFC 8142.
    const isText = !/^(\{["\s]|\x1e)/.test(input.toString('latin1', next, next + 2));
    this.hasBreak ||= isText;
    return isText;
  }
}
