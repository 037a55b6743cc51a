import { NEWLINE, RETURN, SPACE, TAB } from './ascii.js';

/** JSON's four kinds of whitespace. */
export function isSpace(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || byte === NEWLINE || byte === RETURN || byte === TAB);
}

/** Whether a byte of UTF-8 is not the first of its character. */
export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

export function isLineEnd(byte: number): boolean {
  return byte === NEWLINE || byte === RETURN;
}
