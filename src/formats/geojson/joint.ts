// What lies between two records, and how the second begins. Finding that again is a good guess at where a record starts.
import type { Mark } from '../pieces.js';

export interface Joint {
  separator: Uint8Array;
  /** The end of a record, the separator and the start of the next. */
  needle: Uint8Array;
  /** The mean size of the records before it. */
  recordBytes: number;
}

/** Where the framer stopped, so that others go on. */
export interface Handover {
  mark: Mark;
  joint: Joint;
  /** All that it had been given from the mark on. */
  unread: Uint8Array;
}

const LONGEST = 256;

/** Undefined unless any record after the same separator would leave the framer just as this one does. */
export function jointOf(
  between: Buffer,
  { mark, unread }: Omit<Handover, 'joint'>,
  recordBytes: number,
): Joint | undefined {
  const { index, item, indent } = mark.origin;
  const separator = between.toString('latin1', 0, LONGEST);
  const spaces = separator.replaceAll(index < 0 && item < 0 ? '\x1e' : ',', '');
  const start = /^\{\s*"[^"]*"\s*:\s*(?:"Feature"|(?=.{9}))/s.exec(
    Buffer.from(unread.subarray(0, LONGEST)).toString('latin1'),
  );
  const hasComma = index < 0 && item < 0 ? true : separator.length === spaces.length + 1;
  const ownIndent = /[\r\n]([ \t]*)$/.exec(spaces)?.[1].length ?? indent;
  if (!start || between.length > LONGEST || !hasComma || /[^ \t\r\n]/.test(spaces) || ownIndent !== indent)
    return undefined;
  return {
    separator: Uint8Array.from(between),
    needle: Buffer.from(`}${separator}${start[0]}`, 'latin1'),
    recordBytes,
  };
}

/** How far into the needle the record starts. */
export function leadOf({ separator }: Joint): number {
  return 1 + separator.length;
}
