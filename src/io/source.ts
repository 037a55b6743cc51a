// Opens an input as chunks of bytes.

import fs from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ioError, UsageError } from '../base/errors.js';
import { BATCH_BYTES, borrow, recycle } from './buffers.js';
import type { Chunks } from './chunks.js';
import { descriptorOf } from './paths.js';

/** A path, `-` for standard input, or a stream. */
export type Input = string | AsyncIterable<Uint8Array | string>;

export interface Source {
  chunks: Chunks;
  /** Whether asking for a chunk may mean waiting for another program. */
  mayStall: boolean;
  /** Lets go of the input, and ends a wait for it. */
  close(): void;
}

export const STDIN = '-';

export function nameOf(input: Input): string | null {
  return typeof input !== 'string' ? null : input === STDIN ? '<stdin>' : input;
}

/** `size` is that of a file when the run began, which it must still reach. */
export async function openSource(input: Input, offset = 0, size?: number): Promise<Source> {
  if (typeof input !== 'string') return streamSource('getReader' in input ? Readable.fromWeb(input as never) : input);
  try {
    const stats = input === STDIN ? fs.fstatSync(0) : fs.statSync(input);
    if (stats.isFile() || stats.isDirectory()) {
      const fd = input === STDIN ? 0 : fs.openSync(input, 'r');
      return fileSource(input, fd, input === STDIN ? null : offset, size ?? stats.size);
    }
    const isPipe = stats.isFIFO() || stats.isSocket();
    const fd = input === STDIN ? 0 : descriptorOf(input);
    if (isPipe && fd !== undefined && (fd === 0 || stats.isSocket())) return await pipeSource(fd);
    if (input === STDIN) return streamSource(process.stdin);
    return isPipe ? await pipeSource(await promisify(fs.open)(input, 'r')) : streamSource(fs.createReadStream(input));
  } catch (error) {
    throw ioError('read', input, error);
  }
}

/** Reads from `offset`, or from wherever the descriptor stands if that is null. */
function fileSource(name: string, fd: number, offset: number | null, size: number): Source {
  let isOpen = true;
  const opened = fs.fstatSync(fd).mtimeMs;
  async function* read(): Chunks {
    const buffer = borrow(BATCH_BYTES);
    let position = offset;
    try {
      while (isOpen) {
        const length = fs.readSync(fd, buffer, 0, buffer.length, position);
        if (length === 0 && hasShrunk(fd, position, size, opened)) throw shrunk(name);
        if (length === 0) return;
        if (position !== null) position += length;
        yield buffer.subarray(0, length);
        // Reading on this thread spares a trip through the thread pool, but signals and workers need their turn.
        await nextTurn();
      }
    } catch (error) {
      throw ioError('read', name, error);
    } finally {
      recycle(buffer);
    }
  }
  const close = (): void => {
    if (isOpen && fd !== 0) fs.closeSync(fd);
    isOpen = false;
  };
  return { chunks: read(), mayStall: false, close };
}

/** The files of /sys end before their stated size, but they do not change meanwhile. */
function hasShrunk(fd: number, end: number | null, size: number, opened: number): boolean {
  const now = fs.fstatSync(fd);
  return now.size < size || (end !== null && end < size && now.mtimeMs !== opened);
}

function shrunk(name: string): Error {
  const error = new UsageError(
    `cannot read ${nameOf(name)}: it is shorter than when the run began`,
    'Wait until nothing writes to it, and run again.',
  );
  return Object.assign(error, { name: 'IOError' });
}

/** A pipe holds this much, so no read gives more. */
const PIPE_BYTES = 65536;

/** Reads a pipe straight into large buffers, which takes half the time of a stream's 64 kB chunks. */
async function pipeSource(fd: number): Promise<Source> {
  const { Socket } = await import('node:net');
  const newSlab = () => ({ bytes: borrow(BATCH_BYTES), filled: 0, taken: 0 });
  /** The socket fills the last, and the reader takes from the first. */
  const slabs = [newSlab()];
  let wake = (): void => {};
  const callback = (length: number): boolean => {
    const slab = slabs[slabs.length - 1];
    slab.filled += length;
    if (slab.bytes.length - slab.filled < PIPE_BYTES) slabs.push(newSlab());
    wake();
    return slabs.length < 3;
  };
  const buffer = (): Uint8Array => slabs[slabs.length - 1].bytes.subarray(slabs[slabs.length - 1].filled);
  const socket = new Socket({ fd, readable: true, writable: false, onread: { buffer, callback } } as never);
  for (const event of ['end', 'error', 'close']) socket.on(event, () => wake());

  async function* read(): Chunks {
    for (;;) {
      const slab = slabs[0];
      if (slab.taken < slab.filled) {
        const chunk = slab.bytes.subarray(slab.taken, slab.filled);
        slab.taken = slab.filled;
        yield chunk;
      } else if (slabs.length > 1) {
        slabs.shift();
        recycle(slab.bytes);
        socket.resume();
      } else if (socket.errored) throw ioError('read', 'a pipe', socket.errored);
      else if (socket.readableEnded || socket.destroyed) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }
  socket.resume();
  return { chunks: read(), mayStall: true, close: () => socket.destroy() };
}

function streamSource(stream: AsyncIterable<unknown>): Source {
  async function* read(): Chunks {
    let held = '';
    for await (const chunk of stream) {
      if (chunk instanceof Uint8Array) yield chunk;
      else if (typeof chunk === 'string') {
        // The two halves of a character may come in different strings.
        const text = held + chunk;
        held = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
        yield Buffer.from(held ? text.slice(0, -1) : text);
      } else throw new UsageError('the input must be a stream of bytes or text, not of objects');
    }
  }
  return { chunks: read(), mayStall: true, close: () => (stream as Partial<Readable>).destroy?.() };
}
