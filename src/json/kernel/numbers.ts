// Checks JSON numbers, and reads them correctly rounded.
import { DOT, LOWER_CASE, LOWER_E, MINUS, PLUS, ZERO } from '../ascii';
import { BAD_NUMBER } from '../layout';
import { parseNumber } from './host';
import { byteAt, fail } from './state';

/** The value of the number that `readNumber` last read. */
export let lastNumber: f64 = 0;

/** Ten to the 22nd is the last power of ten that a double holds exactly. */
const MAX_DECIMALS = 22;
const MAX_DIGITS = 19;
export const HIDDEN_BIT: i64 = (<i64>1) << 52;
export const EACH_BYTE: u64 = ((<u64>0x01010101) << 32) | 0x01010101;
export const EACH_HALF: u64 = ((<u64>1) << 32) | 1;

const TENS = memory.data(8 * 23, 8);
const FIVES = memory.data(8 * 23, 8);
for (let k = 0, five: u64 = 1; k <= MAX_DECIMALS; k++, five *= 5) {
  store<u64>(FIVES + k * 8, five);
  store<f64>(TENS + k * 8, <f64>five * <f64>(1 << k));
}

export function powerOfTen(k: i32): f64 {
  return load<f64>(TENS + k * 8);
}

export function powerOfFive(k: i32): u64 {
  return load<u64>(FIVES + k * 8);
}

export function numberAt(start: usize): f64 {
  readNumber(start, true);
  return lastNumber;
}

/** Checks the number at `start`, and leaves its value in `lastNumber` if `evaluate` is set. */
export function readNumber(start: usize, evaluate: bool): usize {
  const negative = byteAt(start) === MINUS;
  const first = start + <usize>negative;
  let at = first;
  let digits: u64 = 0;
  for (let digit = <u32>(byteAt(at) - ZERO); digit <= 9; digit = byteAt(++at) - ZERO) digits = digits * 10 + digit;
  const whole = <i32>(at - first);
  if (whole === 0) return fail(BAD_NUMBER, at);
  if (whole > 1 && byteAt(first) === ZERO) return fail(BAD_NUMBER, first + 1);
  let decimals = 0;
  if (byteAt(at) === DOT) {
    at++;
    // Decimals come in long runs, so they are read eight at a time.
    for (let run: i32 = 8; run === 8; at += run, decimals += run) {
      const word = load<u64>(at) ^ (EACH_BYTE * <u64>ZERO);
      run = <i32>ctz(((word + EACH_BYTE * 0x76) | word) & (EACH_BYTE * 0x80)) >> 3;
      if (run === 0) break;
      digits = digits * (powerOfFive(run) << run) + inline.always(eightDigits(word << (64 - run * 8)));
    }
    if (decimals === 0) return fail(BAD_NUMBER, at);
  }
  if ((byteAt(at) | LOWER_CASE) === LOWER_E) return readExponent(start, at + 1, evaluate);
  if (!evaluate) return at;
  let value: f64 = NaN;
  if (whole + decimals <= MAX_DIGITS) {
    // Below 2^53 both operands are exact, so one division rounds correctly.
    value = digits >> 53 ? divideLong(digits, decimals) : <f64>(<i64>digits) / powerOfTen(decimals);
  }
  lastNumber = isNaN(value) ? parseNumber(start, at) : negative ? -value : value;
  return at;
}

function eightDigits(word: u64): u64 {
  const pairs = (word * 10 + (word >> 8)) & (EACH_HALF * 0x00ff00ff);
  const fours = (pairs * 100 + (pairs >> 16)) & (EACH_HALF * 0xffff);
  return <u64>(<u32>(fours * 10000 + (fours >> 32)));
}

function readExponent(start: usize, sign: usize, evaluate: bool): usize {
  const first = sign + <usize>(byteAt(sign) === PLUS || byteAt(sign) === MINUS);
  let at = first;
  while (<u32>(byteAt(at) - ZERO) <= 9) at++;
  if (at === first) return fail(BAD_NUMBER, at);
  if (evaluate) lastNumber = parseNumber(start, at);
  return at;
}

/**
 * digits / 10^k where the digits do not fit a double; NaN if it cannot tell.
 *
 * Floating-point division gives a guess m·2^e that is at most two units off. The true mantissa is then
 * m + r / 5^k, with r = digits·2^(-e-k) - m·5^k. As r is small, arithmetic that wraps at 64 bits finds it exactly.
 * As 5^k is odd, there are no ties.
 */
function divideLong(digits: u64, k: i32): f64 {
  const guess = reinterpret<i64>(<f64>digits / powerOfTen(k));
  const mantissa = (guess & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
  const shift = 1075 - (guess >> 52) - k;
  const nearPowerOfTwo = mantissa < HIDDEN_BIT + 4 || mantissa > 2 * HIDDEN_BIT - 4;
  if (<u64>shift > 63 || nearPowerOfTwo) return NaN;
  const five = <i64>powerOfFive(k);
  const twice = 2 * (((<i64>digits) << shift) - mantissa * five);
  const up = <i64>(twice > five) + <i64>(twice > 3 * five);
  const down = <i64>(twice < -five) + <i64>(twice < -3 * five);
  return reinterpret<f64>(guess + up - down);
}
