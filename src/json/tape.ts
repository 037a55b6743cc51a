// Reads the nodes that the scanner leaves for the current record. See layout.ts for their fields.
import { BACKSLASH } from './ascii.js';
import {
  ARRAY,
  CHILD,
  COORDINATES_KEY,
  COUNT,
  END,
  FALSE,
  FIRST_ROW,
  GEOMETRY_KEY,
  HAS_EXTRAS,
  ID_KEY,
  INPUT,
  KEY,
  KEY_START,
  KIND,
  NEXT,
  NODES_FULL,
  NULL,
  NUMBER,
  OBJECT,
  POSITION,
  PROBLEM,
  PROPERTIES_KEY,
  ROW_SIZE,
  ROWS_FULL,
  START,
  STRING,
  TRUE,
  TYPE_KEY,
} from './layout.js';
import { kernel, workspace } from './workspace.js';

/** Decoded names, by id. */
const names: (string | undefined)[] = new Array(4096).fill(undefined);

/** Scans the record, or the first, between two addresses. Returns its node, or 0 with the reason in the workspace's state. */
export function scan(start: number, end: number, isAll = true): number {
  for (;;) {
    const node = kernel.scan(start, end, isAll);
    if (node) return node;
    const problem = workspace.state[PROBLEM];
    if (problem !== NODES_FULL && problem !== ROWS_FULL) return 0;
    workspace.grow(problem === NODES_FULL ? 'nodes' : 'rows');
  }
}

/** The first item of an array, whose siblings follow by NEXT. */
export function firstItem(array: number): number {
  if (workspace.nodes[array + CHILD] === 0 && workspace.nodes[array + COUNT] > 0) {
    while (!kernel.listItems(array)) workspace.grow('nodes');
  }
  return workspace.nodes[array + CHILD];
}

/** The node of an object's member, or 0. Of two with one name it is the last, as in `JSON.parse`. */
export function findMember(object: number, name: string): number {
  const { nodes } = workspace;
  const known = nodes[object + COUNT];
  const id = known & 1 ? 0 : commonId(name);
  if (id && !(known & (1 << id))) return 0;
  let found = 0;
  for (let child = nodes[object + CHILD]; child; child = nodes[child + NEXT]) {
    if (id ? nodes[child + KEY] === id : keyOf(child) === name) found = child;
  }
  return found;
}

export function hasMember(object: number, name: string): boolean {
  const known = workspace.nodes[object + COUNT];
  const id = known & 1 ? 0 : commonId(name);
  return id ? (known & (1 << id)) !== 0 : findMember(object, name) !== 0;
}

/** GeoJSON's own names get the first ids, in this order. The kernel counts on that. */
const COMMON = 'type coordinates geometries geometry properties bbox crs id features coordinateProperties'.split(' ');
const TYPES = 'Feature Point MultiPoint LineString MultiLineString Polygon MultiPolygon'.split(' ');

/** The bits that an object has if it may hold any of these common names. */
export function commonNames(names: readonly string[]): number {
  return names.reduce((bits, name) => bits | (1 << commonId(name)), 1);
}

/** As a switch, this costs nothing where the name is a constant. */
function commonId(name: string): number {
  switch (name) {
    case 'type':
      return 1;
    case 'coordinates':
      return 2;
    case 'geometries':
      return 3;
    case 'geometry':
      return 4;
    case 'properties':
      return 5;
    case 'bbox':
      return 6;
    case 'crs':
      return 7;
    case 'id':
      return 8;
    case 'features':
      return 9;
    case 'coordinateProperties':
      return 10;
    default:
      return 0;
  }
}

export function keyOf(node: number): string {
  const id = workspace.nodes[node + KEY];
  return names[id] ?? decodeName(id, workspace.nodes[node + KEY_START]);
}

export function stringOf(node: number): string {
  const { nodes } = workspace;
  const id = nodes[node + CHILD];
  if (id === 0) return decodeString(nodes[node + START], nodes[node + END]);
  return names[id] ?? decodeName(id, nodes[node + START]);
}

