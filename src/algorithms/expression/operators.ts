// What the operators of an expression do. A missing value is undefined. It equals nothing, has no order,
// and makes a sum missing too, so that untidy data needs no guards.
import { Fault, sortOf } from '../../model/fault.js';

import { ARITHMETIC, isNumeric, numeric } from './arithmetic.js';
import { noteMisuse } from './misuse.js';

export type Operator = (...values: unknown[]) => unknown;

/** The list in parentheses after `in`. */
class Choices {
  constructor(readonly values: readonly unknown[]) {}
}

function ordering(compare: (a: number, b: number) => boolean): Operator {
  return (a, b) => {
    if ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string'))
      return compare(a as number, b as number);
    if (isNumeric(a) || isNumeric(b)) noteMisuse(isNumeric(a) ? b : a, true);
    return false;
  };
}

function equals(a: unknown, b: unknown): boolean {
  if (b instanceof Choices) return isAmong(a, b.values);
  if (isNumeric(a) !== isNumeric(b)) noteNearMiss(a, b);
  return a !== undefined && (a === b || (isNumeric(a) && isNumeric(b) && a <= b && a >= b));
}

/** Only text that would be equal if it were a number is worth a warning. */
function noteNearMiss(a: unknown, b: unknown): void {
  const text = isNumeric(a) ? b : a;
  if (typeof text === 'string' && Number(a) === Number(b)) noteMisuse(text, true);
}

/** An array is in a list if it has items, and all of them are. */
function isAmong(value: unknown, list: unknown): boolean {
  const [items, choices] = [[value].flat(), [list].flat()];
  return items.length > 0 && items.every((item) => choices.some((choice) => equals(item, choice)));
}

export function truthOf(given: unknown): boolean {
  const value = Array.isArray(given) && given.length === 1 ? given[0] : given;
  if (typeof value === 'boolean' || given === undefined || given === null) return value === true;
  const message = `the expression cannot be worked out: it has ${sortOf(given)} where it needs true or false`;
  throw new Fault('transform', message, 'Compare the value with something.');
}

const patterns = new Map<string, RegExp>();
const MOST_PATTERNS = 100;

/** `\p{…}` needs the u flag, which is stricter about the rest, so only a pattern that has it gets the flag. */
export function patternOf(source: string): RegExp {
  const known = patterns.get(source);
  if (known) return known;
  const isUnicode = /\\p\{/i.test(source.replaceAll('\\\\', ''));
  const spelled = (escaped: string, sign: string): string =>
    /\w/.test(sign) ? escaped : `\\u{${sign.codePointAt(0)?.toString(16)}}`;
  const pattern = isUnicode ? new RegExp(source.replace(/\\(.)/gsu, spelled), 'gu') : new RegExp(source, 'g');
  if (patterns.size === MOST_PATTERNS) patterns.clear();
  patterns.set(source, pattern);
  return pattern;
}

export const OPERATORS: Record<string, Operator> = {
  '==': equals,
  '!=': (a, b) => a !== undefined && b !== undefined && !equals(a, b),
  '<': ordering((a, b) => a < b),
  '<=': ordering((a, b) => a <= b),
  '>': ordering((a, b) => a > b),
  '>=': ordering((a, b) => a >= b),
  '~=': (text, source) => typeof text === 'string' && typeof source === 'string' && text.search(patternOf(source)) >= 0,
  in: isAmong,
  'not in': (value, list) => !isAmong(value, list),
  not: (value) => !truthOf(value),
  ...ARITHMETIC,
  '+': (a, b) => (typeof a === 'string' && typeof b === 'string' ? a + b : ARITHMETIC['+'](a, b)),
  negate: numeric((value) => -value),
  list: (...values) => values,
  choices: (...values) => new Choices(values),
};
