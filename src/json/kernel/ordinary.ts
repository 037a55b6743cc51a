// Writes the record on the tape if it is an ordinary Feature, so that no object need be made for it. See engine/shortcut.ts.
// Whatever is unusual or in doubt is left to the steps, which alone can refuse, warn or count.
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../ascii';
import {
  ADD_BOX,
  ARRAY,
  ARRAYS_KEY,
  CHILD,
  COORDINATES_KEY,
  COUNT,
  END,
  EXTENT,
  FEATURE_NAME,
  FIRST_ROW,
  GEOMETRY_KEY,
  HAS_ALTITUDE,
  ID_KEY,
  IF_FLAT,
  IF_SOUND,
  IF_TIDY,
  IF_WOUND,
  KEY,
  KIND,
  LINE_NAME,
  MAY_REPEAT_KEYS,
  MISWOUND,
  MULTI_LINE_NAME,
  MULTI_POINT_NAME,
  MULTI_POLYGON_NAME,
  NEXT,
  NODE_SIZE,
  NULL,
  NUMBER,
  OBJECT,
  POINT_NAME,
  POLYGON_NAME,
  POSITION,
  POSITIONS,
  PROPERTIES_KEY,
  REPEATING,
  ROW_SIZE,
  SPACED,
  START,
  STRING,
  TRAITS,
  TYPE_KEY,
  WIND_LEFT,
  WIND_RIGHT,
} from '../layout';
import { copy, copyPositions, squeeze } from './copy';
import { printNumber } from './print';
import { nodes, rows } from './scan';
import { getState, setState } from './state';

const ROW_BYTES = 8 * ROW_SIZE;
/** `,"bbox":`, read as a little-endian number. */
const BOX_MEMBER: u64 = ((<u64>0x3a22786f) << 32) | 0x6262222c;

// The roles of a path. That of a ring is the sign that its area should have.
const HOLE = -1;
const EXTERIOR = 1;
const POINTS = 2;
const LINE = 3;

let wishes = 0;
let traits = 0;
/** The text before `from` has been written, up to `out`. */
let from: usize = 0;
let out: usize = 0;
let miswound = 0;
let repeating = 0;
/** The least and greatest x and y, and altitudes. */
let least = f64x2.splat(0);
let most = f64x2.splat(0);
let bottom: f64 = 0;
let top: f64 = 0;
/** As in an Extent. */
let acrossWest: f64 = 0;
let acrossEast: f64 = 0;

/** Returns the length of what it wrote, or 0 if the record is not ordinary. It writes at most 128 bytes more than that has. */
export function passOrdinary(to: usize, wanted: i32): i32 {
  wishes = wanted;
  traits = getState(TRAITS);
  if (traits & HAS_ALTITUDE && wishes & (IF_SOUND | IF_FLAT | ADD_BOX)) return 0;
  if (traits & MAY_REPEAT_KEYS && wishes & IF_SOUND) return 0;
  const geometry = geometryOf(NODE_SIZE);
  if (!geometry) return 0;
  from = get(NODE_SIZE, START);
  out = to;
  miswound = repeating = 0;
  const hasPositions = get(geometry, KIND) !== NULL;
  if (hasPositions && !passGeometry(geometry)) return 0;
  if ((miswound && wishes & IF_WOUND) || (repeating && wishes & IF_TIDY)) return 0;
  if (hasPositions && wishes & ADD_BOX) {
    if (!writeWithBox()) return 0;
  } else copyUpTo(get(NODE_SIZE, END));
  if (hasPositions) addToExtent();
  setState(MISWOUND, getState(MISWOUND) + miswound);
  setState(REPEATING, getState(REPEATING) + repeating);
  return <i32>(out - to);
}

function get(node: i32, field: i32): i32 {
  return load<i32>(nodes + <usize>(node + field) * 4);
}

function copyUpTo(end: usize): void {
  out += traits & SPACED ? squeeze(out, from, end) : copy(out, from, end);
  from = end;
}