function decodeName(id: number, quote: number): string {
  const name = decodeString(quote, kernel.scanString(quote));
  // V8 interns a string that has been a key, and compares interned strings by address.
  if (id) names[id] = Object.keys({ [name]: 0 })[0];
  return name;
}

/** Up to this length with its quotes, V8 builds a string flat, and sooner than a call into Node would. */
const SHORT = 14;

/** The value of the string whose text, with its quotes, lies between two addresses. */
export function decodeString(start: number, end: number): string {
  const { bytes } = workspace;
  let seen = 0;
  for (let at = start + 1; at < end - 1; at++) {
    if (bytes[at] === BACKSLASH) return JSON.parse(bytes.toString('utf8', start, end));
    seen |= bytes[at];
  }
  if (seen < 0x80 && end - start <= SHORT) {
    let text = '';
    for (let at = start + 1; at < end - 1; at++) text += String.fromCharCode(bytes[at]);
    return text;
  }
  return bytes.toString(seen < 0x80 ? 'latin1' : 'utf8', start + 1, end - 1);
}

/** A node as plain JavaScript. With `bigint`, integers that a double would round become bigints. */
export function plainOf(node: number, bigint: boolean): unknown {
  switch (workspace.nodes[node + KIND]) {
    case STRING:
      return stringOf(node);
    case NUMBER:
      return plainNumber(node, bigint);
    case OBJECT:
      return plainObject(node, bigint);
    case ARRAY:
      return plainItems(node, bigint);
    case NULL:
      return null;
    case TRUE:
      return true;
    case FALSE:
      return false;
    default:
      return plainPositions(node, bigint);
  }
}

function plainNumber(node: number, bigint: boolean): number | bigint {
  const start = workspace.nodes[node + START];
  const value = kernel.numberAt(start);
  if (!bigint || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const text = workspace.bytes.toString('latin1', start, workspace.nodes[node + END]);
  return /^-?\d+$/.test(text) ? BigInt(text) : value;
}

function plainObject(node: number, bigint: boolean): Record<string, unknown> {
  const object: Record<string, unknown> = {};
  for (let child = workspace.nodes[node + CHILD]; child; child = workspace.nodes[child + NEXT]) {
    const value = plainOf(child, bigint);
    // V8 stores a member sooner if its name is in the code.
    const id = workspace.nodes[child + KEY];
    if (id === TYPE_KEY) object.type = value;
    else if (id === COORDINATES_KEY) object.coordinates = value;
    else if (id === GEOMETRY_KEY) object.geometry = value;
    else if (id === PROPERTIES_KEY) object.properties = value;
    else if (id === ID_KEY) object.id = value;
    else assign(object, keyOf(child), value);
  }
  return object;
}

/** Sets an own member, even one called `__proto__`. */
export function assign(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

function plainItems(node: number, bigint: boolean): unknown[] {
  const items: unknown[] = new Array(workspace.nodes[node + COUNT]);
  for (let i = 0, child = firstItem(node); child; child = workspace.nodes[child + NEXT])
    items[i++] = plainOf(child, bigint);
  return items;
}

function plainPositions(node: number, bigint: boolean): unknown {
  const { floats, ints } = workspace.rows;
  const isOne = workspace.nodes[node + KIND] === POSITION;
  const positions: number[][] = new Array(isOne ? 1 : workspace.nodes[node + COUNT]);
  for (let i = 0, row = workspace.nodes[node + FIRST_ROW]; i < positions.length; i++, row += ROW_SIZE) {
    if (ints[2 * row + 7] & HAS_EXTRAS) return plainItems(node, bigint);
    const z = floats[row + 2];
    positions[i] = Number.isNaN(z) ? [floats[row], floats[row + 1]] : [floats[row], floats[row + 1], z];
  }
  return isOne ? positions[0] : positions;
}

const seed = Buffer.from(`{${[...COMMON, ...TYPES].map((name) => `"${name}":0`)}}`);
workspace.load(seed);
scan(INPUT, INPUT + seed.length);
