// An input whose bytes can be searched ahead, lent to other threads, and still be read in order from where they fail.

import { Alarm } from './alarm.js';
import type { Chunks } from './chunks.js';
import type { Seekable } from './seekable.js';
import { readAt } from './seekable.js';
import { copyInto, hold, letGo, releaseSlabs, takeSlab } from './slabs.js';

/** Bytes that any thread can get at: a place in an open file, or shared memory. */
export type Loan = { fd: number; position: number } | Uint8Array[];

export interface Lookahead {
  /** At most so many of the next bytes in order, which are good until the next call. Undefined at the end. */
  next(most: number): Promise<Uint8Array | undefined>;
  /** Stops reading in order, and takes back the latest bytes, which start at an offset. */
  pause(offset: number, unread: Uint8Array): void;
  /** The offset of a match that starts in a range, and as a rule the first. -1 if there is none, or it would mean a wait. */
  find(needle: Uint8Array, from: number, to: number): number | Promise<number>;
  /** How far a search has gone. */
  readonly searched: number;
  lend(start: number, end: number): Loan;
  /** The bytes before an offset are dealt with. Once every loan has come back, `next` may go on from there. */
  pass(offset: number): void;
  close(): void;
}

/** Returns how many bytes there were. A file that fails gives none, and fails again when it is read in order. */
export function fillFrom(loan: Loan, into: Buffer): number {
  if (Array.isArray(loan)) return loan.reduce((at, bytes) => copyInto(into, at, bytes), 0);
  try {
    return readAt(loan.fd, into, loan.position);
  } catch {
    return 0;
  }
}

/** `disk` is given if the chunks are its bytes. */
export function lookAhead(chunks: Chunks, disk: Seekable | undefined, mayStall: boolean): Lookahead {
  return disk ? new InFile(chunks, disk) : new InMemory(chunks, mayStall);
}

abstract class InOrder {
  searched = 0;
  /** What is left of the latest chunk. */
  protected held: Uint8Array = new Uint8Array(0);
  protected readonly chunks: AsyncIterator<Uint8Array>;

  constructor(chunks: Chunks) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  async next(most: number): Promise<Uint8Array | undefined> {
    while (this.held.length === 0) {
      const { done, value } = await this.nextChunk();
      if (done) return undefined;
      this.held = value;
    }
    const { held } = this;
    this.held = held.subarray(most);
    return held.subarray(0, most);
  }

  protected nextChunk(): Promise<IteratorResult<Uint8Array>> | IteratorResult<Uint8Array> {
    return this.chunks.next();
  }

  close(): void {
    // Not awaited: it may be waiting for input, which only closing the source ends.
    this.chunks.return?.().catch(() => {});
  }
}

class InFile extends InOrder implements Lookahead {
  constructor(
    chunks: Chunks,
    private readonly disk: Seekable,
  ) {
    super(chunks);
  }

  pause(offset: number): void {
    this.held = this.held.subarray(0, 0);
    this.pass(offset);
  }

  find(needle: Uint8Array, from: number, to: number): number {
    const found = this.disk.find(needle, from, to);
    this.searched = found < 0 ? Math.min(to, this.disk.size) : found;
    return found;
  }

  lend(position: number): Loan {
    return { fd: this.disk.fd, position };
  }

  pass(offset: number): void {
    this.disk.skipTo(offset);
  }
}

class InMemory extends InOrder implements Lookahead {
  /** The bytes from `first` to `searched`, each part held in its slab. */
  private readonly parts: Buffer[] = [];
  private first = 0;
  private passed = 0;
  /** What is left of the slab that takes the bytes which came in none. */
  private room: Buffer | undefined;
  /** A chunk, the end or an error, that a search asked for and did not take. */
  private coming: Promise<IteratorResult<Uint8Array>> | undefined;
  private readonly alarm = new Alarm();

  constructor(
    chunks: Chunks,
    private readonly mayStall: boolean,
  ) {
    super(chunks);
  }

  pause(offset: number, unread: Uint8Array): void {
    const { held } = this;
    this.held = held.subarray(0, 0);
    this.pass(this.searched);
    this.first = this.searched = this.passed = offset;
    this.add(unread);
    this.add(held);
  }

  async find(needle: Uint8Array, from: number, to: number): Promise<number> {
    try {
      for (let at = from; ; ) {
        // A match that lies across two chunks may be missed.
        for (const bytes of this.lend(at, to + needle.length - 1)) {
          const found = bytes.indexOf(needle);
          if (found >= 0) return at + found;
          at += bytes.length;
        }
        if (this.searched >= to || !(await this.addChunk())) return -1;
      }
    } finally {
      this.alarm.clear();
    }
  }

  lend(start: number, end: number): Buffer[] {
    const loan: Buffer[] = [];
    let at = this.first;
    for (const part of this.parts) {
      if (at < end && at + part.length > start) loan.push(part.subarray(Math.max(start - at, 0), end - at));
      at += part.length;
    }
    return loan;
  }

  pass(offset: number): void {
    this.passed = offset;
    while (this.first + this.parts[0]?.length <= offset) {
      this.first += this.parts[0].length;
      letGo(this.parts.shift() as Buffer);
    }
  }

  override close(): void {
    this.pass(this.searched);
    if (this.room) letGo(this.room);
    releaseSlabs();
    super.close();
  }

  protected override nextChunk(): Promise<IteratorResult<Uint8Array>> | IteratorResult<Uint8Array> {
    this.pass(this.passed);
    const [value] = this.lend(this.passed, this.searched);
    this.passed += value?.length ?? 0;
    if (value) return { value };
    const { coming = this.chunks.next() } = this;
    this.coming = undefined;
    return coming;
  }

  private async addChunk(): Promise<boolean> {
    this.coming = this.chunks.next();
    if (this.mayStall && (await this.alarm.ringsBefore(this.coming))) return false;
    const chunk = await this.coming.catch(() => undefined);
    if (!chunk || chunk.done) return false;
    this.coming = undefined;
    this.add(chunk.value);
    return true;
  }

  private add(bytes: Uint8Array): void {
    if (bytes.length === 0 || this.keep(bytes)) return;
    for (let at = 0; at < bytes.length; ) {
      if (this.room?.length === 0) letGo(this.room);
      const room = this.room?.length ? this.room : takeSlab();
      const length = copyInto(room, 0, bytes.subarray(at, at + room.length));
      this.keep(room.subarray(0, length));
      this.room = room.subarray(length);
      at += length;
    }
  }

  /** False if the bytes are in no slab. */
  private keep(bytes: Uint8Array): boolean {
    if (!hold(bytes)) return false;
    const last = this.parts.at(-1);
    const follows = last?.buffer === bytes.buffer && last.byteOffset + last.length === bytes.byteOffset;
    const before = follows ? last.length : 0;
    if (follows) letGo(this.parts.pop() as Buffer);
    this.parts.push(Buffer.from(bytes.buffer, bytes.byteOffset - before, before + bytes.length));
    this.searched += bytes.length;
    return true;
  }
}
