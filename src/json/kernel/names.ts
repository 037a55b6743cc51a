// Gives each short name a small id, so that JavaScript decodes a key once and not once per feature.
// A slot of the table is 32 bytes of zero-padded text followed by the id.
import { NAMES } from '../layout';

const SLOT_BITS = 11;
const SLOT_BYTES = 48;
const LONGEST = 32;
const PROBES = 8;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

let lastId = 0;

/** The id of these bytes, or 0 if they are too long or their corner of the table is full. */
export function nameId(start: usize, length: usize): i32 {
  if (length > <usize>LONGEST) return 0;
  const limit = i8x16.splat(<i8>length);
  const lowLanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const highLanes = i8x16(16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
  const low = v128.and(v128.load(start), i8x16.gt_s(limit, lowLanes));
  const high = v128.and(v128.load(start, 16), i8x16.gt_s(limit, highLanes));
  const folded = v128.xor(low, high);
  const hash = <u64>(i64x2.extract_lane(folded, 0) + i64x2.extract_lane(folded, 1) * 31) * MULTIPLIER;
  let slot = <usize>NAMES + <usize>(hash >> (64 - SLOT_BITS)) * SLOT_BYTES;
  for (let probe = 0; probe < PROBES; probe++, slot += SLOT_BYTES) {
    const id = load<i32>(slot, LONGEST);
    if (id === 0) {
      v128.store(slot, low);
      v128.store(slot, high, 16);
      store<i32>(slot, ++lastId, LONGEST);
      return lastId;
    }
    if (!v128.any_true(v128.or(v128.xor(low, v128.load(slot)), v128.xor(high, v128.load(slot, 16))))) return id;
  }
  return 0;
}
