// Lets the first record of each key pass. Keys are digests, and are kept in a table for as long as that fits in memory.
// After that, records wait in a spool: sorting their keys shows the repeats, and sorting those by number finds them again.
import { BATCH_BYTES } from '../../io/buffers.js';
import { ExternalSort, RECORD_HEAD } from '../../io/external-sort.js';
import { compareKeys } from '../../io/sorted-runs.js';
import { appendTo, closeSpool, openSpool, readBack, type Spool } from '../../io/spool.js';

const KEY_BYTES = 16;
const WORDS = KEY_BYTES / 4;
const NUMBER_BYTES = 8;
const KEY_RECORD = RECORD_HEAD + KEY_BYTES + NUMBER_BYTES;
const NUMBER_RECORD = RECORD_HEAD + NUMBER_BYTES;
const MOST_LOAD = 0.75;

export class FirstOfEach {
  dropped = 0;
  private seen: KeySet | undefined;
  private spool: Spool | undefined;
  private readonly blocks: number[] = [];
  private spooled = 0;
  private readonly keys: ExternalSort;
  private readonly repeats: ExternalSort;

  constructor(
    private readonly folder: string,
    memory: number,
  ) {
    this.seen = new KeySet(memory);
    [this.keys, this.repeats] = [
      new ExternalSort(folder, Math.ceil(memory / 2)),
      new ExternalSort(folder, Math.ceil(memory / 4)),
    ];
  }

  push(records: Uint8Array): Uint8Array {
    const seen = this.seen as KeySet;
    const { isFull } = seen;
    const kept = this.keep(
      records,
      (view, at) => !view.getUint32(at + 4, true) || seen.isNew(view, at + RECORD_HEAD, !isFull),
    );
    if (isFull && kept.length) this.spill(kept);
    return isFull ? kept.subarray(0, 0) : kept;
  }

  async *drain(): AsyncGenerator<Uint8Array> {
    this.seen = undefined;
    if (!this.spool) return;
    await this.findRepeats();
    const blocks = this.repeats.sorted();
    const numbers: number[] = [];
    const buffer = new Uint8Array(BATCH_BYTES * 3);
    let [start, number, next, isLast] = [0, 0, 0, false];
    for (const length of this.blocks) {
      numbers.splice(0, next);
      // As many as this block could possibly need.
      for (next = 0; !isLast && (numbers.at(-1) ?? -1) < number + length / RECORD_HEAD; ) {
        const { value: block, done } = await blocks.next();
        isLast = done === true;
        for (let at = RECORD_HEAD; block && at < block.length; at += NUMBER_RECORD)
          numbers.push(block.readDoubleBE(at));
      }
      const records = readBack(this.spool, start, length, length > buffer.length ? new Uint8Array(length) : buffer);
      yield this.keep(records, () => {
        const isRepeat = numbers[next] === number++;
        next += Number(isRepeat);
        return !isRepeat;
      });
      start += length;
    }
  }

  close(): void {
    closeSpool(this.spool);
    this.keys.close();
    this.repeats.close();
  }

  private keep(records: Uint8Array, isKept: (view: DataView, at: number) => boolean): Uint8Array {
    const view = new DataView(records.buffer, records.byteOffset, records.length);
    let kept = 0;
    for (let at = 0, end = 0; at < records.length; at = end) {
      end = at + 4 + view.getUint32(at, true);
      if (isKept(view, at)) {
        if (kept < at) records.copyWithin(kept, at, end);
        kept += end - at;
      } else this.dropped++;
    }
    return records.subarray(0, kept);
  }

  private spill(bytes: Uint8Array): void {
    const records = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const keys = Buffer.allocUnsafe(records.length);
    let filled = 0;
    for (let at = 0; at < records.length; at += 4 + records.readUInt32LE(at), this.spooled++) {
      if (!records.readUInt32LE(at + 4)) continue;
      keys.writeUInt32LE(KEY_RECORD - 4, filled);
      for (let i = 4; i < RECORD_HEAD + KEY_BYTES; i++) keys[filled + i] = records[at + i];
      // The bytes of a double that is not negative sort as it does.
      filled = keys.writeDoubleBE(this.spooled, filled + RECORD_HEAD + KEY_BYTES);
    }
    this.keys.add(keys.subarray(0, filled));
    this.spool ??= openSpool(this.folder);
    appendTo(this.spool, records);
    this.blocks.push(records.length);
  }

  private async findRepeats(): Promise<void> {
    let before: Buffer | undefined;
    for await (const block of this.keys.sorted()) {
      const numbers = Buffer.allocUnsafe(block.length);
      let filled = 0;
      for (let key = RECORD_HEAD; key < block.length; key += KEY_RECORD) {
        const [other, at] = key > RECORD_HEAD ? [block, key - KEY_RECORD] : [before, 0];
        if (!other || compareKeys(block, key, key + KEY_BYTES, other, at, at + KEY_BYTES)) continue;
        numbers.writeUInt32LE(NUMBER_RECORD - 4, filled);
        numbers.writeUInt32LE(NUMBER_BYTES, filled + 4);
        filled = numbers.writeDoubleBE(block.readDoubleBE(key + KEY_BYTES), filled + RECORD_HEAD);
      }
      before = Buffer.from(block.subarray(RECORD_HEAD - KEY_RECORD));
      this.repeats.add(numbers.subarray(0, filled));
    }
    this.keys.close();
  }
}

/** Open addressing. A digest is its own hash. */
class KeySet {
  private words = new Int32Array(4 * WORDS);
  private isUsed = new Uint8Array(4);
  private count = 0;

  constructor(private readonly memory: number) {}

  /** It should not be made to grow again. There is room for a few more. */
  get isFull(): boolean {
    return 2 * this.words.byteLength > this.memory && this.count > (MOST_LOAD - 0.05) * this.isUsed.length;
  }

  isNew(view: DataView, at: number, adds: boolean): boolean {
    const [a, b, c, d] = [view.getInt32(at), view.getInt32(at + 4), view.getInt32(at + 8), view.getInt32(at + 12)];
    const slot = this.slotOf(a, b, c, d);
    if (this.isUsed[slot]) return false;
    if (!adds) return true;
    this.put(slot, a, b, c, d);
    if (++this.count > MOST_LOAD * this.isUsed.length) this.grow();
    return true;
  }

  private slotOf(a: number, b: number, c: number, d: number): number {
    const { words, isUsed } = this;
    let slot = a & (isUsed.length - 1);
    for (; isUsed[slot]; slot = (slot + 1) & (isUsed.length - 1)) {
      const at = WORDS * slot;
      if (words[at] === a && words[at + 1] === b && words[at + 2] === c && words[at + 3] === d) break;
    }
    return slot;
  }

  private put(slot: number, a: number, b: number, c: number, d: number): void {
    const { words } = this;
    this.isUsed[slot] = 1;
    words[WORDS * slot] = a;
    words[WORDS * slot + 1] = b;
    words[WORDS * slot + 2] = c;
    words[WORDS * slot + 3] = d;
  }

  private grow(): void {
    const { words, isUsed } = this;
    [this.words, this.isUsed] = [new Int32Array(2 * words.length), new Uint8Array(2 * isUsed.length)];
    for (let slot = 0, at = 0; slot < isUsed.length; slot++, at += WORDS) {
      const [a, b, c, d] = [words[at], words[at + 1], words[at + 2], words[at + 3]];
      if (isUsed[slot]) this.put(this.slotOf(a, b, c, d), a, b, c, d);
    }
  }
}
