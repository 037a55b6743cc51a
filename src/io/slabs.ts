// Memory that all threads can read, so that what a pipe gives need not be copied for them. A slab is used again once
// all who held a part of it have let go.
import { BATCH_BYTES } from './buffers.js';

const spare: ArrayBufferLike[] = [];
const holders = new WeakMap<ArrayBufferLike, number>();

/** The caller holds it. */
export function takeSlab(): Buffer {
  const slab = spare.pop() ?? new SharedArrayBuffer(BATCH_BYTES);
  holders.set(slab, 1);
  return Buffer.from(slab);
}

/** Keeps bytes as they are until `letGo`. False if they are in no slab. */
export function hold({ buffer }: Uint8Array): boolean {
  const count = holders.get(buffer);
  if (count) holders.set(buffer, count + 1);
  return Boolean(count);
}

export function letGo({ buffer }: Uint8Array): void {
  const count = (holders.get(buffer) as number) - 1;
  holders.set(buffer, count);
  if (count === 0) spare.push(buffer);
}

/** Keeps no more than a run of small features needs. */
export function releaseSlabs(): void {
  spare.splice(32);
}

/** Returns where the copy ends. `set` would copy shared memory a word at a time. */
export function copyInto(target: Buffer, at: number, bytes: Uint8Array): number {
  if (bytes.length) target.fill(bytes, at, at + bytes.length);
  return at + bytes.length;
}
