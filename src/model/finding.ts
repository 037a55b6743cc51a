// From a fault to what a user is told.

import type { Finding } from '../base/errors.js';
import { PointerCursor, plainPointer } from '../json/locate.js';
import type { Value } from '../json/value.js';
import { kindOf, toPlain } from '../json/value.js';
import type { Fault } from './fault.js';

export function asId(value: Value): Finding['id'] {
  return kindOf(value) === 'string' || kindOf(value) === 'number' ? (toPlain(value) as Finding['id']) : null;
}

export function findingOf(
  { severity, rule, message, hint, cause, sketch }: Fault,
  file: string | null,
  where: Partial<Finding>,
): Finding {
  const { feature = null, id = null, pointer = '', line = null, column = null } = where;
  const finding: Finding = { severity, rule, message, hint, file, feature, id, pointer, line, column };
  if (cause !== undefined) finding.cause = cause;
  if (sketch !== undefined) finding.sketch = sketch;
  return finding;
}

/** The faults of a record whose text starts at an address, in the order of that text, each with its pointer and address. */
export function pointersOf(faults: readonly Fault[], start: number, plain: unknown): [Fault, string, number][] {
  const cursor = new PointerCursor(start);
  const addressOf = ({ place }: Fault): number => (typeof place === 'number' ? place : start);
  return (faults.length > 1 ? faults.toSorted((a, b) => addressOf(a) - addressOf(b)) : faults).map((fault) => {
    const { place } = fault;
    return [fault, typeof place === 'number' ? cursor.pointerAt(place) : plainPointer(plain, place), addressOf(fault)];
  });
}
