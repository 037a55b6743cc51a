// Reads an expression into a tree. From loosest to tightest: if, or, and, not, in, comparisons, + and -, * / and mod,
// a leading minus, ^, of.
export type Node = { at: number } & (
  | { kind: 'value'; value: unknown; text?: string }
  /** A property of the feature, or with `of` a member of a value. */
  | { kind: 'name'; name: string; isQuoted: boolean; of?: Node }
  | { kind: 'call'; name: string; operands: Node[] }
  /** `operator` is as it is typed, or one of `negate`, `list`, and `choices` for the list after `in`. */
  | { kind: 'operation'; operator: string; operands: Node[] }
  /** One comparison or a chain of them, such as `1 < n <= 5`. */
  | { kind: 'comparison'; operators: string[]; operands: Node[] }
);

export interface Assignment {
  target: Node & { kind: 'name' };
  value: Node;
}

/** Its message says what to write instead, at this index of the source. */
export class BadExpression extends Error {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}

interface Token {
  kind: 'number' | 'word' | 'text' | 'quoted' | 'sign' | 'end';
  text: string;
  at: number;
}

const LETTER = String.raw`\p{L}\p{M}\p{N}_$`;
const TOKEN = new RegExp(
  [
    String.raw`(?<number>(?:\d+\.\d+|\.\d+|\d+)(?:[eE][-+]?\d+)?(?![${LETTER}.]))`,
    // A name may start with a digit only if it is in another script, as 2層 is.
    String.raw`(?<word>(?:[\p{L}_$]|\w+(?=[^\0-\x7f])[\p{L}\p{M}])[${LETTER}.]*)`,
    String.raw`"(?<text>(?:\\.|[^"\\])*)"`,
    String.raw`'(?<quoted>(?:\\.|[^'\\])*)'`,
    String.raw`(?<sign>===|[=!~<>]=|&&|\|\||\S)`,
  ].join('|'),
  'gsu',
);

const CONSTANTS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>=', '~='];
const MOST_NESTED = 200;
const ASSIGNMENT = "Write, for example: density = pop / area; 'two words' = 1.";

export function parseExpression(source: string): Node {
  return new Parser(source).whole();
}

/** `NAME = EXPR; …` */
export function parseAssignments(source: string): Assignment[] {
  return new Parser(source).assignments();
}

