// Sorts records of any number in flat memory. They are sorted in runs, which go to a spool and are then merged.
//
// A record is the length of the rest of it, the length of its key, the key, and whatever it carries. Lengths are 32 bits,
// little-endian. Keys compare byte by byte, and none may be the start of another. Equal ones keep their order.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_BYTES } from './buffers.js';
import { compareKeys, Merge, RECORD_HEAD, Run, wordAt } from './sorted-runs.js';
import { appendTo, closeSpool, openSpool, type Spool } from './spool.js';

export { RECORD_HEAD } from './sorted-runs.js';

const RUN_BYTES = 48 * 2 ** 20;
/** An index this large and four bytes of a key fit in one double, so that a typed array can sort them. */
const RUN_RECORDS = 2 ** 21;
/** More runs than this are merged in several rounds, since each needs a buffer. */
const MOST_RUNS = 256;
/** Ties of up to this many are sorted by insertion. */
const FEW = 12;

export class ExternalSort {
  private memory = Buffer.alloc(0);
  private filled = 0;
  private starts = new Uint32Array(0);
  private count = 0;
  private spool: Spool | undefined;
  /** Where each run ends in the spool. */
  private ends: number[] = [];

  constructor(
    private readonly folder: string,
    private readonly runBytes = RUN_BYTES,
    private readonly mostRuns = MOST_RUNS,
  ) {}

  /** Takes whole records, which it copies. */
  add(records: Uint8Array): void {
    if (
      this.filled &&
      (this.filled + records.length > this.runBytes || this.count + records.length / RECORD_HEAD > RUN_RECORDS)
    )
      this.spill();
    if (records.length > this.memory.length - this.filled) this.grow(this.filled + records.length);
    const { memory, starts } = this;
    memory.set(records, this.filled);
    const end = this.filled + records.length;
    for (; this.filled < end; this.filled += 4 + memory.readUInt32LE(this.filled)) starts[this.count++] = this.filled;
  }

  /** All the records in order, in blocks of whole ones. Each is good until the next is asked for. */
  async *sorted(): AsyncGenerator<Buffer> {
    if (this.spool) {
      this.spill();
      while (this.ends.length > this.mostRuns) await this.mergeRound();
    }
    for (const block of this.spool ? this.merged(0, this.ends.length) : this.blocksOfRun()) {
      yield block;
      await nextTurn();
    }
  }

  close(): void {
    closeSpool(this.spool);
    [this.memory, this.starts, this.filled, this.count] = [Buffer.alloc(0), new Uint32Array(0), 0, 0];
  }

  /** Memory costs nothing until it is touched, so beyond a first small amount it is all taken at once. */
  private grow(bytes: number): void {
    const { memory, starts } = this;
    this.memory = Buffer.allocUnsafeSlow(Math.max(bytes, memory.length ? this.runBytes : 0));
    this.starts = new Uint32Array(Math.ceil(this.memory.length / RECORD_HEAD));
    memory.copy(this.memory, 0, 0, this.filled);
    this.starts.set(starts.subarray(0, this.count));
  }

  private spill(): void {
    this.spool ??= openSpool(this.folder);
    for (const block of this.blocksOfRun()) appendTo(this.spool, block);
    this.ends.push(this.spool.size);
    this.filled = this.count = 0;
  }

  private async mergeRound(): Promise<void> {
    const next = openSpool(this.folder);
    const ends: number[] = [];
    try {
      for (let first = 0; first < this.ends.length; first += this.mostRuns) {
        for (const block of this.merged(first, Math.min(first + this.mostRuns, this.ends.length))) {
          appendTo(next, block);
          await nextTurn();
        }
        ends.push(next.size);
      }
    } finally {
      closeSpool(this.spool);
      [this.spool, this.ends] = [next, ends];
    }
  }

  /** The runs share the memory in which they were sorted. */
  private merged(first: number, end: number): Generator<Buffer> {
    const share = Math.min(Math.floor(this.memory.length / (end - first)), BATCH_BYTES);
    const runs = this.ends.slice(first, end).map((stop, i) => {
      const buffer = this.memory.subarray(i * share, (i + 1) * share);
      return new Run(this.spool as Spool, this.ends[first + i - 1] ?? 0, stop, buffer, i);
    });
    return inBlocks(new Merge(runs));
  }

  private blocksOfRun(): Generator<Buffer> {
    const { memory, starts, count } = this;
    const order = sortedOrder(memory, starts, count);
    let next = 0;
    return inBlocks({
      bytes: memory,
      start: 0,
      next() {
        if (next === count) return false;
        this.start = starts[order[next++]];
        return true;
      },
    });
  }
}

interface Cursor {
  bytes: Buffer;
  start: number;
  next(): boolean;
}

function* inBlocks(records: Cursor): Generator<Buffer> {
  const block = Buffer.allocUnsafeSlow(BATCH_BYTES);
  let filled = 0;
  while (records.next()) {
    const { bytes, start } = records;
    const length = 4 + bytes.readUInt32LE(start);
    if (filled && filled + length > block.length) {
      yield block.subarray(0, filled);
      filled = 0;
    }
    if (length > block.length) yield bytes.subarray(start, start + length);
    else {
      block.set(new Uint8Array(bytes.buffer, bytes.byteOffset + start, length), filled);
      filled += length;
    }
  }
  if (filled) yield block.subarray(0, filled);
}

/** Sorts by the first four bytes of the keys, and then each run of ties by the next four. */
function sortedOrder(memory: Buffer, starts: Uint32Array, count: number): Uint32Array {
  const order = new Uint32Array(count).map((_, i) => i);
  const ranks = new Float64Array(count);
  const scale = 2 ** Math.ceil(Math.log2(count + 1));
  const keyEnd = (i: number): number => starts[i] + RECORD_HEAD + memory.readUInt32LE(starts[i] + 4);
  const compare = (a: number, b: number, depth: number): number =>
    compareKeys(memory, starts[a] + RECORD_HEAD + depth, keyEnd(a), memory, starts[b] + RECORD_HEAD + depth, keyEnd(b));
  for (const open = [0, count, 0]; open.length; ) {
    const [depth, to, from] = [open.pop(), open.pop(), open.pop()] as number[];
    if (to - from <= FEW) {
      for (let i = from + 1; i < to; i++) {
        const record = order[i];
        let at = i;
        for (; at > from && compare(record, order[at - 1], depth) < 0; at--) order[at] = order[at - 1];
        order[at] = record;
      }
      continue;
    }
    let isOrdered = true;
    for (let i = from; i < to; i++) {
      ranks[i] = wordAt(memory, starts[order[i]] + RECORD_HEAD + depth, keyEnd(order[i])) * scale + order[i];
      isOrdered &&= i === from || ranks[i] > ranks[i - 1];
    }
    if (!isOrdered) ranks.subarray(from, to).sort();
    for (let i = from, first = from; i < to; i++) {
      const word = Math.floor(ranks[i] / scale);
      order[i] = ranks[i] - word * scale;
      if (i + 1 < to && ranks[i + 1] < (word + 1) * scale) continue;
      if (i > first && keyEnd(order[i]) > starts[order[i]] + RECORD_HEAD + depth + 4)
        open.push(first, i + 1, depth + 4);
      first = i + 1;
    }
  }
  return order;
}
