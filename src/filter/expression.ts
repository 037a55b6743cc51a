// Compiles a filtrex expression into a test of a feature. Filtrex throws on a missing property, has no constants and
// compares only numbers, so it is given values and operators that do what a filter over untidy data needs.
import { createRequire } from 'node:module';
import { messageOf, UsageError } from '../errors.js';
import { Fault } from '../feature/fault.js';
import { Feature } from '../feature/feature.js';
import { didYouMean } from '../steps/suggest.js';
import { quote } from '../words.js';

// Filtrex unboxes these to false wherever it needs a truth value, and the operators here know them by identity.
const MISSING = Object(false);
const NULL = Object(false);

/** The list after `in`. */
class Choices {
  constructor(readonly values: readonly unknown[]) {}
}

type Operator = (a: unknown, b: unknown) => unknown;

const isNumeric = (value: unknown): value is number => typeof value === 'number' || typeof value === 'bigint';
const areOrdered = (a: unknown, b: unknown): boolean =>
  (isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string');
const ordering =
  (compare: (a: number, b: number) => boolean): Operator =>
  (a, b) =>
    areOrdered(a, b) && compare(a as number, b as number);
const numeric =
  (calculate: (...numbers: number[]) => number) =>
  (...values: unknown[]): unknown =>
    values.every(isNumeric) ? calculate(...values.map(Number)) : MISSING;

function equals(a: unknown, b: unknown): boolean {
  if (b instanceof Choices) return [a].flat().every((item) => b.values.some((value) => equals(item, value)));
  return a !== MISSING && (a === b || (isNumeric(a) && isNumeric(b) && a <= b && a >= b));
}

const add = numeric((a, b) => a + b);
const subtract = numeric((a, b) => a - b);
let lastPattern = { source: '', regExp: /(?:)/ };

const OPERATORS: Record<string, Operator> = {
  '==': equals,
  '!=': (a, b) => a !== MISSING && b !== MISSING && !equals(a, b),
  '<': ordering((a, b) => a < b),
  '<=': ordering((a, b) => a <= b),
  '>': ordering((a, b) => a > b),
  '>=': ordering((a, b) => a >= b),
  '+': (a, b) => (typeof a === 'string' && typeof b === 'string' ? a + b : add(a, b)),
  '-': (a, b) => (b !== undefined ? subtract(a, b) : isNumeric(a) ? -a : MISSING),
  '*': numeric((a, b) => a * b),
  '/': numeric((a, b) => a / b),
  '^': numeric((a, b) => a ** b),
  mod: numeric((a, b) => ((a % b) + b) % b),
  '~='(text, source) {
    if (typeof text !== 'string' || typeof source !== 'string') return false;
    if (source !== lastPattern.source) lastPattern = { source, regExp: new RegExp(source) };
    return lastPattern.regExp.test(text);
  },
};

const MATH = ['abs', 'ceil', 'floor', 'log', 'log2', 'log10', 'max', 'min', 'round', 'sqrt'] as const;
const exists = (value: unknown): boolean => value !== MISSING && value !== NULL;

const FUNCTIONS = {
  ...Object.fromEntries(MATH.map((name) => [name, numeric(Math[name])])),
  exists,
  empty: (value: unknown) => !exists(value) || value === '' || (Array.isArray(value) && value.length === 0),
};

/** Only `rewrite` puts these into an expression. */
const HIDDEN = { $choices: (...values: unknown[]) => new Choices(values), $integer: BigInt, $number: Number };

const KEYWORDS = ['and', 'or', 'not', 'in', 'of', 'if', 'then', 'else', 'mod'];
const QUOTED = /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')/s;

export function compileFilter(expression: string): (feature: Feature) => boolean {
  const { compileExpression } = createRequire(import.meta.url)('filtrex') as typeof import('filtrex');
  const options = {
    operators: OPERATORS as never,
    extraFunctions: { ...FUNCTIONS, ...HIDDEN },
    constants: { true: true, false: false, null: NULL },
    customProp,
  };
  let evaluate: (feature: Feature) => unknown;
  try {
    evaluate = compileExpression(rewrite(expression), options);
  } catch (error) {
    const hint =
      error instanceof Refusal
        ? error.message
        : 'Write, for example: pop > 5000 and (kind == "city" or name ~= "^San ").';
    throw new UsageError(`cannot understand the expression: ${expression}`, hint);
  }
  return (feature) => {
    const result = evaluate(feature);
    if (!(result instanceof Error)) return result === true;
    throw new Fault(
      'transform',
      `the filter cannot be worked out: ${messageOf(result)}`,
      'Compare the value with something.',
    );
  };
}

class Refusal extends Error {}

/** Refuses what filtrex would refuse only on meeting a feature, and mends its `in`, its numbers and its ASCII-only names. */
function rewrite(expression: string): string {
  const parts = expression.split(QUOTED);
  const rewritePart = (part: string, i: number): string => {
    if (i % 2) {
      if (part.startsWith('"') && parts[i - 1].trimEnd().endsWith('~=')) checkPattern(part);
      return part;
    }
    if (/[%?]/.test(part)) throw new Refusal('Write mod for %, and if … then … else for ? and :.');
    if (/(^|[^<>=!~])=([^=]|$)|===|&&|\|\|/.test(part))
      throw new Refusal('Write == to compare, and the words and, or and not.');
    for (const [, name] of part.matchAll(/([a-z$_][\w$.]*)\s*\(/gi)) {
      if (Object.hasOwn(FUNCTIONS, name) || KEYWORDS.includes(name)) continue;
      throw new Refusal(
        `There is no function ${quote(name)}. ${didYouMean(name, Object.keys(FUNCTIONS)) ?? `There are ${Object.keys(FUNCTIONS).join(', ')}.`}`,
      );
    }
    return part
      .replace(/(?<![\w$.])(not\s+)?in\s*\(/g, (_, not) => `${not ? '!=' : '=='} $choices(`)
      .replace(/(?<![\w$.])\d{16,}(?![\w$.])/g, (digits) => `$integer("${digits}")`)
      .replace(/(?<![\p{L}\w$.])(\.\d+|\d*\.?\d+e[-+]?\d+)(?![\w$.])/giu, (digits) => `$number("${digits}")`)
      .replace(/[\p{L}\p{M}\w$]+/gu, (word) => (/^[\w$]+$/.test(word) ? word : `'${word}'`));
  };
  return parts.map(rewritePart).join('');
}

function checkPattern(literal: string): void {
  try {
    new RegExp(literal.slice(1, -1).replace(/\\(.)/g, '$1'));
  } catch (error) {
    throw new Refusal(`${messageOf(error)}.`);
  }
}

/** `holder` is the feature, or for `name of holder` a value. A name with dots that no property has is a path. */
function customProp(name: string, _: unknown, holder: unknown, type: string): unknown {
  const isBare = type === 'unescaped';
  let value: unknown;
  if (!(holder instanceof Feature)) value = memberOf(holder, name);
  else if (isBare && name === '$id') value = holder.id;
  else if (isBare && name === '$type') value = holder.shape?.type ?? holder.geometryType;
  else value = holder.getProperty(name);
  if (value === undefined && isBare && name.includes('.')) {
    const [first, ...rest] = name.split('.');
    value = rest.reduce(memberOf, customProp(first, _, holder, type));
  }
  return value === undefined ? MISSING : (value ?? NULL);
}

function memberOf(holder: unknown, name: string): unknown {
  return typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name)
    ? (holder as Record<string, unknown>)[name]
    : undefined;
}
