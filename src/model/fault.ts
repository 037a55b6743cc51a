import type { Severity } from '../base/errors.js';
import type { Kind, Place } from '../json/held.js';
import { kindOf, type Value } from '../json/value.js';
import type { Geometry } from './geometry/geometry.js';

/**
 * Something wrong in the current record, before its line and pointer are worked out. Throwing one rejects the record.
 * It is no `Error`, since a file may hold millions and none needs a stack.
 */
export class Fault {
  cause: unknown = undefined;
  /** The geometry that it was found in, if a step may have made that of the record's. */
  shape: Geometry | null | undefined = undefined;
  /** Where on the map it is, if that is not at the position that `place` names. */
  at: readonly [x: number, y: number] | undefined = undefined;
  /** As in Finding. */
  sketch: string | undefined = undefined;

  constructor(
    readonly rule: string,
    readonly message: string,
    readonly hint: string,
    /** Undefined stands for the record as a whole. */
    readonly place?: Place,
    readonly severity: Severity = 'error',
  ) {}
}

const ARTICLES: Record<Kind, string> = {
  missing: 'missing',
  null: 'null',
  boolean: 'a boolean',
  number: 'a number',
  string: 'a string',
  object: 'an object',
  array: 'an array',
};

/** What sort of thing a value is, to follow "is" in a message. */
export function sortOf(value: Value): string {
  return ARTICLES[kindOf(value)];
}