/** 0 unless it has a type, properties and a geometry, perhaps an id, and nothing else. */
function geometryOf(feature: i32): i32 {
  if (get(feature, KIND) !== OBJECT) return 0;
  let geometry = 0;
  let seen = 0;
  for (let member = get(feature, CHILD); member; member = get(member, NEXT)) {
    const key = get(member, KEY);
    const kind = get(member, KIND);
    let isOrdinary = false;
    if (key === TYPE_KEY) isOrdinary = kind === STRING && get(member, CHILD) === FEATURE_NAME;
    else if (key === ID_KEY) isOrdinary = kind === STRING || kind === NUMBER;
    else if (key === PROPERTIES_KEY) isOrdinary = kind === NULL || (kind === OBJECT && !mayHavePositionArrays(member));
    else if (key === GEOMETRY_KEY) {
      isOrdinary = kind === NULL || kind === OBJECT;
      geometry = member;
    }
    if (!isOrdinary || seen & (1 << key)) return 0;
    seen |= 1 << key;
  }
  return seen & (1 << TYPE_KEY) && seen & (1 << PROPERTIES_KEY) ? geometry : 0;
}

function mayHavePositionArrays(properties: i32): bool {
  if (!(wishes & (IF_SOUND | WIND_RIGHT | WIND_LEFT))) return false;
  if (get(properties, COUNT) & (1 | (1 << ARRAYS_KEY))) return true;
  for (let member = get(properties, CHILD); member; member = get(member, NEXT))
    if (get(member, KIND) >= ARRAY) return true;
  return false;
}

function passGeometry(geometry: i32): bool {
  const first = get(geometry, CHILD);
  const second = first ? get(first, NEXT) : 0;
  if (!second || get(second, NEXT)) return false;
  const type = get(first, KEY) === TYPE_KEY ? first : second;
  const coordinates = first + second - type;
  if (get(type, KEY) !== TYPE_KEY || get(type, KIND) !== STRING || get(coordinates, KEY) !== COORDINATES_KEY)
    return false;
  least = f64x2.splat(Infinity);
  most = f64x2.splat(-Infinity);
  bottom = traits & HAS_ALTITUDE ? Infinity : NaN;
  top = -bottom;
  acrossWest = Infinity;
  acrossEast = -Infinity;
  const name = get(type, CHILD);
  if (name === POINT_NAME) return get(coordinates, KIND) === POSITION && passRows(coordinates, 1, POINTS);
  if (name === MULTI_POINT_NAME) return passPaths(coordinates, 0, POINTS);
  if (name === LINE_NAME || name === MULTI_LINE_NAME) return passPaths(coordinates, name - LINE_NAME, LINE);
  if (name === POLYGON_NAME || name === MULTI_POLYGON_NAME)
    return passPaths(coordinates, 1 + name - POLYGON_NAME, EXTERIOR);
  return false;
}

/** `depth` is how many lists lie around each path. None may be empty or short. */
function passPaths(node: i32, depth: i32, role: i32): bool {
  const count = get(node, COUNT);
  if (depth === 0)
    return get(node, KIND) === POSITIONS && count >= (role < POINTS ? 4 : 2) && passRows(node, count, role);
  if (get(node, KIND) !== ARRAY || count === 0) return false;
  const first = get(node, CHILD);
  for (let item = first; item; item = get(item, NEXT))
    if (!passPaths(item, depth - 1, role === EXTERIOR && depth === 1 && item !== first ? HOLE : role)) return false;
  return true;
}

function passRows(node: i32, count: i32, role: i32): bool {
  const first = rows + <usize>get(node, FIRST_ROW) * 8;
  const last = first + <usize>(count - 1) * ROW_BYTES;
  if (!measure(first, last, role)) return false;
  if (role === POINTS) return true;
  if (wishes & IF_SOUND && role !== LINE && !isSame(first, last)) return false;
  if (wishes & IF_SOUND && hasRepeat(first, last)) repeating++;
  if (role === LINE || !(wishes & (IF_SOUND | WIND_RIGHT | WIND_LEFT))) return true;
  const sign = orientation(first, last);
  if (sign === 0) return hasTwoCorners(first, last);
  if (sign !== role) miswound++;
  if (wishes & (sign === role ? WIND_LEFT : WIND_RIGHT)) {
    copyUpTo(get(node, START));
    out += copyPositions(out, last, -ROW_BYTES, count, (traits & SPACED) !== 0);
    from = get(node, END);
  }
  return true;
}

