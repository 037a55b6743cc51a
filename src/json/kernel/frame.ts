// Finds where an object ends, 64 bytes at a time, by counting the braces outside strings. It checks no grammar.
import {
  BACKSLASH,
  BYTE_ORDER_MARK,
  CLOSE_BRACE,
  COLON,
  LOWER_U,
  NEWLINE,
  OPEN_BRACE,
  QUOTE,
  RECORD_SEPARATOR,
  RETURN,
  SPACE,
  TAB,
  ZERO,
} from '../ascii';
import {
  BRACE_DEPTH,
  CLOSED,
  FEATURES_KEY,
  IN_ESCAPE,
  IN_STRING,
  INDENT,
  OUT_OF_INPUT,
  RECORD_START,
  STOPPED_AT,
} from '../layout';
import { betweenQuotes, escapers, matches } from './masks';
import { byteAt, getState, setState } from './state';

/**
 * Walks on from the state that the last call left, and stops just after the first of: the object's closing brace;
 * the colon of its own `features` member, if asked; a byte that looks like the start of another record.
 */
export function walk(from: usize, end: usize, findFeatures: bool): i32 {
  let depth = getState(BRACE_DEPTH);
  let inString = <u64>getState(IN_STRING);
  let inEscape = <u64>getState(IN_ESCAPE);
  for (let block = from; block < end; block += 64) {
    const last = <u64>min<usize>(end - block, 64) - 1;
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const d = v128.load(block, 48);
    const escapes = inline.always(escapers(inline.always(find(a, b, c, d, BACKSLASH)), inEscape));
    const quotes = inline.always(find(a, b, c, d, QUOTE)) & ~((escapes << 1) | inEscape);
    const strings = inline.always(betweenQuotes(quotes)) ^ (0 - inString);
    // Openers count inside strings too, since a broken line may have left a string open.
    let marks = inline.always(find(a, b, c, d, OPEN_BRACE)) | inline.always(find(a, b, c, d, RECORD_SEPARATOR));
    marks |= inline.always(find(a, b, c, d, CLOSE_BRACE)) & ~strings;
    if (findFeatures) marks |= inline.always(find(a, b, c, d, COLON)) & ~strings;
    for (marks &= ((<u64>2) << last) - 1; marks; marks &= marks - 1) {
      const bit = ctz(marks);
      const at = block + <usize>bit;
      const byte = byteAt(at);
      const quoted = (strings >> bit) & 1;
      let reason = OUT_OF_INPUT;
      if (byte === CLOSE_BRACE) {
        if (--depth === 0) reason = CLOSED;
      } else if (byte === COLON) {
        if (depth === 1 && followsFeatures(at)) reason = FEATURES_KEY;
      } else if (byte === OPEN_BRACE) {
        depth += 1 - <i32>quoted;
        if (startsLine(at)) reason = RECORD_START;
      } else reason = RECORD_START;
      if (reason !== OUT_OF_INPUT) return stop(reason, at + 1, depth, quoted, 0);
    }
    inString = (strings >> last) & 1;
    inEscape = (escapes >> last) & 1;
  }
  return stop(OUT_OF_INPUT, end, depth, inString, inEscape);
}

function find(a: v128, b: v128, c: v128, d: v128, byte: i32): u64 {
  const low = <u32>(inline.always(matches(a, byte)) | (inline.always(matches(b, byte)) << 16));
  const high = <u32>(inline.always(matches(c, byte)) | (inline.always(matches(d, byte)) << 16));
  return <u64>low | ((<u64>high) << 32);
}

function stop(reason: i32, at: usize, depth: i32, inString: u64, inEscape: u64): i32 {
  setState(STOPPED_AT, <i32>at);
  setState(BRACE_DEPTH, depth);
  setState(IN_STRING, <i32>inString);
  setState(IN_ESCAPE, <i32>inEscape);
  return reason;
}

/** Whether a byte is the first of its line, but for a byte-order mark or just the indent that records have. */
function startsLine(at: usize): bool {
  let before = at - 1;
  while (byteAt(before) === SPACE || byteAt(before) === TAB) before--;
  const indent = <i32>(at - 1 - before);
  if (indent !== 0 && indent !== getState(INDENT)) return false;
  return (
    byteAt(before) === NEWLINE ||
    byteAt(before) === RETURN ||
    load<i32>(before - 3) === ((BYTE_ORDER_MARK << 8) | NEWLINE)
  );
}

const FEATURES = memory.data<u8>([102, 101, 97, 116, 117, 114, 101, 115]);

/** Reads the key before a colon backwards. Any of its letters may be spelled as a \u escape. */
function followsFeatures(colon: usize): bool {
  let at = colon - 1;
  while (byteAt(at) <= SPACE) at--;
  if (byteAt(at--) !== QUOTE) return false;
  for (let i = 7; i >= 0; i--) {
    const letter = byteAt(FEATURES + i);
    const hex = (ZERO * 0x01010101) | ((letter >> 4) << 16) | ((letter & 15) << 24);
    if (byteAt(at) === letter) at--;
    else if (load<i32>(at - 3) === hex && byteAt(at - 4) === LOWER_U && byteAt(at - 5) === BACKSLASH) at -= 6;
    else return false;
  }
  return byteAt(at) === QUOTE && byteAt(at - 1) !== BACKSLASH;
}
