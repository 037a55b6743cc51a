// Arithmetic that never gives an integer a wrong digit. Integers that a double would round are worked on as bigints,
// and what cannot be done so exactly is an error.
import { Fault } from '../../model/fault.js';
import { noteMisuse } from './misuse.js';

export type Numeric = number | bigint;
type Operator = (...values: unknown[]) => Numeric | undefined;

/** From here on a double is written with an exponent, and so claims no digits that it lacks. */
const EXPONENT_FROM = 1e21;
/** Even 2 to a higher power is beyond that. */
const LARGEST_POWER = 70n;

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** The result is missing unless all the values are numbers. */
export function numeric(calculate: (...values: Numeric[]) => Numeric): Operator {
  return (...values) => {
    if (values.every(isNumeric)) return calculate(...values);
    if (!values.includes(undefined) && !values.includes(null)) for (const value of values) noteMisuse(value, false);
    return undefined;
  };
}

/** `exactly` gives undefined if the result is no integer. */
function exact(
  sign: string,
  roughly: (a: number, b: number) => number,
  exactly: (a: bigint, b: bigint) => bigint | undefined,
): Operator {
  const slowly = numeric((a, b) => {
    const rough = roughly(Number(a), Number(b));
    const hasLong = typeof a === 'bigint' || typeof b === 'bigint';
    const areWhole = isWhole(a) && isWhole(b);
    if (!Number.isFinite(rough) && areWhole && !Number(b)) return rough;
    if (!hasLong && !(Number.isSafeInteger(a) && Number.isSafeInteger(b) && Math.abs(rough) < EXPONENT_FROM))
      return rough;
    const result = areWhole ? exactly(BigInt(a), BigInt(b)) : undefined;
    if (result !== undefined) return Number.isSafeInteger(Number(result)) ? Number(result) : result;
    if (!hasLong) return rough;
    const message = `${a} ${sign} ${b} cannot be worked out without rounding an integer beyond 2^53`;
    throw new Fault('transform', message, 'Keep to whole numbers, as in (n - n mod 1000) / 1000.');
  });
  return (a, b) => {
    const result = typeof a === 'number' && typeof b === 'number' ? roughly(a, b) : Infinity;
    return Math.abs(result) <= Number.MAX_SAFE_INTEGER ? result : slowly(a, b);
  };
}

function isWhole(value: Numeric): boolean {
  return typeof value === 'bigint' || Number.isInteger(value);
}

export const ARITHMETIC = {
  '+': exact(
    '+',
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  '-': exact(
    '-',
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': exact(
    '*',
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '/': exact(
    '/',
    (a, b) => a / b,
    (a, b) => (a % b ? undefined : a / b),
  ),
  '^': exact(
    '^',
    (a, b) => a ** b,
    (a, b) => (b >= 0n && b <= LARGEST_POWER ? a ** b : undefined),
  ),
  mod: exact('mod', floorMod, (a, b) => ((a % b) + b) % b),
};

/** It has the sign of the divisor. Adding that to every remainder could round a large one. */
function floorMod(a: number, b: number): number {
  const rest = a % b;
  return Number.isInteger(rest) && rest * b >= 0 && Number.isFinite(b) ? rest + 0 : (rest + b) % b;
}

/** Halves go up. It shifts the decimal text, since 1.005 * 100 is a little under 100.5. */
export function round(value: Numeric, decimals: Numeric = 0): Numeric {
  const places = Math.max(Math.min(Math.trunc(Number(decimals)), 400), -400);
  if (typeof value === 'bigint') {
    const unit = 10n ** BigInt(Math.max(-places, 0));
    const raised = value + unit / 2n;
    return raised - (((raised % unit) + unit) % unit);
  }
  if (!places || !Number.isFinite(value)) return Math.round(value);
  const shifted = shift(value, places);
  return Math.abs(shifted) > Number.MAX_SAFE_INTEGER ? value : shift(Math.round(shifted), -places);
}

function shift(value: number, places: number): number {
  const [digits, power = '0'] = String(value).split('e');
  return Number(`${digits}e${Number(power) + places}`);
}
