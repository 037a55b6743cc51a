import { BACKSLASH, LOWER_A, LOWER_CASE, LOWER_U, QUOTE, SPACE, ZERO } from '../ascii';
import { BAD_CONTROL, BAD_ESCAPE, BAD_UTF8 } from '../layout';
import { byteAt, fail } from './state';

/** Counts up for ever, so that a caller can tell whether a string had any. */
export let escapesRead = 0;

/** Checks the string that opens at `quote`, with its escapes and its UTF-8. */
export function scanString(quote: usize): usize {
  let at = quote + 1;
  while (at) {
    const block = v128.load(at);
    const delimiters = v128.or(i8x16.eq(block, i8x16.splat(<i8>QUOTE)), i8x16.eq(block, i8x16.splat(<i8>BACKSLASH)));
    // As signed numbers, control bytes and all bytes outside ASCII are below a space.
    const special = i8x16.bitmask(v128.or(delimiters, i8x16.lt_s(block, i8x16.splat(<i8>SPACE))));
    if (!special) {
      at += 16;
      continue;
    }
    at += ctz(special);
    const byte = byteAt(at);
    if (byte === QUOTE) return at + 1;
    at = scanSpecial(at, byte);
  }
  return 0;
}

function scanSpecial(at: usize, byte: i32): usize {
  if (byte === BACKSLASH) return scanEscape(at);
  return byte < SPACE ? fail(BAD_CONTROL, at) : scanWide(at);
}

// " \ / b f n r t
const SHORT_ESCAPES = memory.data<u8>([34, 92, 47, 98, 102, 110, 114, 116]);

function scanEscape(at: usize): usize {
  escapesRead++;
  const letter = byteAt(at + 1);
  if (letter !== LOWER_U) {
    for (let i = 0; i < 8; i++) if (letter === byteAt(SHORT_ESCAPES + i)) return at + 2;
    return fail(BAD_ESCAPE, at + 1);
  }
  for (let digit = at + 2; digit < at + 6; digit++) {
    const byte = byteAt(digit);
    if (<u32>(byte - ZERO) > 9 && <u32>((byte | LOWER_CASE) - LOWER_A) > 5) return fail(BAD_ESCAPE, digit);
  }
  return at + 6;
}

/** A run of multi-byte characters, by RFC 3629 §4: no overlong forms, no surrogates, nothing past U+10FFFF. */
function scanWide(from: usize): usize {
  let at = from;
  for (let lead = byteAt(at); lead >= 0x80; lead = byteAt(at)) {
    const second = byteAt(at + 1);
    const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    if (lead < 0xc2 || lead > 0xf4 || second < lowest || second > highest) return fail(BAD_UTF8, at);
    const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (let i = 2; i < length; i++) if ((byteAt(at + i) & 0xc0) !== 0x80) return fail(BAD_UTF8, at);
    at += length;
  }
  return at;
}
