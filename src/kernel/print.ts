import { DOT, MINUS, ZERO } from '../json/ascii';
import { byteAt } from './state';

/**
 * Prints a number as JavaScript would, if it is a decimal of at most 15 digits. Returns the length, or 0 if it is not.
 * No two such decimals read as the same double, so one that reads back as the value is its shortest form.
 */
export function printShort(to: usize, value: f64): i32 {
  const size = abs(value);
  if (!(size < 1e12) || (size < 1e-6 && size !== 0)) return 0;
  const scale: f64 = size < 1e6 ? 1e9 : 1e3;
  const scaled = nearest(size * scale);
  if (scaled / scale !== size) return 0;
  const whole = floor(size);
  let at = to;
  if (value < 0) store<u8>(at++, MINUS);
  let length = 1;
  for (let limit: f64 = 10; whole >= limit; limit *= 10) length++;
  at = printDigits(at, <u64>(<i64>whole), length);
  if (whole === size) return <i32>(at - to);
  store<u8>(at, DOT);
  at = printDigits(at + 1, <u64>(<i64>(scaled - whole * scale)), size < 1e6 ? 9 : 3);
  while (byteAt(at - 1) === ZERO) at--;
  return <i32>(at - to);
}

function printDigits(to: usize, value: u64, length: i32): usize {
  let at = to + length;
  let rest = value;
  // 32-bit division by a constant compiles to a multiplication; 64-bit division does not.
  for (; rest >> 32; rest /= 10) store<u8>(--at, ZERO + <u32>(rest % 10));
  for (let small = <u32>rest; at > to; small /= 10) store<u8>(--at, ZERO + (small % 10));
  return to + length;
}
