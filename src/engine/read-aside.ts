// Reads a file that a step needs, such as a table to join to, before the run itself begins.
import { type Finding, GeoJSONError, relayed } from '../base/errors.js';
import type { Feature } from '../model/feature/feature.js';
import { execute } from './execute.js';
import type { Request } from './job.js';
import { WARNING_SAMPLE } from './summary.js';

/** Calls back for each feature, in order and on this thread. A fault in the file is bad usage. */
export async function readAside(
  file: string,
  { settings, keyField }: Pick<Request, 'settings' | 'keyField'>,
  visit: (feature: Feature) => void,
  onFinding: (finding: Finding) => void,
): Promise<void> {
  const steps = [{ definition: { name: 'read', needsCrs: !keyField, create: () => visit }, options: {} }];
  const samples = { warningSample: WARNING_SAMPLE, errorSample: 1 };
  try {
    await execute({
      inputs: [file],
      steps,
      output: undefined,
      settings: { ...settings, threads: 1 },
      keyField,
      onFinding,
      ...samples,
    });
  } catch (error) {
    throw error instanceof GeoJSONError
      ? Object.assign(relayed(error.message.replace(/, or pass --rejects.*/, '.')), { cause: error.finding })
      : error;
  }
}
