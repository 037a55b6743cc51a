// On a pipe, a `crs` may show only after a step has taken the features to be in another.
import { quote } from '../../base/words.js';
import { Fault } from '../../model/fault.js';
import { crsName } from '../../model/feature/crs.js';
import type { InputFile } from '../../model/feature/ledger.js';
import type { Step } from '../../steps/definition.js';
import { identityOf, isProjected } from './lookup.js';

/** Undefined if the step's results hold all the same. */
export function faultOfLateCrs(
  { definition, options }: Step,
  assumed: unknown,
  late: unknown,
  input: InputFile,
): Fault | undefined {
  const basis = late === undefined ? undefined : definition.restsOn?.(options);
  if (!basis || identityOf(late, input) === identityOf(assumed, input)) return undefined;
  if (basis === 'degrees' && !isProjected(late, input)) return undefined;
  const message = `the crs ${quote(crsName(late))} follows the features, which ${definition.name} has taken to be in ${quote(crsName(assumed))}`;
  return new Fault('crs', message, 'Put the reproject step first, with --from-crs, or read a plain file.');
}
