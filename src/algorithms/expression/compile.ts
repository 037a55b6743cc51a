// Turns an expression into a function of a feature. It is made of closures, so no text of the user's is ever run.
import { messageOf, UsageError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/words.js';
import type { Feature } from '../../model/feature/feature.js';
import { fieldOf, isBuiltIn, memberOf } from '../../model/feature/field.js';
import { type Named, namedField, namedProperty } from '../../steps/named.js';
import { FUNCTIONS, OPERATORS, patternOf, truthOf } from './operators.js';
import { BadExpression, type Node, parseExpression } from './parse.js';

type Evaluate = (feature: Feature) => unknown;

export interface Expression {
  evaluate: Evaluate;
  /** The properties that it reads. */
  names: Named[];
}

export function compileExpression(source: string): Expression {
  const names: Named[] = [];
  try {
    return { evaluate: compile(parseExpression(source), names), names };
  } catch (error) {
    if (!(error instanceof BadExpression)) throw error;
    throw new UsageError(`cannot understand the expression: ${source}`, error.message);
  }
}

function compile(node: Node, names: Named[]): Evaluate {
  if (node.kind === 'value') return () => node.value;
  if (node.kind === 'name') return compileName(node, names);
  const operands = node.operands.map((operand) => compile(operand, names));
  const [a, b, c] = operands;
  if (node.kind === 'comparison') {
    for (const [i, operator] of node.operators.entries()) if (operator === '~=') checkPattern(node.operands[i + 1]);
    const tests = node.operators.map((operator, i) => applied(OPERATORS[operator], operands.slice(i, i + 2)));
    return tests.length === 1 ? tests[0] : (feature) => tests.every((test) => test(feature));
  }
  if (node.kind === 'call') return applied(functionNamed(node.name), operands);
  if (node.operator === 'and') return (feature) => truthOf(a(feature)) && truthOf(b(feature));
  if (node.operator === 'or') return (feature) => truthOf(a(feature)) || truthOf(b(feature));
  if (node.operator === 'if') return (feature) => (truthOf(a(feature)) ? b(feature) : c(feature));
  return applied(OPERATORS[node.operator], operands);
}

function compileName({ name, isQuoted, of }: Node & { kind: 'name' }, names: Named[]): Evaluate {
  if (of) {
    const holder = compile(of, names);
    return (feature) => memberOf(holder(feature), name, !isQuoted);
  }
  if (isQuoted) {
    const hint = `Single quotes hold the name of a property. Text takes double quotes: ${JSON.stringify(name)}.`;
    names.push({ ...namedProperty(name), hint });
    return (feature) => feature.getProperty(name);
  }
  if (!isBuiltIn(name)) names.push(namedField(name));
  return (feature) => fieldOf(feature, name);
}

function applied(operator: (...values: unknown[]) => unknown, operands: Evaluate[]): Evaluate {
  const [a, b] = operands;
  if (operands.length === 2) return (feature) => operator(a(feature), b(feature));
  return (feature) => operator(...operands.map((operand) => operand(feature)));
}

function functionNamed(name: string): (...values: unknown[]) => unknown {
  const known = FUNCTIONS.get(name);
  if (known) return known;
  const all = [...FUNCTIONS.keys()];
  throw new BadExpression(
    `There is no function ${quote(name)}. ${didYouMean(name, all) ?? `There are ${all.join(', ')}.`}`,
  );
}

function checkPattern(node: Node): void {
  try {
    if (node.kind === 'value' && typeof node.value === 'string') patternOf(node.value);
  } catch (error) {
    throw new BadExpression(`${messageOf(error)}.`);
  }
}