/** Adds a path to the feature's extent. False if it is out of range for the rules, or may cross 180°. */
function measure(first: usize, last: usize, role: i32): bool {
  let low = v128.load(first);
  let high = low;
  for (let row = first + ROW_BYTES; row <= last; row += ROW_BYTES) {
    low = f64x2.pmin(low, v128.load(row));
    high = f64x2.pmax(high, v128.load(row));
  }
  for (let row = first; row <= last && !isNaN(bottom); row += ROW_BYTES) {
    bottom = min(bottom, load<f64>(row, 16));
    top = max(top, load<f64>(row, 16));
  }
  least = f64x2.pmin(least, low);
  most = f64x2.pmax(most, high);
  if (wishes & IF_SOUND && v128.any_true(f64x2.gt(f64x2.pmax(f64x2.neg(low), high), f64x2(180, 90)))) return false;
  const west = f64x2.extract_lane(low, 0);
  const east = f64x2.extract_lane(high, 0);
  if (west > 0) acrossWest = min(acrossWest, west);
  else if (east < 0) acrossEast = max(acrossEast, east);
  else if (west < east && (role === POINTS || (east - west > 180 && jumps(first, last)))) return false;
  else acrossWest = acrossEast = 0;
  return true;
}

function jumps(first: usize, last: usize): bool {
  for (let row = first; row < last; row += ROW_BYTES)
    if (abs(load<f64>(row, ROW_BYTES) - load<f64>(row)) > 180) return true;
  return false;
}

function hasRepeat(first: usize, last: usize): bool {
  for (let row = first; row < last; row += ROW_BYTES) if (isSame(row, row + ROW_BYTES)) return true;
  return false;
}

/** Rounding to a grid leaves many such rings. They surely have no area, and so no winding. */
function hasTwoCorners(first: usize, last: usize): bool {
  let other = first;
  for (let row = first; row <= last; row += ROW_BYTES) {
    if (isSame(other, first)) other = row;
    if (!isSame(row, first) && !isSame(row, other)) return false;
  }
  return true;
}

function isSame(row: usize, other: usize): bool {
  return i64x2.all_true(f64x2.eq(v128.load(row), v128.load(other)));
}

/** The sum of model/geometry/orientation.ts, with the same bound on its error. Within that it gives 0. */
function orientation(first: usize, last: usize): i32 {
  const x0 = load<f64>(first);
  const y0 = load<f64>(first, 8);
  let ax: f64 = 0;
  let ay: f64 = 0;
  let area: f64 = 0;
  let reach: f64 = 0;
  let products: f64 = 0;
  for (let row = first + ROW_BYTES; row <= last; row += ROW_BYTES) {
    const bx = load<f64>(row) - x0;
    const by = load<f64>(row, 8) - y0;
    const size = abs(bx) + abs(by);
    area += ax * by - bx * ay;
    reach += size;
    products += size * size;
    ax = bx;
    ay = by;
  }
  const doubt = 4 * f64.EPSILON * ((abs(x0) + abs(y0)) * reach + <f64>((last - first) / ROW_BYTES + 1) * products);
  return abs(area) > doubt + 1e-300 ? (area > 0 ? 1 : -1) : 0;
}

/** False if a number is one that only JavaScript can print. */
function writeWithBox(): bool {
  copyUpTo(get(NODE_SIZE, END));
  store<u64>(out - 1, BOX_MEMBER);
  out += 7;
  for (let i = 0; i < 4; i++) {
    const corner = i < 2 ? least : most;
    store<u8>(out++, i ? COMMA : OPEN_BRACKET);
    const length = printNumber(out, i & 1 ? f64x2.extract_lane(corner, 1) : f64x2.extract_lane(corner, 0));
    if (!length) return false;
    out += length;
  }
  store<u8>(out++, CLOSE_BRACKET);
  store<u8>(out++, CLOSE_BRACE);
  return true;
}

function addToExtent(): void {
  v128.store(EXTENT, f64x2.pmin(v128.load(EXTENT), least));
  store<f64>(EXTENT, min(load<f64>(EXTENT, 16), bottom), 16);
  v128.store(EXTENT, f64x2.pmax(v128.load(EXTENT, 24), most), 24);
  store<f64>(EXTENT, max(load<f64>(EXTENT, 40), top), 40);
  store<f64>(EXTENT, min(load<f64>(EXTENT, 48), acrossWest), 48);
  store<f64>(EXTENT, max(load<f64>(EXTENT, 56), acrossEast), 56);
}
