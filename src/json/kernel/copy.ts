// Copies checked source text to the output. Each function returns the number of bytes that it wrote.
import { BACKSLASH, CLOSE_BRACKET, COMMA, OPEN_BRACKET, QUOTE, SPACE } from '../ascii';
import { SHUFFLES } from '../layout';
import { within } from './count';
import { betweenQuotes, escapers, matches } from './masks';

/** `memory.copy` is a call out of WebAssembly, which only pays off from about this length. */
const LONG = 1024;

export function copy(to: usize, from: usize, end: usize): i32 {
  const length = end - from;
  if (length >= <usize>LONG) memory.copy(to, from, length);
  else for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
  return <i32>length;
}

/** For each 8-bit mask, the indices of its set bits: the shuffle that packs those bytes to the left. */
function fillShuffles(): void {
  for (let mask = 0; mask < 256; mask++) {
    let entry = SHUFFLES + mask * 8;
    for (let rest = mask; rest; rest &= rest - 1) store<u8>(entry++, ctz(rest));
  }
}

/** Copies whole tokens, leaving out the whitespace between them. */
export function squeeze(to: usize, from: usize, end: usize): i32 {
  if (!load<u64>(SHUFFLES + 255 * 8)) fillShuffles();
  let out = to;
  let inString: u64 = 0;
  let inEscape: u64 = 0;
  for (let at = from; at < end; at += 16) {
    const block = v128.load(at);
    const escapes = inline.always(escapers(<u64>inline.always(matches(block, BACKSLASH)), inEscape));
    const quotes = <u64>inline.always(matches(block, QUOTE)) & ~((escapes << 1) | inEscape);
    const strings = inline.always(betweenQuotes(quotes)) ^ (0 - inString);
    const keep = (inline.always(visible(block)) | <i32>strings) & inline.always(within(at, end));
    out = inline.always(pack(out, block, keep));
    inString = (strings >> 15) & 1;
    inEscape = (escapes >> 15) & 1;
  }
  return <i32>(out - to);
}

/** Copies the text of `count` rows, `stride` bytes apart, as an array. */
export function copyPositions(to: usize, firstRow: usize, stride: i32, count: i32, spaced: bool): i32 {
  if (spaced && !load<u64>(SHUFFLES + 255 * 8)) fillShuffles();
  store<u8>(to, OPEN_BRACKET);
  let out = to + 1;
  for (let i = 0, row = firstRow; i < count; i++, row += stride) {
    for (let at = load<usize>(row, 24), closers = 0; !closers; at += 16) {
      const block = v128.load(at);
      closers = inline.always(matches(block, CLOSE_BRACKET));
      const wanted = (closers ^ (closers - 1)) & 0xffff;
      if (spaced) out = inline.always(pack(out, block, wanted & inline.always(visible(block))));
      else {
        v128.store(out, block);
        out += popcnt(wanted);
      }
    }
    store<u8>(out++, COMMA);
  }
  store<u8>(out - 1, CLOSE_BRACKET);
  return <i32>(out - to);
}

function visible(block: v128): i32 {
  return i8x16.bitmask(i8x16.gt_u(block, i8x16.splat(<i8>SPACE)));
}

/** Stores the bytes of a block that `keep` marks, and returns the address after them. */
function pack(to: usize, block: v128, keep: i32): usize {
  const low = keep & 255;
  const high = keep >> 8;
  v128.store(to, i8x16.swizzle(block, v128.load(SHUFFLES + low * 8)));
  const middle = to + popcnt(low);
  v128.store(middle, i8x16.swizzle(block, i8x16.add(v128.load(SHUFFLES + high * 8), i8x16.splat(8))));
  return middle + popcnt(high);
}
