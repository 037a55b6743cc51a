// Checks one record against the whole JSON grammar, and notes where its values lie.
// Objects get a node for each member. Arrays are only checked, until `listItems` is asked for their items.
// Under `coordinates`, well-formed positions become rows, and a whole list of them is one node.
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  MINUS,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  RETURN,
  SPACE,
  TAB,
  ZERO,
} from '../ascii';
import {
  ARRAY,
  CHILD,
  COORDINATES_KEY,
  COUNT,
  END,
  EXPECTED_ARRAY_END,
  EXPECTED_COLON,
  EXPECTED_END,
  EXPECTED_KEY,
  EXPECTED_OBJECT_END,
  EXPECTED_VALUE,
  FALSE,
  FIRST_ROW,
  FROM_TEXT,
  GEOMETRIES_KEY,
  HAS_ALTITUDE,
  HAS_EXTRAS,
  KEY,
  KEY_START,
  KIND,
  MAX_DEPTH,
  MAY_REPEAT_KEYS,
  NEXT,
  NODE_SIZE,
  NODES_FULL,
  NODES_USED,
  NULL,
  NUMBER,
  OBJECT,
  POSITION,
  POSITIONS,
  ROW_SIZE,
  ROWS_FULL,
  ROWS_USED,
  SPACED,
  START,
  STRING,
  TOO_DEEP,
  TRAITS,
  TRUE,
  TYPE_KEY,
} from '../layout';
import { nameId } from './names';
import { lastNumber, readNumber } from './numbers';
import { byteAt, fail, getState, setState } from './state';
import { escapesRead, scanString } from './strings';

// How much of a value goes on the tape.
const CHECK_ONLY = 0;
const MEMBERS = 1;
const ITEMS = 2;
const COORDINATES = 3;

// The words of JSON, read as little-endian numbers.
const NULL_WORD = 0x6c6c756e;
const TRUE_WORD = 0x65757274;
const FALS_WORD = 0x736c6166;
const ALSE_WORD = 0x65736c61;

export let nodes: usize = 0;
let nodeLimit = 0;
let nodesUsed = 0;
export let rows: usize = 0;
let rowLimit = 0;
let rowsUsed = 0;
let traits = 0;
/** How many numbers the last position had. */
let numbersRead = 0;

export function setRegions(nodeAddress: usize, nodeBytes: usize, rowAddress: usize, rowBytes: usize): void {
  nodes = nodeAddress;
  nodeLimit = <i32>(nodeBytes / 4) - NODE_SIZE;
  rows = rowAddress;
  rowLimit = <i32>(rowBytes / 8) - ROW_SIZE;
}

/** Scans a record onto an empty tape, and returns its node or 0. Unless `isAll`, more may follow it. */
export function scan(start: usize, end: usize, isAll: bool): i32 {
  // No token may hold a zero byte, so one at the end spares every loop a bounds check.
  const borrowed = load<u8>(end);
  store<u8>(end, 0);
  nodesUsed = 2 * NODE_SIZE;
  rowsUsed = traits = 0;
  set(NODE_SIZE, CHILD, 0);
  let at = scanValue(skipSpace(start), NODE_SIZE, MEMBERS, 0);
  if (at && isAll && skipSpace(at) !== end) at = fail(EXPECTED_END, skipSpace(at));
  store<u8>(end, borrowed);
  setState(TRAITS, traits);
  setState(NODES_USED, nodesUsed);
  setState(ROWS_USED, rowsUsed);
  return at ? NODE_SIZE : 0;
}

/** Checks the value at `start` without touching the tape. Returns the address after it, or 0. */
export function skipValue(start: usize, end: usize): usize {
  const borrowed = load<u8>(end);
  store<u8>(end, 0);
  const at = scanValue(start, 0, CHECK_ONLY, 0);
  store<u8>(end, borrowed);
  return at;
}

/** Adds nodes for the items of an array that is already on the tape. False if they do not fit. */
export function listItems(node: i32): bool {
  nodesUsed = getState(NODES_USED);
  if (!scanArray(<usize>load<i32>(nodes + <usize>(node + START) * 4), node, ITEMS, 0)) return false;
  setState(NODES_USED, nodesUsed);
  return true;
}

