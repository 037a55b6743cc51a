export type Kind = 'missing' | 'null' | 'boolean' | 'number' | 'string' | 'object' | 'array';

/** Where a value came from: the address of its text, or else the plain array or object that is it or holds it. */
export type Place = number | { holder: unknown; key?: string | number };

/** A JSON value that is not plain JavaScript: it keeps source text, or edits, and knows how to write itself. */
export abstract class Held {
  abstract kind(): Kind;
  abstract write(): void;
  abstract toPlain(bigint: boolean): unknown;
  abstract place(): Place | undefined;
}
