// Prints numbers as JavaScript would: the shortest decimal that reads back as the same double, and the nearest such.
import { CLOSE_BRACKET, COMMA, DOT, MINUS, OPEN_BRACKET, ZERO } from '../ascii';
import { NUMBERS } from '../layout';
import { EACH_BYTE, EACH_HALF, HIDDEN_BIT, powerOfFive, powerOfTen } from './numbers';
import { byteAt } from './state';

/** Returns the length, or 0 for a number that is left to JavaScript: very large, very small, or a rare tie. */
export function printNumber(to: usize, value: f64): i32 {
  const size = abs(value);
  if (!(size < 1e8) || (size < 1e-3 && size !== 0)) return 0;
  const whole = <u32>(<i32>size);
  let wholeDigits = <i32>(whole > 0);
  while (size >= powerOfTen(wholeDigits) && whole) wholeDigits++;
  let decimals = 8;
  let digits = <i64>nearest(size * 1e8);
  // No two decimals of up to 15 digits read as one double, so one that reads back as the value is its shortest form.
  if (wholeDigits > 7 || <f64>digits / 1e8 !== size) {
    decimals = (size < 0.01 ? 17 : size < 0.1 ? 16 : 15) - wholeDigits;
    for (const last = decimals + 2; ; decimals++) {
      digits = roundedTo(size, decimals);
      if (digits > 0) break;
      if (digits < 0 || decimals === last) return 0;
    }
  }
  store<u8>(to, MINUS);
  const point = printDigits(to + <usize>(value < 0), whole, max(wholeDigits, 1));
  const fraction = <u64>digits - <u64>whole * (powerOfFive(decimals) << decimals);
  if (fraction === 0) return <i32>(point - to);
  store<u8>(point, DOT);
  let end = printDigits(point + 1, fraction, decimals);
  while (byteAt(end - 1) === ZERO) end--;
  return <i32>(end - to);
}

/** Prints the numbers at NUMBERS as arrays of `width`, with a comma after each. Returns 0 if `printNumber` does. */
export function printArrays(to: usize, count: i32, width: i32): i32 {
  let out = to;
  for (let i = 0, at = <usize>NUMBERS; i < count; i++) {
    for (let n = 0; n < width; n++, at += 8) {
      store<u8>(out++, n ? COMMA : OPEN_BRACKET);
      const length = inline.always(printNumber(out, load<f64>(at)));
      if (!length) return 0;
      out += length;
    }
    store<u8>(out++, CLOSE_BRACKET);
    store<u8>(out++, COMMA);
  }
  return <i32>(out - to);
}

/**
 * The integer nearest to size·10^k, if that reads back as `size`; 0 if it does not; -1 if it is too close to call.
 *
 * With size = m·2^e, the product is m·5^k / 2^s, where s = -e - k. Floating point gives a guess that is a few units
 * off, so the remainder is small, and arithmetic that wraps at 64 bits finds it exactly. The decimal reads back if it
 * lies within half a unit of the double, which on that scale is 5^k / 2.
 */
function roundedTo(size: f64, k: i32): i64 {
  const bits = reinterpret<i64>(size);
  const mantissa = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
  const shift = 1075 - (bits >> 52) - k;
  if (mantissa === HIDDEN_BIT) return -1;
  const five = <i64>powerOfFive(k);
  const guess = <i64>(size * powerOfTen(k));
  const half = (<i64>1) << (shift - 1);
  const rough = mantissa * five - (guess << shift);
  const correction = (rough + half) >> shift;
  const distance = abs(rough - (correction << shift));
  if (distance === half) return -1;
  return 2 * distance < five ? guess + correction : 0;
}

/** Prints a value with leading zeros. It may write up to eight bytes too many. */
function printDigits(to: usize, value: u64, length: i32): usize {
  if (length <= 8) store<u64>(to, eightDigits(value) >> (64 - 8 * length));
  else store<u64>(printDigits(to, value / 100000000, length - 8), eightDigits(value % 100000000));
  return to + length;
}

/** Halves a number below 10^8 three times over, in the lanes of one word. Each product with a shift is a division. */
function eightDigits(value: u64): u64 {
  const high = <u64>(<u32>value / 10000);
  const fours = high | ((value - high * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & (EACH_HALF * 0x7f);
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & (EACH_HALF * 0x000f000f);
  return tens | ((pairs - tens * 10) << 8) | (EACH_BYTE * <u64>ZERO);
}
