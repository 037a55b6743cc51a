// From a fault to what a user is told.

import type { Finding } from '../base/errors.js';
import type { Value } from '../json/value.js';
import { kindOf, toPlain } from '../json/value.js';
import type { Fault } from './fault.js';

export function asId(value: Value): Finding['id'] {
  return kindOf(value) === 'string' || kindOf(value) === 'number' ? (toPlain(value) as Finding['id']) : null;
}

export function findingOf(
  { severity, rule, message, hint, cause }: Fault,
  file: string | null,
  where: Partial<Finding>,
): Finding {
  const { feature = null, id = null, pointer = '', line = null, column = null } = where;
  const finding: Finding = { severity, rule, message, hint, file, feature, id, pointer, line, column };
  if (cause !== undefined) finding.cause = cause;
  return finding;
}
