// The rows of a table to join to, in memory that the threads share, and found by their keys.
//
// A row is the lengths of its key and of its cells, and then both. Its cells are text: the number of a field and its
// value as JSON, with a line break after each. The index has the row's offset plus one, by open addressing.
import { valueOfText } from '../../json/from-text.js';
import type { Member } from '../../json/object.js';
import { textOf } from '../../json/output.js';
import { kindOf, stringOf, type Value } from '../../json/value.js';
import { wholeNumber } from '../../model/number.js';

export interface JoinTable {
  fields: string[];
  rows: Uint8Array;
  index: Uint32Array;
}

const ROW_HEAD = 8;
const SLAB_BYTES = 2 ** 20;

/** A key as text, in which a whole number has just its digits. Undefined for what meets nothing. */
export function keyOf(value: Value): string | undefined {
  const kind = kindOf(value);
  if (kind === 'string') return stringOf(value) ?? JSON.parse(textOf(value));
  if (kind !== 'number' && kind !== 'boolean') return undefined;
  const text = textOf(value);
  return (/[.e]/i.test(text) && wholeNumber(text)) || text;
}

export class TableBuilder {
  /** How many bytes it will take. */
  bytes = 0;
  private count = 0;
  private readonly fields = new Map<string, number>();
  private readonly slabs: Buffer[] = [];
  private slab = Buffer.alloc(0);
  private filled = 0;

  add(key: string, members: readonly Member[]): void {
    const cells = members.map(({ name, value }) => `${this.numberOf(name)}\n${textOf(value)}\n`).join('');
    const [keyBytes, cellBytes] = [Buffer.byteLength(key), Buffer.byteLength(cells)];
    const length = ROW_HEAD + keyBytes + cellBytes;
    if (this.filled + length > this.slab.length) this.nextSlab(length);
    this.slab.writeUInt32LE(keyBytes, this.filled);
    this.slab.writeUInt32LE(cellBytes, this.filled + 4);
    this.slab.write(key + cells, this.filled + ROW_HEAD);
    this.filled += length;
    this.bytes += length;
    this.count++;
  }

  /** Calls back with a key that two rows have. */
  finish(onRepeat: (key: string) => never): JoinTable {
    this.nextSlab(0);
    const rows = Buffer.from(new SharedArrayBuffer(this.bytes));
    const index = new Uint32Array(new SharedArrayBuffer(4 * 2 ** Math.ceil(Math.log2(1.5 * this.count + 1))));
    for (let at = 0; this.slabs.length; ) at += (this.slabs.shift() as Buffer).copy(rows, at);
    for (let row = 0; row < rows.length; row += ROW_HEAD + rows.readUInt32LE(row) + rows.readUInt32LE(row + 4)) {
      const [start, end] = [row + ROW_HEAD, row + ROW_HEAD + rows.readUInt32LE(row)];
      const slot = slotOf(rows, index, rows, start, end);
      if (index[slot]) onRepeat(rows.toString('utf8', start, end));
      index[slot] = row + 1;
    }
    return { fields: [...this.fields.keys()], rows, index };
  }

  private numberOf(name: string): number {
    if (!this.fields.has(name)) this.fields.set(name, this.fields.size);
    return this.fields.get(name) as number;
  }

  private nextSlab(length: number): void {
    this.slabs.push(this.slab.subarray(0, this.filled));
    [this.slab, this.filled] = [Buffer.allocUnsafeSlow(length && Math.max(length, SLAB_BYTES)), 0];
  }
}

/** Gives the fields of the row that has a key, under names that start with a prefix. */
export function finderIn(
  { fields, rows: shared, index }: JoinTable,
  prefix: string,
): (key: string) => Member[] | undefined {
  const rows = Buffer.from(shared.buffer, shared.byteOffset, shared.length);
  const names = fields.map((name) => prefix + name);
  let wanted = Buffer.alloc(256);
  return (key) => {
    if (3 * key.length > wanted.length) wanted = Buffer.alloc(3 * key.length);
    const length = wanted.write(key);
    const row = index[slotOf(rows, index, wanted, 0, length)] - 1;
    if (row < 0) return undefined;
    const start = row + ROW_HEAD + length;
    const cells = rows.toString('utf8', start, start + rows.readUInt32LE(row + 4)).split('\n');
    const members: Member[] = [];
    for (let i = 1; i < cells.length; i += 2)
      members.push({ name: names[Number(cells[i - 1])], value: valueOfText(cells[i]) });
    return members;
  };
}

/** That of the row with this key, or else the free one where it would go. The hash is FNV-1a. */
function slotOf(rows: Buffer, index: Uint32Array, key: Buffer, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ key[at], 0x01000193);
  for (let slot = (hash ^ (hash >>> 15)) & (index.length - 1); ; slot = (slot + 1) & (index.length - 1)) {
    const row = index[slot] - 1;
    if (row < 0) return slot;
    let at = start;
    if (rows.readUInt32LE(row) !== end - start) continue;
    while (at < end && rows[row + ROW_HEAD + at - start] === key[at]) at++;
    if (at === end) return slot;
  }
}
