// The functions of an expression. Those on text also take a number, as it is written, and give nothing for null.
import { quote } from '../../base/words.js';
import { textOf } from '../../json/output.js';
import { kindOf, NumberText, numberOf, stringOf, type Value } from '../../json/value.js';
import { Fault } from '../../model/fault.js';
import { jsonNumber, wholeNumber } from '../../model/number.js';
import { type Numeric, numeric, round } from './arithmetic.js';
import { type Operator, patternOf } from './operators.js';

interface Known {
  apply: Operator;
  /** Its arguments as a message shows them, and how many it may have. */
  takes?: string;
  least?: number;
  most?: number;
  /** It is given Values, and not plain JavaScript. */
  keepsText?: boolean;
  /** It has a pattern, and is this if what it puts in is written in the expression, where `$1` can mean a group. */
  withGroups?: Operator;
}

const WIDEST_PAD = 1000;

const exists = (value: Value): boolean => !['missing', 'null'].includes(kindOf(value));
const rough = (calculate: (value: number) => number): Known => ({
  apply: numeric((value) => calculate(Number(value))),
});
const whole = (calculate: (value: number) => number): Known => ({
  apply: numeric((value) => (typeof value === 'bigint' ? value : calculate(value))),
});
const extreme = (start: number, isBeyond: (a: Numeric, b: Numeric) => boolean): Known => ({
  apply: numeric((...values) => values.reduce((a, b) => (isBeyond(b, a) || Number.isNaN(b) ? b : a), start)),
});

function onText(takes: string, edit: (text: string, ...others: Value[]) => Value, optional = 0): Known {
  const most = takes.split(',').length;
  const apply: Operator = (...values) =>
    values.every(exists) ? edit(asText(values[0]), ...values.slice(1)) : undefined;
  return { apply, takes, least: most - optional, most, keepsText: true };
}

function conversion(what: string, digitsOf: (text: string) => string | undefined): Known {
  const apply: Operator = (value, ...fallback) => {
    const text = exists(value) ? asText(value).trim() : '';
    const digits = text && digitsOf(text);
    if (digits !== undefined) return digits ? new NumberText(digits) : null;
    if (fallback.length) return fallback[0];
    const shown = kindOf(value) === 'string' ? quote(asText(value)) : quote({ toString: () => text });
    const hint = 'Give a second argument to fall back on, or pass --rejects FILE to set such features aside.';
    throw new Fault('transform', `${shown} is no ${what}`, hint);
  };
  return { apply, takes: 'x, fallback', least: 1, most: 2, keepsText: true };
}

const replacing = (put: (text: string) => string | (() => string)): Known =>
  onText('s, pattern, with', (text, pattern, other) =>
    text.replace(patternOf(asText(pattern)), put(asText(other)) as string),
  );

export const FUNCTIONS = new Map<string, Known>([
  ['abs', { apply: numeric((value) => (value <= 0 ? -value || 0 : value)) }],
  ['ceil', whole(Math.ceil)],
  ['floor', whole(Math.floor)],
  ['round', { apply: numeric(round) }],
  ...(['log', 'log2', 'log10', 'sqrt'] as const).map((name) => [name, rough(Math[name])] as const),
  ['max', extreme(-Infinity, (a, b) => a > b)],
  ['min', extreme(Infinity, (a, b) => a < b)],
  ['exists', { apply: exists, keepsText: true }],
  ['empty', { apply: (value) => !exists(value) || value === '' || (Array.isArray(value) && value.length === 0) }],
  ['coalesce', { apply: (...values) => values.find(exists), takes: 'a, b, …', least: 1, keepsText: true }],
  ['number', conversion('number', jsonNumber)],
  ['integer', conversion('whole number', wholeNumber)],
  ['text', onText('x', (text) => text)],
  ['lower', onText('s', (text) => text.toLowerCase())],
  ['upper', onText('s', (text) => text.toUpperCase())],
  ['trim', onText('s', (text) => text.trim())],
  ['substr', onText('s, start, length', substring, 1)],
  ['replace', { ...replacing((text) => () => text), withGroups: replacing((text) => text).apply }],
  ['pad', onText('x, width', pad)],
]);

function asText(value: Value): string {
  const text = stringOf(value);
  if (text !== undefined) return text;
  if (typeof value === 'number' && !Number.isFinite(value)) throw notFinite(value);
  const json = textOf(value);
  return json[0] === '"' ? JSON.parse(json) : json;
}

export function notFinite(value: number): Fault {
  const hint = 'Guard the expression with if … then … else null, or pass --rejects FILE to set such features aside.';
  return new Fault('transform', `the expression gives ${value}, which is not a finite number`, hint);
}

/** A negative start counts from the end. */
function substring(text: string, start: Value, length: Value = Number.MAX_SAFE_INTEGER): string {
  return [...text]
    .slice(countOf(start))
    .slice(0, Math.max(countOf(length), 0))
    .join('');
}

/** The zeros go after a minus sign. */
function pad(text: string, width: Value): string {
  if (countOf(width) > WIDEST_PAD) throw new Fault('transform', `pad cannot make text over ${WIDEST_PAD} wide`, '');
  return text.replace(/^(-(?=\d))?/, `$&${'0'.repeat(Math.max(countOf(width) - [...text].length, 0))}`);
}

function countOf(value: Value): number {
  if (Number.isInteger(numberOf(value))) return numberOf(value);
  throw new Fault('transform', `a position or a width must be a whole number, not ${quote(asText(value))}`, '');
}
