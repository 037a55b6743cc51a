// Splits one row of CSV. As in spreadsheets, a quote is special only at the start of a cell.
import { quote } from '../../base/words.js';
import { QUOTE, SPACE } from '../../json/ascii.js';
import { Fault } from '../../model/fault.js';
import { SET_ASIDE } from '../table/positions.js';

export interface Dialect {
  delimiter: number;
  /** A space follows each delimiter, and is no part of the cell. */
  isSpaced: boolean;
}

export class Cells {
  /** Holds the cells, without their quotes. It is a copy of the row if one had a doubled quote. */
  bytes: Buffer = Buffer.alloc(0);
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  constructor(private readonly dialect: Dialect) {}

  /** Throws a Fault if text follows a closing quote. */
  split(bytes: Buffer, start: number, end: number): this {
    if (!this.splitIn(bytes, start, end, false))
      this.splitIn(Buffer.from(bytes.subarray(start, end)), 0, end - start, true);
    return this;
  }

  text(index: number): string {
    return this.bytes.toString('utf8', this.starts[index], this.ends[index]);
  }

  /** Without the spaces around those that are not in quotes. */
  names(): string[] {
    return this.starts
      .slice(0, this.count)
      .map((start, i) => (this.bytes[start - 1] === QUOTE ? this.text(i) : this.text(i).trim()));
  }

  /** False if that would take changing the bytes. */
  private splitIn(bytes: Buffer, start: number, end: number, mayChange: boolean): boolean {
    const { starts, ends } = this;
    const { delimiter, isSpaced } = this.dialect;
    this.bytes = bytes;
    this.count = 0;
    for (let at = start; at <= end; at++) {
      if (isSpaced && at > start && at < end && bytes[at] === SPACE) at++;
      if (at < end && bytes[at] === QUOTE) {
        starts[this.count] = ++at;
        let to = at;
        for (; at < end; at++, to++) {
          if (bytes[at] === QUOTE) {
            if (at + 1 === end || bytes[at + 1] !== QUOTE) break;
            if (!mayChange) return false;
            at++;
          }
          if (mayChange) bytes[to] = bytes[at];
        }
        ends[this.count++] = to;
        for (at++; at < end && bytes[at] === SPACE; ) at++;
        if (at > end || (at < end && bytes[at] !== delimiter))
          throw strayQuote(bytes.toString('utf8', at, Math.min(at + 20, end)));
      } else {
        starts[this.count] = at;
        while (at < end && bytes[at] !== delimiter) at++;
        ends[this.count++] = at;
      }
    }
    return true;
  }
}

function strayQuote(rest: string): Fault {
  const hint = `Close each cell that starts with a quote, and double the quotes within it, ${SET_ASIDE}`;
  return new Fault('syntax', `a cell goes on after its closing quote, with ${quote(rest)}`, hint);
}
