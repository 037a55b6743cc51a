// Room on disk for what does not fit in memory. A spool has no name, so nothing is left of it however the run ends.

import fs from 'node:fs';
import { ioError } from '../base/errors.js';
import { writeAll } from './atomic.js';
import { borrow } from './buffers.js';
import type { Chunks } from './chunks.js';
import { readAt, Seekable } from './seekable.js';
import { temporaryIn } from './temporary.js';

/** Any thread may read it, and only the one that opened it may close it. */
export interface Spool {
  fd: number;
  folder: string;
  size: number;
}

const nameIn = (folder: string): string => `a temporary file in ${folder} (--temp-dir names another folder)`;

export function openSpool(folder: string): Spool {
  return attempt(folder, () => {
    const file = temporaryIn(folder);
    const fd = fs.openSync(file, 'wx+', 0o600);
    fs.rmSync(file);
    return { fd, folder, size: 0 };
  });
}

/** It does no harm to close one twice. */
export function closeSpool(spool: Spool | undefined): void {
  if (!spool || spool.fd < 0) return;
  fs.closeSync(spool.fd);
  spool.fd = -1;
}

export function appendTo(spool: Spool, bytes: Uint8Array): void {
  attempt(spool.folder, () => writeAll(spool.fd, bytes));
  spool.size += bytes.length;
}

/** In a borrowed buffer, unless one is given. */
export function readBack({ fd, folder }: Spool, start: number, length: number, into = borrow(length)): Uint8Array {
  const bytes = into.subarray(0, length);
  if (attempt(folder, () => readAt(fd, bytes, start)) < length) throw new Error(`${nameIn(folder)} ends too soon`);
  return bytes;
}

/** Bytes that come once, for reading at any place. */
export async function spooled(chunks: Chunks, folder: string): Promise<Seekable> {
  const spool = openSpool(folder);
  try {
    for await (const chunk of chunks) appendTo(spool, chunk);
    return new Seekable(spool.fd, nameIn(folder), spool.size);
  } catch (error) {
    closeSpool(spool);
    throw error;
  }
}

function attempt<T>(folder: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw ioError('write', nameIn(folder), error);
  }
}
