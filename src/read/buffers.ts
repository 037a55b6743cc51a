// Batches travel between threads in buffers that are used again, since fresh memory costs a page fault every 4 kB.

/** A batch is cut once it has about this many bytes. */
export const BATCH_BYTES = 512 * 1024;

const POOLED_BYTES = 2 * BATCH_BYTES;
const MOST_POOLED = 32;
const free: ArrayBuffer[] = [];

/** Bytes in a buffer that nothing else shares, so that it can be transferred. They are not cleared. */
export function borrow(length: number): Uint8Array {
  const pooled = length <= POOLED_BYTES ? free.pop() : undefined;
  const size = length <= POOLED_BYTES ? POOLED_BYTES : length + BATCH_BYTES;
  return new Uint8Array(pooled ?? Buffer.allocUnsafeSlow(size).buffer, 0, length);
}

/** A borrowed copy. It goes into the buffer of `spare` if that has room. */
export function copyOf(bytes: Uint8Array, spare?: Uint8Array): Uint8Array {
  const { length } = bytes;
  const copy = spare && spare.buffer.byteLength >= length ? new Uint8Array(spare.buffer, 0, length) : borrow(length);
  copy.set(bytes);
  return copy;
}

/** Takes back what was borrowed, once nothing reads it any more. */
export function recycle({ buffer }: Uint8Array): void {
  if (buffer.byteLength === POOLED_BYTES && free.length < MOST_POOLED) free.push(buffer as ArrayBuffer);
}
