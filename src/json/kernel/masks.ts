// Bit masks over a block of up to 64 bytes: bit i stands for byte i.

export function matches(block: v128, byte: i32): i32 {
  return i8x16.bitmask(i8x16.eq(block, i8x16.splat(<i8>byte)));
}

/** The backslashes that escape the next byte. `carry` is 1 if the block's first byte is itself escaped. */
export function escapers(backslashes: u64, carry: u64): u64 {
  let found: u64 = 0;
  let rest = backslashes & ~carry;
  while (rest) {
    const lowest = rest & (0 - rest);
    found |= lowest;
    rest &= ~(lowest | (lowest << 1));
  }
  return found;
}

/** The bytes from each odd quote up to the next even one. */
export function betweenQuotes(quotes: u64): u64 {
  let mask = quotes ^ (quotes << 1);
  mask ^= mask << 2;
  mask ^= mask << 4;
  mask ^= mask << 8;
  mask ^= mask << 16;
  return mask ^ (mask << 32);
}
