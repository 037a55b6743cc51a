// The states of the framer.
import { BYTE_ORDER_MARK, NEWLINE, OPEN_BRACE, OPEN_BRACKET, RECORD_SEPARATOR, RETURN } from '../../json/ascii.js';

export enum Phase {
  /** Outside any record. */
  Between,
  Object,
  /** After an object's `"features":`. */
  Key,
  /** After an object that is in no list. What follows on its line shows whether it was all of its record. */
  Closed,
  /** In a record that is known to be bad, which runs up to the next line that starts one. */
  Broken,
  /** In an item of a list that is no object. */
  Other,
  Footer,
}

/** What may come next in a list. */
export enum Due {
  First,
  Comma,
  Item,
}

/** After an object, these bytes start a new line or a new record. The last is the first of a byte-order mark. */
export const STARTS_ANEW = [NEWLINE, RETURN, OPEN_BRACE, OPEN_BRACKET, RECORD_SEPARATOR, BYTE_ORDER_MARK & 0xff];
