// Parquet's encoding of small numbers: runs of one value, and runs that are packed bit by bit.

/** Throws unless the bytes hold so many numbers of this width in bits. */
export function readRuns(bytes: Uint8Array, width: number, count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  let at = 0;
  const nextByte = (): number => {
    if (at >= bytes.length || !(width <= 32)) throw new Error('a page ends too soon');
    return bytes[at++];
  };
  for (let filled = 0; width && filled < count; ) {
    let header = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80) {
      byte = nextByte();
      header += (byte & 0x7f) * scale;
    }
    const length = Math.floor(header / 2);
    const end = Math.min(count, filled + (header % 2 ? 8 * length : length));
    if (header % 2) {
      const range = 2 ** width;
      for (let held = 0, scale = 1; filled < end; filled++, scale /= range) {
        for (; scale < range; scale *= 256) held += nextByte() * scale;
        const rest = Math.floor(held / range);
        numbers[filled] = held - rest * range;
        held = rest;
      }
    } else {
      let value = 0;
      for (let bits = 0; bits < width; bits += 8) value += nextByte() * 2 ** bits;
      numbers.fill(value, filled, end);
      filled = end;
    }
  }
  return numbers;
}
