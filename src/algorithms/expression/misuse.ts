// Text is never taken for a number. But every cell of CSV is text, so a result that is missing for that reason is warned of.
import { quote } from '../../base/words.js';
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import { jsonNumber } from '../../model/number.js';

let misused: string | undefined;

/** Notes a value that stood where a number was needed. With `onlyDigits` it counts only if it spells one. */
export function noteMisuse(value: unknown, onlyDigits: boolean): void {
  if (typeof value === 'string' && (!onlyDigits || jsonNumber(value.trim()) !== undefined)) misused ??= value;
}

export function warnOfMisuse({ ledger }: Feature): void {
  if (misused === undefined) return;
  const text = misused;
  misused = undefined;
  if (!ledger.countWarning('text-as-number')) return;
  const message = `the expression uses the text ${quote(text)} as a number, which gives false or nothing`;
  const hint = 'Write number(…) to convert it, or text(…) to join a number to it.';
  ledger.add(new Fault('text-as-number', message, hint, undefined, 'warning'));
}
