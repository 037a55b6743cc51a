// What the operators and functions of an expression do. A missing value is undefined. It equals nothing, has no order,
// and makes a sum missing too, so that untidy data needs no guards.
import { Fault, sortOf } from '../../model/fault.js';

type Operator = (...values: unknown[]) => unknown;

/** The list in parentheses after `in`. */
class Choices {
  constructor(readonly values: readonly unknown[]) {}
}

const isNumeric = (value: unknown): value is number => typeof value === 'number' || typeof value === 'bigint';
const ordering =
  (compare: (a: number, b: number) => boolean): Operator =>
  (a, b) =>
    ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string')) &&
    compare(a as number, b as number);
const numeric =
  (calculate: (...numbers: number[]) => number): Operator =>
  (...values) =>
    values.every(isNumeric) ? calculate(...values.map(Number)) : undefined;

function equals(a: unknown, b: unknown): boolean {
  if (b instanceof Choices) return isAmong(a, b.values);
  return a !== undefined && (a === b || (isNumeric(a) && isNumeric(b) && a <= b && a >= b));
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

let last = { source: '', pattern: /(?:)/ };

/** `\p{…}` needs the u flag, which is stricter about the rest, so only a pattern that has it gets the flag. */
export function patternOf(source: string): RegExp {
  if (source === last.source) return last.pattern;
  const isUnicode = /\\p\{/i.test(source.replaceAll('\\\\', ''));
  const spelled = (escaped: string, sign: string): string =>
    /\w/.test(sign) ? escaped : `\\u{${sign.codePointAt(0)?.toString(16)}}`;
  last = { source, pattern: isUnicode ? new RegExp(source.replace(/\\(.)/gsu, spelled), 'u') : new RegExp(source) };
  return last.pattern;
}

const add = numeric((a, b) => a + b);

export const OPERATORS: Record<string, Operator> = {
  '==': equals,
  '!=': (a, b) => a !== undefined && b !== undefined && !equals(a, b),
  '<': ordering((a, b) => a < b),
  '<=': ordering((a, b) => a <= b),
  '>': ordering((a, b) => a > b),
  '>=': ordering((a, b) => a >= b),
  '~=': (text, source) => typeof text === 'string' && typeof source === 'string' && patternOf(source).test(text),
  in: isAmong,
  'not in': (value, list) => !isAmong(value, list),
  not: (value) => !truthOf(value),
  '+': (a, b) => (typeof a === 'string' && typeof b === 'string' ? a + b : add(a, b)),
  '-': numeric((a, b) => a - b),
  '*': numeric((a, b) => a * b),
  '/': numeric((a, b) => a / b),
  '^': numeric((a, b) => a ** b),
  mod: numeric((a, b) => ((a % b) + b) % b),
  negate: (value) => (isNumeric(value) ? -value : undefined),
  list: (...values) => values,
  choices: (...values) => new Choices(values),
};

const MATH = ['abs', 'ceil', 'floor', 'log', 'log2', 'log10', 'max', 'min', 'round', 'sqrt'] as const;
const exists = (value: unknown): boolean => value !== undefined && value !== null;

export const FUNCTIONS = new Map<string, Operator>([
  ...MATH.map((name) => [name, numeric(Math[name])] as const),
  ['exists', exists],
  ['empty', (value) => !exists(value) || value === '' || (Array.isArray(value) && value.length === 0)],
]);
