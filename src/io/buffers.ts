// Batches travel between threads in buffers that are used again, since fresh memory costs a page fault every 4 kB.

/** A batch is cut once it has about this many bytes. */
export const BATCH_BYTES = 512 * 1024;

/** A smaller buffer is not worth keeping, and one chunk may give thousands. */
const SMALL_BYTES = 16 * 1024;
const USUAL_BYTES = 3 * BATCH_BYTES;
const MOST_USUAL = 32;
const usual: ArrayBufferLike[] = [];
/** Buffers for large features, smallest first. */
const large: ArrayBufferLike[] = [];
const MOST_LARGE = 8;
const SIZES = [4 * USUAL_BYTES, 32 * USUAL_BYTES];

/** Bytes in a buffer that nothing else shares, so that it can be transferred. They are not cleared. */
export function borrow(length: number): Uint8Array {
  if (length <= SMALL_BYTES) return new Uint8Array(length);
  if (length <= USUAL_BYTES)
    return new Uint8Array(usual.pop() ?? Buffer.allocUnsafeSlow(USUAL_BYTES).buffer, 0, length);
  const at = large.findIndex(({ byteLength }) => byteLength >= length);
  // One that is too small makes way for the new one.
  const [free] = large.splice(at, 1);
  if (at >= 0) return new Uint8Array(free, 0, length);
  // Room costs nothing until it is touched, and lets the pages serve a larger feature later.
  const bytes = Buffer.allocUnsafeSlow(SIZES.find((size) => size >= length) ?? Math.ceil(1.25 * length));
  // The one thread that gets all the large features is spared the faults.
  for (let page = 0; page < length; page += 4096) bytes[page] = 0;
  return new Uint8Array(bytes.buffer, 0, length);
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
  if (buffer.byteLength === USUAL_BYTES && usual.length < MOST_USUAL) usual.push(buffer);
  if (buffer.byteLength <= USUAL_BYTES || large.length === MOST_LARGE) return;
  large.push(buffer);
  large.sort((a, b) => a.byteLength - b.byteLength);
}

/** Lets go of the large buffers, at the end of a run. */
export function releaseLarge(): void {
  large.length = 0;
}
