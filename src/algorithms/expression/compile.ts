// Turns an expression into a function of a feature. It is made of closures, so no text of the user's is ever run.
// What is only passed on, by a name, an `if` or `coalesce`, stays a Value and so keeps its text.
import { messageOf } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/words.js';
import { List, NumberText, toPlain, type Value } from '../../json/value.js';
import type { Feature } from '../../model/feature/feature.js';
import { memberOf } from '../../model/feature/field.js';
import { jsonNumber } from '../../model/number.js';
import { namedProperty } from '../../steps/named.js';
import { withCaret } from './caret.js';
import { Fields } from './fields.js';
import { FUNCTIONS } from './functions.js';
import { warnOfMisuse } from './misuse.js';
import { OPERATORS, type Operator, patternOf, truthOf } from './operators.js';
import { BadExpression, type Node, parseAssignments, parseExpression } from './parse.js';

type Evaluate = (feature: Feature) => Value;

export interface Compiled {
  /** What it reads. */
  fields: Fields;
  /** It has a pattern, which can backtrack for ever. */
  mayStall: boolean;
}

export interface Assignment {
  /** Undefined for the id. */
  name: string | undefined;
  evaluate: Evaluate;
}

/** Throws a UsageError. */
export function compileTest(source: string): Compiled & { holds(feature: Feature): boolean } {
  const compiler = new Compiler();
  const evaluate = withCaret(source, () => watched(compiler.plain(parseExpression(source))));
  return { ...compiler, holds: (feature) => evaluate(feature) === true };
}

/** Throws a UsageError. */
export function compileAssignments(source: string): Compiled & { assignments: Assignment[] } {
  const compiler = new Compiler();
  const assignments = withCaret(source, () =>
    parseAssignments(source).map(({ target: { name, isQuoted, at }, value }) => {
      const isId = name === '$id' && !isQuoted;
      if (!isQuoted && !isId && Fields.isBuiltIn(name))
        throw new BadExpression(`${name} cannot be set. For a property of that name, write '${name}'.`, at);
      const evaluate = watched(compiler.value(value));
      compiler.fields.assume(name);
      return { name: isId ? undefined : name, evaluate };
    }),
  );
  return { ...compiler, assignments };
}

function watched(evaluate: Evaluate): Evaluate {
  return (feature) => {
    try {
      return evaluate(feature);
    } finally {
      warnOfMisuse(feature);
    }
  };
}

class Compiler implements Compiled {
  readonly fields = new Fields();
  mayStall = false;

  /** Its results are plain JavaScript. */
  plain(node: Node): Evaluate {
    if (node.kind === 'value') return () => node.value;
    if (node.kind === 'comparison') return this.comparison(node);
    if (node.kind !== 'operation' || node.operator === 'if') {
      const evaluate = this.value(node);
      return (feature) => toPlain(evaluate(feature));
    }
    const operands = node.operands.map((operand) => this.plain(operand));
    const [a, b] = operands;
    if (node.operator === 'and') return (feature) => truthOf(a(feature)) && truthOf(b(feature));
    if (node.operator === 'or') return (feature) => truthOf(a(feature)) || truthOf(b(feature));
    return applied(OPERATORS[node.operator], operands);
  }

  value(node: Node): Evaluate {
    if (node.kind === 'name') return this.name(node);
    if (node.kind === 'call') return this.call(node);
    if (node.kind === 'value' && node.text) {
      const number = new NumberText(jsonNumber(node.text) as string);
      return () => number;
    }
    if (node.kind === 'operation' && node.operator === 'list') {
      const items = node.operands.map((operand) => this.value(operand));
      return (feature) => new List(items.map((item) => item(feature)));
    }
    if (node.kind !== 'operation' || node.operator !== 'if') return this.plain(node);
    const [test, yes, no] = node.operands.map((operand, i) => (i ? this.value(operand) : this.plain(operand)));
    return (feature) => (truthOf(test(feature)) ? yes(feature) : no(feature));
  }

  private comparison({ operators, operands: nodes }: Node & { kind: 'comparison' }): Evaluate {
    for (const [i, operator] of operators.entries()) if (operator === '~=') this.checkPattern(nodes[i + 1]);
    const operands = nodes.map((node) => this.plain(node));
    const tests = operators.map((operator, i) => applied(OPERATORS[operator], operands.slice(i, i + 2)));
    return tests.length === 1 ? tests[0] : (feature) => tests.every((test) => test(feature));
  }

  private name({ name, isQuoted, of }: Node & { kind: 'name' }): Evaluate {
    if (of) {
      const holder = this.value(of);
      return (feature) => memberOf(holder(feature), name, !isQuoted);
    }
    if (!isQuoted) return this.fields.reader(name);
    const hint = `Single quotes hold the name of a property. Text takes double quotes: ${JSON.stringify(name)}.`;
    this.fields.expect({ ...namedProperty(name), hint });
    return (feature) => feature.properties?.get(name);
  }

  private call({ name, operands, at }: Node & { kind: 'call' }): Evaluate {
    const known = FUNCTIONS.get(name);
    if (!known) {
      const all = [...FUNCTIONS.keys()];
      const advice = didYouMean(name, all) ?? `There are ${all.join(', ')}.`;
      throw new BadExpression(`There is no function ${quote(name)}. ${advice}`, at);
    }
    const { apply, takes = '', least = 0, most = Infinity, keepsText, withGroups } = known;
    if (operands.length < least || operands.length > most) throw new BadExpression(`Write ${name}(${takes}).`, at);
    if (withGroups) this.checkPattern(operands[1]);
    const evaluators = operands.map((operand) => (keepsText ? this.value(operand) : this.plain(operand)));
    return applied(withGroups && operands[2].kind === 'value' ? withGroups : apply, evaluators);
  }

  private checkPattern(node: Node): void {
    this.mayStall = true;
    try {
      if (node.kind === 'value' && typeof node.value === 'string') patternOf(node.value);
    } catch (error) {
      throw new BadExpression(`${messageOf(error)}.`, node.at);
    }
  }
}

function applied(operator: Operator, operands: Evaluate[]): Evaluate {
  const [a, b] = operands;
  if (operands.length === 1) return (feature) => operator(a(feature));
  if (operands.length === 2) return (feature) => operator(a(feature), b(feature));
  return (feature) => operator(...operands.map((operand) => operand(feature)));
}
