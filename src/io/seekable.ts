// A regular file that is open for reading at any place.
import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ioError, UsageError } from '../base/errors.js';
import { BATCH_BYTES, borrow, recycle } from './buffers.js';
import type { Chunks } from './chunks.js';

const SEARCH_BYTES = 2 ** 18;
let searched: Buffer | undefined;

export class Seekable {
  /** Where `chunks` reads next. Null leaves that to the descriptor, which the shell may have moved. */
  position: number | null;
  private readonly opened: number;
  private isOpen = true;

  /** `size` is the file's when the run began, which it must still reach. */
  constructor(
    readonly fd: number,
    private readonly name: string,
    readonly size: number,
    private readonly onBytes?: (length: number) => void,
  ) {
    this.opened = fs.fstatSync(fd).mtimeMs;
    this.position = fd === 0 ? null : 0;
  }

  /** Fewer bytes than were asked for only at the end of the file. */
  read(start: number, end: number, into: Buffer = Buffer.allocUnsafe(end - start)): Buffer {
    return into.subarray(
      0,
      this.attempt(() => readAt(this.fd, into.subarray(0, end - start), start)),
    );
  }

  /** The offset of the first match that starts in a range, or -1. Backwards, if `to` is the lesser, it is the last. */
  find(needle: Uint8Array, from: number, to: number): number {
    const isBack = to < from;
    for (let at = from, step = 4096; at !== to && (isBack || at < this.size); step = Math.min(4 * step, SEARCH_BYTES)) {
      const next = isBack ? Math.max(at - step, to) : Math.min(at + step, to);
      const start = Math.min(at, next);
      searched ??= Buffer.allocUnsafeSlow(2 * SEARCH_BYTES);
      const bytes = this.read(start, Math.max(at, next) + needle.length - 1, searched);
      const found = isBack ? bytes.lastIndexOf(needle) : bytes.indexOf(needle);
      if (found >= 0) return start + found;
      at = next;
    }
    return -1;
  }

  async *chunks(): Chunks {
    const buffer = borrow(BATCH_BYTES);
    try {
      while (this.isOpen) {
        const length = this.attempt(() => fs.readSync(this.fd, buffer, 0, buffer.length, this.position));
        if (length === 0) return this.checkEnd();
        if (this.position !== null) this.position += length;
        this.onBytes?.(length);
        yield buffer.subarray(0, length);
        // Reading on this thread spares a trip through the thread pool, but signals and workers need their turn.
        await nextTurn();
      }
    } finally {
      recycle(buffer);
    }
  }

  /** Has `chunks` go on from another place, since what lies between has been read in some other way. */
  skipTo(position: number): void {
    this.onBytes?.(position - (this.position ?? 0));
    this.position = position;
  }

  close(): void {
    if (this.isOpen && this.fd !== 0) fs.closeSync(this.fd);
    this.isOpen = false;
  }

  /** The files of /sys end before their stated size, but they do not change meanwhile. */
  private checkEnd(): void {
    const { size, mtimeMs } = fs.fstatSync(this.fd);
    if (size >= this.size && !((this.position ?? Infinity) < this.size && mtimeMs !== this.opened)) return;
    const error = new UsageError(
      `cannot read ${this.name}: it is shorter than when the run began`,
      'Wait until nothing writes to it, and run again.',
    );
    throw Object.assign(error, { name: 'IOError' });
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw ioError('read', this.name, error);
    }
  }
}

/** Fills a buffer from a file, as far as that reaches. Returns how many bytes there were. */
export function readAt(fd: number, into: Uint8Array, position: number): number {
  let filled = 0;
  for (let length = -1; length && filled < into.length; filled += length)
    length = fs.readSync(fd, into, filled, into.length - filled, position + filled);
  return filled;
}
