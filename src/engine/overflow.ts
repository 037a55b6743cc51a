// A small record may give a huge output, as when each of its points gets a copy of a long property. What does not fit
// in memory waits in a file. That has no name, so nothing is left of it however the run ends.
import fs from 'node:fs';
import os from 'node:os';
import { ioError } from '../base/errors.js';
import type { Cut, Encoded } from '../formats/geojson/document.js';
import { writeAll } from '../io/atomic.js';
import { borrow } from '../io/buffers.js';
import { temporaryIn } from '../io/temporary.js';

/** Only the thread that opened it may close it. */
export interface Overflow {
  fd: number;
  end: number;
  blocks: { start: number; length: number; cuts: Cut[] | undefined }[];
}

export function openOverflow(): Overflow {
  return attempt(() => {
    const file = temporaryIn(os.tmpdir());
    const fd = fs.openSync(file, 'wx+', 0o600);
    fs.rmSync(file);
    return { fd, end: 0, blocks: [] };
  });
}

export function addBlock(overflow: Overflow, { bytes, cuts }: Encoded): void {
  attempt(() => writeAll(overflow.fd, bytes));
  overflow.blocks.push({ start: overflow.end, length: bytes.length, cuts });
  overflow.end += bytes.length;
}

export function* blocksOf({ fd, blocks }: Overflow): Iterable<Encoded> {
  for (const { start, length, cuts } of blocks) {
    const bytes = borrow(length);
    for (let at = 0; at < length; )
      at += attempt(() => fs.readSync(fd, bytes, at, length - at, start + at)) || failShort();
    yield { bytes, cuts };
  }
}

function failShort(): never {
  throw new Error('a temporary file ends too soon');
}

function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw ioError('write', `a temporary file in ${os.tmpdir()} (set TMPDIR to use another folder)`, error);
  }
}