function set(node: i32, field: i32, value: i32): void {
  store<i32>(nodes + <usize>(node + field) * 4, value);
}

function skipSpace(at: usize): usize {
  return byteAt(at) > SPACE ? at : skipSpaceRun(at);
}

function skipSpaceRun(from: usize): usize {
  let at = from;
  for (let byte = byteAt(at); byte === SPACE || byte === NEWLINE || byte === RETURN || byte === TAB; )
    byte = byteAt(++at);
  traits |= <i32>(at !== from) * SPACED;
  return at;
}

function startsNumber(byte: i32): bool {
  return byte === MINUS || <u32>(byte - ZERO) <= 9;
}

/** Values that are only checked write to node 0, which nothing reads. */
function scanValue(start: usize, node: i32, mode: i32, depth: i32): usize {
  const byte = byteAt(start);
  let kind = STRING;
  let end: usize = 0;
  if (byte === QUOTE) end = inline.always(scanString(start));
  else if (byte === OPEN_BRACE) {
    kind = OBJECT;
    end = scanObject(start, node, mode, depth + 1);
  } else if (byte === OPEN_BRACKET) {
    if (mode === COORDINATES && depth + 2 <= MAX_DEPTH) {
      kind = startsNumber(byteAt(inline.always(skipSpace(start + 1)))) ? POSITION : POSITIONS;
      end = scanRows(start, node, kind);
      if (rowsUsed > rowLimit) return fail(ROWS_FULL, start);
    }
    if (!end) {
      kind = ARRAY;
      end = scanArray(start, node, mode, depth + 1);
    }
  } else if (startsNumber(byte)) {
    kind = NUMBER;
    end = inline.always(readNumber(start, false));
  } else {
    const word = load<i32>(start);
    kind = word === NULL_WORD ? NULL : word === TRUE_WORD ? TRUE : FALSE;
    if (kind === FALSE && (word !== FALS_WORD || load<i32>(start + 1) !== ALSE_WORD))
      return fail(EXPECTED_VALUE, start);
    end = start + (kind === FALSE ? 5 : 4);
  }
  inline.always(set(node, KIND, kind));
  inline.always(set(node, START, <i32>start));
  inline.always(set(node, END, <i32>end));
  return end;
}

/** Makes a node, and links it to its parent or to the sibling before it. */
function addChild(parent: i32, previous: i32): i32 {
  const node = nodesUsed;
  nodesUsed += NODE_SIZE;
  inline.always(set(node, NEXT, 0));
  inline.always(set(node, CHILD, 0));
  inline.always(set(previous ? previous + NEXT : parent + CHILD, 0, node));
  return node;
}

function scanObject(start: usize, node: i32, mode: i32, depth: i32): usize {
  if (depth > MAX_DEPTH) return fail(TOO_DEEP, start);
  let at = inline.always(skipSpace(start + 1));
  let child = 0;
  let seen: u64 = 0;
  let known = 0;
  inline.always(set(node, CHILD, 0));
  for (let more = byteAt(at) !== CLOSE_BRACE; more; ) {
    const keyStart = at;
    if (byteAt(at) !== QUOTE) return fail(EXPECTED_KEY, at);
    const escapesBefore = escapesRead;
    at = inline.always(scanString(at));
    if (!at) return 0;
    const key = inline.always(nameId(keyStart + 1, at - keyStart - 2));
    // Ids that agree in their low six bits look like a repeat, so this may raise a false alarm but misses none.
    const isEscaped = escapesRead !== escapesBefore;
    if (key === 0 || isEscaped || (seen >> key) & 1) traits |= MAY_REPEAT_KEYS;
    known |= ((<i32>(<u32>(key - 1) < 31)) << key) | <i32>isEscaped;
    seen |= (<u64>1) << key;
    at = inline.always(skipSpace(at));
    if (byteAt(at) !== COLON) return fail(EXPECTED_COLON, at);
    const valueStart = inline.always(skipSpace(at + 1));
    let childMode = CHECK_ONLY;
    if (mode !== CHECK_ONLY) {
      if (nodesUsed > nodeLimit) return fail(NODES_FULL, at);
      child = inline.always(addChild(node, child));
      inline.always(set(child, KEY_START, <i32>keyStart));
      inline.always(set(child, KEY, key));
      childMode = key === COORDINATES_KEY ? COORDINATES : key === GEOMETRIES_KEY ? ITEMS : MEMBERS;
    }
    at = scanValue(valueStart, child, childMode, depth);
    if (!at) return 0;
    if (key === TYPE_KEY && byteAt(valueStart) === QUOTE)
      set(child, CHILD, nameId(valueStart + 1, at - valueStart - 2));
    at = inline.always(skipSpace(at));
    more = byteAt(at) === COMMA;
    if (more) at = inline.always(skipSpace(at + 1));
  }
  inline.always(set(node, COUNT, known));
  return byteAt(at) === CLOSE_BRACE ? at + 1 : fail(EXPECTED_OBJECT_END, at);
}

