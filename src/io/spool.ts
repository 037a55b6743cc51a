// Room on disk for what does not fit in memory. A spool has no name, so nothing is left of it however the run ends.

import fs from 'node:fs';
import os from 'node:os';
import { ioError } from '../base/errors.js';
import { writeAll } from './atomic.js';
import { borrow } from './buffers.js';
import type { Chunks } from './chunks.js';
import { readAt, Seekable } from './seekable.js';
import { temporaryIn } from './temporary.js';

const name = (): string => `a temporary file in ${os.tmpdir()} (set TMPDIR to use another folder)`;

/** Returns its descriptor, which any thread may read and only this one may close. */
export function openSpool(): number {
  return attempt(() => {
    const file = temporaryIn(os.tmpdir());
    const fd = fs.openSync(file, 'wx+', 0o600);
    fs.rmSync(file);
    return fd;
  });
}

export function appendTo(spool: number, bytes: Uint8Array): void {
  attempt(() => writeAll(spool, bytes));
}

/** In a borrowed buffer. */
export function readBack(spool: number, start: number, length: number): Uint8Array {
  const bytes = borrow(length);
  if (attempt(() => readAt(spool, bytes, start)) < length) throw new Error(`${name()} ends too soon`);
  return bytes;
}

/** Bytes that come once, for reading at any place. */
export async function spooled(chunks: Chunks): Promise<Seekable> {
  const spool = openSpool();
  try {
    for await (const chunk of chunks) appendTo(spool, chunk);
    return new Seekable(spool, name(), fs.fstatSync(spool).size);
  } catch (error) {
    fs.closeSync(spool);
    throw error;
  }
}

function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw ioError('write', name(), error);
  }
}
