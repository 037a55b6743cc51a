import { NEWLINE } from '../ascii';
import { STOPPED_AT } from '../layout';
import { matches } from './masks';
import { setState } from './state';

/** Counts newlines, and leaves the start of the last line in STOPPED_AT. */
export function countLines(from: usize, end: usize): i32 {
  let count = 0;
  let lineStart = from;
  for (let at = from; at < end; at += 16) {
    const newlines = inline.always(matches(v128.load(at), NEWLINE)) & inline.always(within(at, end));
    count += popcnt(newlines);
    lineStart = select<usize>(at + 32 - clz(newlines), lineStart, newlines !== 0);
  }
  setState(STOPPED_AT, <i32>lineStart);
  return count;
}

/** Counts code points: every byte but UTF-8's continuation bytes, which as signed numbers are below -64. */
export function countCharacters(from: usize, end: usize): i32 {
  let count = 0;
  for (let at = from; at < end; at += 16) {
    count += popcnt(i8x16.bitmask(i8x16.ge_s(v128.load(at), i8x16.splat(-64))) & inline.always(within(at, end)));
  }
  return count;
}

/** The mask of a 16-byte block's bytes that lie before `end`. */
export function within(at: usize, end: usize): i32 {
  return (1 << (<i32>min<usize>(end - at, 16))) - 1;
}