function scanArray(start: usize, node: i32, mode: i32, depth: i32): usize {
  if (depth > MAX_DEPTH) return fail(TOO_DEEP, start);
  const childMode = mode === COORDINATES ? COORDINATES : mode === ITEMS ? MEMBERS : CHECK_ONLY;
  let at = inline.always(skipSpace(start + 1));
  let child = 0;
  let count = 0;
  inline.always(set(node, CHILD, 0));
  for (let more = byteAt(at) !== CLOSE_BRACKET; more; count++) {
    if (childMode !== CHECK_ONLY) {
      if (nodesUsed > nodeLimit) return fail(NODES_FULL, at);
      child = inline.always(addChild(node, child));
    }
    at = scanValue(at, child, childMode, depth);
    if (!at) return 0;
    at = inline.always(skipSpace(at));
    more = byteAt(at) === COMMA;
    if (more) at = inline.always(skipSpace(at + 1));
  }
  inline.always(set(node, COUNT, count));
  return byteAt(at) === CLOSE_BRACKET ? at + 1 : fail(EXPECTED_ARRAY_END, at);
}

/** Reads a position or a list of them. Anything else gives 0, and is left for `scanArray` to judge. */
function scanRows(start: usize, node: i32, kind: i32): usize {
  const first = rowsUsed;
  let at = kind === POSITION ? start : inline.always(skipSpace(start + 1));
  while (byteAt(at) === OPEN_BRACKET) {
    at = inline.always(scanPosition(at, rows + <usize>rowsUsed * 8));
    if (!at) break;
    rowsUsed += ROW_SIZE;
    if (rowsUsed > rowLimit) return 0;
    if (kind === POSITIONS) {
      at = inline.always(skipSpace(at));
      if (byteAt(at) === COMMA) {
        at = inline.always(skipSpace(at + 1));
        continue;
      }
      if (byteAt(at++) !== CLOSE_BRACKET) break;
    }
    inline.always(set(node, FIRST_ROW, first));
    inline.always(set(node, COUNT, kind === POSITION ? numbersRead : (rowsUsed - first) / ROW_SIZE));
    return at;
  }
  rowsUsed = first;
  return 0;
}

function scanPosition(start: usize, row: usize): usize {
  let at = start;
  let count: usize = 0;
  store<f64>(row, NaN, 16);
  do {
    at = inline.always(skipSpace(at + 1));
    at = inline.always(readNumber(at, true));
    if (!at || !isFinite(lastNumber)) return 0;
    if (count < 3) store<f64>(row + count * 8, lastNumber);
    count++;
    at = inline.always(skipSpace(at));
  } while (byteAt(at) === COMMA);
  numbersRead = <i32>count;
  if (count > 2) traits |= HAS_ALTITUDE;
  store<i32>(row, <i32>start, 24);
  store<i32>(row, count > 3 ? FROM_TEXT | HAS_EXTRAS : FROM_TEXT, 28);
  return count >= 2 && byteAt(at) === CLOSE_BRACKET ? at + 1 : 0;
}
