// The range of a property's values, and the first few. Numbers keep their text, so that none is rounded.
import { shorten } from '../../base/words.js';
import { textOf } from '../../json/output.js';
import { kindOf, numberOf, Span, toPlain, type Value } from '../../json/value.js';

interface Range<T> {
  least: T;
  most: T;
}

interface Figure {
  value: number;
  text: string;
}

export interface Values {
  numbers: Range<Figure> | undefined;
  /** By their UTF-16 code units, which puts dates in order. */
  texts: Range<string> | undefined;
  /** As JSON, and all different. */
  examples: string[];
}

const EXAMPLES = 3;
const LONGEST = 80;

export function emptyValues(): Values {
  return { numbers: undefined, texts: undefined, examples: [] };
}

export function addValue(values: Values, value: Value): void {
  const kind = kindOf(value);
  const { numbers, examples } = values;
  if (kind === 'null' || kind === 'missing') return;
  if (kind === 'string') {
    const text = shorten(toPlain(value) as string, LONGEST);
    addText(values, text);
    if (examples.length < EXAMPLES) addExample(values, JSON.stringify(text));
    return;
  }
  if (kind === 'number') {
    const number = numberOf(value);
    const isWithin = numbers && number >= numbers.least.value && number <= numbers.most.value;
    if (!isWithin || Math.abs(number) >= 2 ** 53) addNumber(values, { value: number, text: textOf(value) });
  }
  if (examples.length < EXAMPLES && !(value instanceof Span && value.end - value.start > 10 * LONGEST))
    addExample(values, textOf(value));
}

export function mergeValues(values: Values, { numbers, texts, examples }: Values): void {
  for (const number of numbers ? [numbers.least, numbers.most] : []) addNumber(values, number);
  for (const text of texts ? [texts.least, texts.most] : []) addText(values, text);
  for (const example of examples) addExample(values, example);
}

/** As JSON. If there are numbers it is theirs, and else that of the texts. */
export function rangeOf({ numbers, texts }: Values): [least: string, most: string] | undefined {
  if (numbers) return [numbers.least.text, numbers.most.text];
  return texts && [JSON.stringify(texts.least), JSON.stringify(texts.most)];
}

function addNumber(values: Values, number: Figure): void {
  values.numbers ??= { least: number, most: number };
  if (isLess(number, values.numbers.least)) values.numbers.least = number;
  if (isLess(values.numbers.most, number)) values.numbers.most = number;
}

function isLess(a: Figure, b: Figure): boolean {
  if (a.value !== b.value) return a.value < b.value;
  return [a, b].every(({ text }) => /^-?\d{16,400}$/.test(text)) && BigInt(a.text) < BigInt(b.text);
}

function addText(values: Values, text: string): void {
  values.texts ??= { least: text, most: text };
  if (text < values.texts.least) values.texts.least = text;
  if (text > values.texts.most) values.texts.most = text;
}

function addExample({ examples }: Values, json: string): void {
  const fits = json.length <= LONGEST || json.startsWith('"');
  if (fits && examples.length < EXAMPLES && !examples.includes(json)) examples.push(json);
}
