// Reads the sorted runs of external-sort.ts back from their spool, and merges them.
import { readBack, type Spool } from './spool.js';

/** The two lengths before a record's key. */
export const RECORD_HEAD = 8;

/** Four bytes of a key as a number that sorts as they do, with zeros beyond its end. */
export function wordAt(bytes: Uint8Array, at: number, end: number): number {
  let word = 0;
  for (let i = at; i < at + 4; i++) word = word * 256 + (i < end ? bytes[i] : 0);
  return word;
}

export function compareKeys(a: Uint8Array, i: number, aEnd: number, b: Uint8Array, j: number, bEnd: number): number {
  const length = Math.min(aEnd - i, bEnd - j);
  for (let at = 0; at < length; at++) if (a[i + at] !== b[j + at]) return a[i + at] - b[j + at];
  return 0;
}

export class Run {
  /** The current record lies in here, at least to the end of its key. */
  bytes: Buffer;
  start = 0;
  keyEnd = 0;
  /** The first four bytes of its key. */
  word = 0;
  private end = 0;
  private filled = 0;

  /** `offset` is where `bytes` starts in the spool. Of two equal keys that of the lower `rank` comes first. */
  constructor(
    private readonly spool: Spool,
    private offset: number,
    private readonly stop: number,
    private readonly buffer: Buffer,
    readonly rank: number,
  ) {
    this.bytes = buffer;
  }

  next(): boolean {
    this.start = this.end;
    if (this.offset + this.start === this.stop) return false;
    this.need(RECORD_HEAD);
    this.need(RECORD_HEAD + this.bytes.readUInt32LE(this.start + 4));
    const { bytes, start } = this;
    this.end = start + 4 + bytes.readUInt32LE(start);
    this.keyEnd = start + RECORD_HEAD + bytes.readUInt32LE(start + 4);
    this.word = wordAt(bytes, start + RECORD_HEAD, this.keyEnd);
    return true;
  }

  /** Reads the rest of the record. That waits for its turn, so that only one large record is in memory at a time. */
  complete(): void {
    const length = this.end - this.start;
    this.need(length);
    this.end = this.start + length;
  }

  isBefore(other: Run): boolean {
    if (this.word !== other.word) return this.word < other.word;
    const [i, j] = [this.start + RECORD_HEAD, other.start + RECORD_HEAD];
    return (compareKeys(this.bytes, i, this.keyEnd, other.bytes, j, other.keyEnd) || this.rank - other.rank) < 0;
  }

  private need(length: number): void {
    if (this.start + length <= this.filled) return;
    this.offset += this.start;
    this.start = 0;
    this.bytes = length > this.buffer.length ? Buffer.allocUnsafeSlow(length) : this.buffer;
    this.filled = Math.min(this.bytes.length, this.stop - this.offset);
    readBack(this.spool, this.offset, this.filled, this.bytes);
  }
}

/** The records of several runs in one order, through a binary heap. */
export class Merge {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  private readonly heap: Run[];
  private hasBegun = false;

  constructor(runs: readonly Run[]) {
    this.heap = runs.filter((run) => run.next()).sort((a, b) => (a.isBefore(b) ? -1 : 1));
  }

  next(): boolean {
    const { heap } = this;
    if (this.hasBegun) {
      const run = heap[0].next() ? heap[0] : (heap.pop() as Run);
      if (heap.length) this.sink(run);
    }
    this.hasBegun = true;
    if (heap.length === 0) return false;
    heap[0].complete();
    this.bytes = heap[0].bytes;
    this.start = heap[0].start;
    return true;
  }

  /** Puts a run in the place of the first, and lets it sink to its own. */
  private sink(run: Run): void {
    const { heap } = this;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].isBefore(heap[child])) child++;
      if (!heap[child].isBefore(run)) break;
      heap[at] = heap[child];
    }
    heap[at] = run;
  }
}