function tokenOf({ groups = {}, index }: RegExpExecArray): Token {
  const [kind, text] = Object.entries(groups).find(([, text]) => text !== undefined) as [Token['kind'], string];
  // Any other backslash stays, for the sake of patterns.
  const escaped = kind === 'text' ? /\\([\\"])/g : /\\([\\'])/g;
  return { kind, text: text.replace(escaped, '$1'), at: index };
}

class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  constructor(source: string) {
    this.tokens = [...[...source.matchAll(TOKEN)].map(tokenOf), { kind: 'end', text: '', at: source.length }];
  }

  whole(): Node {
    const node = this.expression();
    if (this.tokens[this.next].kind !== 'end') throw this.unexpected('an operator');
    return node;
  }

  assignments(): Assignment[] {
    const assignments: Assignment[] = [];
    do {
      const { kind, text: name, at } = this.tokens[this.next];
      if (kind === 'end' && assignments.length) break;
      if (kind !== 'word' && kind !== 'quoted') throw new BadExpression(`It needs a name here. ${ASSIGNMENT}`, at);
      this.next++;
      if (!this.take('=')) throw new BadExpression(`It needs "=" here. ${ASSIGNMENT}`, this.tokens[this.next].at);
      assignments.push({ target: { kind: 'name', name, isQuoted: kind === 'quoted', at }, value: this.expression() });
    } while (this.take(';'));
    if (this.tokens[this.next].kind !== 'end') throw this.unexpected('an operator or ";"');
    return assignments;
  }

  private expression(): Node {
    return this.chain(['or'], () => this.chain(['and'], () => this.membership()));
  }

  private membership(): Node {
    return this.chain(['in', 'not in'], () => this.comparison());
  }

  private comparison(): Node {
    const [operators, operands]: [string[], Node[]] = [[], [this.sum()]];
    for (;;) {
      const among = this.take('in (', 'not in (');
      const operator = among ? (among === 'in (' ? '==' : '!=') : this.take(...COMPARISONS);
      if (!operator)
        return operators.length ? { kind: 'comparison', operators, operands, at: operands[0].at } : operands[0];
      operators.push(operator);
      operands.push(among ? operation('choices', ...this.list()) : this.sum());
    }
  }

  private sum(): Node {
    return this.chain(['+', '-'], () => this.chain(['*', '/', 'mod'], () => this.prefixed()));
  }

  private prefixed(): Node {
    if (++this.depth > MOST_NESTED)
      throw new BadExpression(`Nest it no more than ${MOST_NESTED} deep.`, this.tokens[this.next].at);
    let node: Node;
    if (this.take('-')) node = operation('negate', this.prefixed());
    else if (this.take('not')) node = operation('not', this.membership());
    else if (this.take('if')) node = operation('if', this.before('then'), this.before('else'), this.expression());
    else {
      node = this.operand();
      if (this.take('^')) node = operation('^', node, this.prefixed());
    }
    this.depth--;
    return node;
  }

  private operand(): Node {
    if (this.take('(')) {
      if (this.sees(')')) throw this.unexpected('a value');
      const items = this.list();
      return items.length === 1 ? items[0] : operation('list', ...items);
    }
    const { kind, text, at } = this.tokens[this.next];
    if (kind === 'sign' || kind === 'end') throw this.unexpected('a value');
    this.next++;
    if (kind === 'text') return { kind: 'value', value: text, at };
    const isLong = kind === 'number' && /^\d+$/.test(text) && !Number.isSafeInteger(Number(text));
    if (kind === 'number') return { kind: 'value', value: isLong ? BigInt(text) : Number(text), text, at };
    if (this.take('(')) return { kind: 'call', name: text, operands: this.list(), at };
    if (kind === 'word' && CONSTANTS.has(text)) return { kind: 'value', value: CONSTANTS.get(text), at };
    return {
      kind: 'name',
      name: text,
      isQuoted: kind === 'quoted',
      of: this.take('of') ? this.operand() : undefined,
      at,
    };
  }

  /** What follows an opening parenthesis. */
  private list(): Node[] {
    const items: Node[] = [];
    if (this.take(')')) return items;
    do items.push(this.expression());
    while (this.take(','));
    if (!this.take(')')) throw this.unexpected('"," or ")"');
    return items;
  }

  private before(word: string): Node {
    const node = this.expression();
    if (!this.take(word)) throw this.unexpected(`"${word}"`);
    return node;
  }

  private chain(operators: string[], operand: () => Node): Node {
    let node = operand();
    for (let operator = this.take(...operators); operator; operator = this.take(...operators))
      node = operation(operator, node, operand());
    return node;
  }

  /** Passes over the first of these that comes next. Each is one or more tokens, with spaces between. */
  private take(...choices: string[]): string | undefined {
    const found = choices.find((choice) => this.sees(choice));
    if (found) this.next += found.split(' ').length;
    return found;
  }

  private sees(choice: string): boolean {
    return choice.split(' ').every((text, i) => {
      const token = this.tokens[this.next + i];
      return token?.text === text && (token.kind === 'word' || token.kind === 'sign');
    });
  }

  private unexpected(wanted: string): BadExpression {
    const { kind, text, at } = this.tokens[this.next];
    const sign = kind === 'sign' ? text : '';
    if (/^[%?]$/.test(sign)) return new BadExpression('Write mod for %, and if … then … else for ? and :.', at);
    if (/^(=|===|&&|\|\||!)$/.test(sign))
      return new BadExpression('Write == to compare, and the words and, or and not.', at);
    if (/^["']$/.test(sign)) return new BadExpression(`Close this ${sign}.`, at);
    return new BadExpression(`It needs ${wanted} here.`, at);
  }
}

function operation(operator: string, ...operands: Node[]): Node {
  return { kind: 'operation', operator, operands, at: operands[0]?.at ?? 0 };
}
