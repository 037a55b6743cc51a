// The part of an input that the framer is looking at, in the memory of a kernel of its own.
import { copyInto } from '../../io/slabs.js';
import { createKernel, growTo, type Kernel } from '../../json/kernel.js';
import { BRACE_DEPTH, IN_ESCAPE, IN_STRING, INDENT, INPUT, SLACK, STATE, STOPPED_AT } from '../../json/layout.js';
import { advance, type LineColumn } from '../../json/locate.js';
import type { Origin } from '../pieces.js';

/** Kernels are kept for the next input, unless a large feature made them grow past this. */
const SMALL = 4 * 2 ** 20;
const idle: Kernel[] = [];

/** The longest token that can look wrong only because it is cut short: a \u escape. */
const LONGEST_CUT = 6;

export class Window {
  readonly kernel = idle.pop() ?? createKernel();
  bytes = Buffer.from(this.kernel.memory.buffer);
  state = new Int32Array(this.kernel.memory.buffer, STATE);
  /** The address after the last byte. */
  end = INPUT;
  private firstOffset: number;
  private known: LineColumn;
  private knownAt = INPUT;

  constructor({ offset, line, column, indent }: Origin) {
    this.firstOffset = offset;
    this.known = { line, column };
    this.indent = indent;
  }

  /** Adds bytes and lets go of those before `keep`. Returns by how much the addresses of the rest went down. */
  append(chunk: Uint8Array, keep: number): number {
    const shift = keep - INPUT;
    if (shift > 0) {
      if (keep > this.knownAt) this.lineColumnAt(keep);
      this.bytes.copyWithin(INPUT, keep, this.end);
      this.end -= shift;
      this.knownAt -= shift;
      this.firstOffset += shift;
    }
    const needed = this.end + chunk.length + SLACK;
    if (needed > this.bytes.length) {
      // Each growth sets off a full garbage collection, and memory costs nothing until it is touched.
      growTo(this.kernel, needed < SMALL / 2 ? SMALL : needed + 16 * SMALL);
      this.bytes = Buffer.from(this.kernel.memory.buffer);
      this.state = new Int32Array(this.kernel.memory.buffer, STATE);
    }
    this.end = copyInto(this.bytes, this.end, chunk);
    return shift;
  }

  offsetAt(address: number): number {
    return this.firstOffset + address - INPUT;
  }

  /** Addresses must be asked for in rising order. */
  lineColumnAt(address: number): LineColumn {
    this.known = advance(this, this.known, this.knownAt, address);
    this.knownAt = address;
    return this.known;
  }

  /** Leaves the bytes before an address out of the count of columns. */
  hide(address: number): void {
    this.knownAt = address;
  }

  /** Sets the kernel's walk to go on outside any string, inside this many objects. */
  startWalk(depth: number): void {
    this.state[BRACE_DEPTH] = depth;
    this.state[IN_STRING] = this.state[IN_ESCAPE] = 0;
  }

  /** Has the walk take a line that is indented this far, and not only one that is not, for the start of a record. */
  set indent(width: number) {
    this.state[INDENT] = width;
  }

  get indent(): number {
    return this.state[INDENT];
  }

  /** Whether the text up to `end` cannot be the start of a JSON value. `isCut` if it may stop inside a token. */
  isBroken(start: number, end: number, isCut: boolean): boolean {
    return !this.kernel.skipValue(start, end) && this.state[STOPPED_AT] < end - (isCut ? LONGEST_CUT : 0);
  }

  release(): void {
    if (this.bytes.length <= SMALL && idle.length < 16) idle.push(this.kernel);
  }
}
