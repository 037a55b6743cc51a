// Opens an input as chunks of bytes.

import fs from 'node:fs';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { ioError, UsageError } from '../base/errors.js';
import type { Chunks } from './chunks.js';
import { checkInherited, descriptorOf } from './paths.js';
import { Seekable } from './seekable.js';
import { letGo, takeSlab } from './slabs.js';

/** A path, `-` for standard input, or a stream. */
export type Input = string | AsyncIterable<Uint8Array | string>;

export interface Source {
  chunks: Chunks;
  /** Whether asking for a chunk may mean waiting for another program. */
  mayStall: boolean;
  /** The file, if `chunks` are its bytes and it can also be read at any place. */
  disk?: Seekable;
  /** Lets go of the input, and ends a wait for it. */
  close(): void;
}

export const STDIN = '-';

export function nameOf(input: Input): string | null {
  return typeof input !== 'string' ? null : input === STDIN ? '<stdin>' : input;
}

/** `size` is that of a file when the run began, which it must still reach. `onBytes` is told of each chunk. */
export async function openSource(input: Input, size?: number, onBytes?: (length: number) => void): Promise<Source> {
  const file = typeof input === 'string' ? openFile(input, size, onBytes) : undefined;
  if (file)
    return {
      chunks: file.chunks(),
      mayStall: false,
      disk: file.position === null ? undefined : file,
      close: () => file.close(),
    };
  const source = await openStream(input);
  return onBytes ? { ...source, chunks: counted(source.chunks, onBytes) } : source;
}

/** Undefined for a pipe or a device. */
export function openFile(name: string, size?: number, onBytes?: (length: number) => void): Seekable | undefined {
  try {
    const stats = name === STDIN ? fs.fstatSync(0) : fs.statSync(name);
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    return new Seekable(
      name === STDIN ? 0 : fs.openSync(name, 'r'),
      nameOf(name) as string,
      size ?? stats.size,
      onBytes,
    );
  } catch (error) {
    throw ioError('read', name, error);
  }
}

async function* counted(chunks: Chunks, onBytes: (length: number) => void): Chunks {
  for await (const chunk of chunks) {
    onBytes(chunk.length);
    yield chunk;
  }
}

async function openStream(input: Input): Promise<Source> {
  if (typeof input !== 'string') return streamSource('getReader' in input ? Readable.fromWeb(input as never) : input);
  try {
    const stats = input === STDIN ? fs.fstatSync(0) : fs.statSync(input);
    const isPipe = stats.isFIFO() || stats.isSocket();
    const fd = input === STDIN ? 0 : descriptorOf(input);
    if (fd !== undefined) checkInherited(fd, input, 'read');
    if (isPipe && fd !== undefined && (fd === 0 || stats.isSocket())) return await pipeSource(fd);
    if (input === STDIN) return streamSource(process.stdin);
    return isPipe ? await pipeSource(await promisify(fs.open)(input, 'r')) : streamSource(fs.createReadStream(input));
  } catch (error) {
    throw ioError('read', input, error);
  }
}

/** A pipe holds this much, so no read gives more. */
const PIPE_BYTES = 65536;
const GATHER_MS = 5;

/** Reads a pipe straight into large buffers, which takes half the time of a stream's 64 kB chunks. */
async function pipeSource(fd: number): Promise<Source> {
  const { Socket } = await import('node:net');
  const newSlab = () => ({ bytes: takeSlab(), filled: 0, taken: 0 });
  /** The socket fills the last, and the reader takes from the first. */
  const slabs = [newSlab()];
  let onWake = (): void => {};
  let timer: NodeJS.Timeout | undefined;
  const wake = (): void => {
    clearTimeout(timer);
    timer = undefined;
    onWake();
  };
  const callback = (length: number): boolean => {
    const slab = slabs[slabs.length - 1];
    slab.filled += length;
    if (slab.bytes.length - slab.filled < PIPE_BYTES) slabs.push(newSlab());
    // After a read that emptied a full pipe more is likely to follow, and the reader need not wake for each.
    if (length < PIPE_BYTES || slabs.length > 1) wake();
    else timer ??= setTimeout(() => wake(), GATHER_MS);
    return slabs.length < 3;
  };
  // A read that fills its buffer is followed by another at once, without a turn of the event loop.
  const buffer = (): Uint8Array => {
    const { bytes, filled } = slabs[slabs.length - 1];
    return bytes.subarray(filled, filled + PIPE_BYTES);
  };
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
        letGo(slab.bytes);
        socket.resume();
      } else if (socket.errored) throw ioError('read', 'a pipe', socket.errored);
      else if (socket.readableEnded || socket.destroyed) return;
      else await new Promise<void>((resolve) => (onWake = resolve));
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
