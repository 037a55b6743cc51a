// A Value is JSON in any mix of two forms: plain JavaScript, and Held values such as spans of the source text.
// Steps read Values through the functions here, so they need not know which form they were given.
import { Held, type Kind, type Place } from './held.js';
import { ARRAY, COUNT, END, KIND, NEXT, NUMBER, START } from './layout.js';
import { writeSource, writeText, writeValue } from './output.js';
import { firstItem, plainOf } from './tape.js';
import { kernel, workspace } from './workspace.js';

export type Value = unknown;

const KINDS: Kind[] = ['null', 'boolean', 'boolean', 'number', 'string', 'object', 'array', 'array', 'array'];

/** The kind of a node of the tape. */
export function kindAt(node: number): Kind {
  return node ? KINDS[workspace.nodes[node + KIND]] : 'missing';
}

/** A value that is still its source text. It is valid until the next record is scanned. */
export class Span extends Held {
  constructor(readonly node: number) {
    super();
  }

  get start(): number {
    return workspace.nodes[this.node + START];
  }

  get end(): number {
    return workspace.nodes[this.node + END];
  }

  /** Whether the scanner read it as a position or a list of them. */
  get isPositions(): boolean {
    return workspace.nodes[this.node + KIND] > ARRAY;
  }

  kind(): Kind {
    return kindAt(this.node);
  }

  write(): void {
    writeSource(this.start, this.end);
  }

  toPlain(bigint: boolean): unknown {
    return plainOf(this.node, bigint);
  }

  place(): Place {
    return this.start;
  }
}

/** A number that is written as the given text. */
export class NumberText extends Held {
  constructor(readonly text: string) {
    super();
  }

  kind(): Kind {
    return 'number';
  }

  write(): void {
    writeText(this.text);
  }

  toPlain(bigint: boolean): number | bigint {
    const value = Number(this.text);
    return bigint && !Number.isSafeInteger(value) && /^-?\d+$/.test(this.text) ? BigInt(this.text) : value;
  }

  place(): undefined {
    return undefined;
  }
}

export function kindOf(value: Value): Kind {
  if (value instanceof Held) return value.kind();
  if (value === null) return 'null';
  switch (typeof value) {
    case 'object':
      return Array.isArray(value) ? 'array' : value instanceof Date ? 'string' : 'object';
    case 'number':
    case 'bigint':
      return 'number';
    case 'string':
      return 'string';
    case 'boolean':
      return 'boolean';
    default:
      return 'missing';
  }
}

/** An array that a step built, which unlike a plain one may hold Held values. */
export class List extends Held {
  constructor(
    readonly items: readonly Value[],
    private readonly source?: Place,
  ) {
    super();
  }

  kind(): Kind {
    return 'array';
  }

  write(): void {
    writeValue(this.items);
  }

  toPlain(bigint: boolean): unknown[] {
    return this.items.map((item) => toPlain(item, bigint));
  }

  place(): Place | undefined {
    return this.source;
  }
}

/** The items of an array; undefined for any other value. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  if (!(value instanceof Held)) return Array.isArray(value) ? value : undefined;
  if (value.kind() !== 'array') return undefined;
  if (value instanceof List) return value.items;
  if (!(value instanceof Span)) return value.toPlain(true) as unknown[];
  const items: Value[] = new Array(workspace.nodes[value.node + COUNT]);
  let child = firstItem(value.node);
  for (let i = 0; child; child = workspace.nodes[child + NEXT]) items[i++] = new Span(child);
  return items;
}

/** The length of an array; -1 for any other value. */
export function lengthOf(value: Value): number {
  const isListed = value instanceof Span && workspace.nodes[value.node + KIND] >= ARRAY;
  return isListed ? workspace.nodes[value.node + COUNT] : (itemsOf(value)?.length ?? -1);
}

/** The value of a number; NaN for any other value. */
export function numberOf(value: Value): number {
  if (typeof value === 'number') return value;
  if (value instanceof Span)
    return workspace.nodes[value.node + KIND] === NUMBER ? kernel.numberAt(value.start) : Number.NaN;
  return kindOf(value) === 'number' ? Number(toPlain(value)) : Number.NaN;
}

/** The value of a string; undefined for any other value. */
export function stringOf(value: Value): string | undefined {
  const plain = value instanceof Held && value.kind() === 'string' ? value.toPlain(false) : value;
  return typeof plain === 'string' ? plain : undefined;
}

export function toPlain(value: Value, bigint = true): unknown {
  return value instanceof Held ? value.toPlain(bigint) : value;
}

/** The place of a value. One that has none of its own, such as a plain number, is known by its holder and key. */
export function placeOf(value: Value, holder: Value = value, key?: string | number): Place {
  return (value instanceof Held ? value.place() : undefined) ?? { holder, key };
}
