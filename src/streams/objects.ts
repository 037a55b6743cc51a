// Between plain objects in a stream and the feature model.
import type { Finding } from '../errors.js';
import { Fault } from '../feature/fault.js';
import type { Feature } from '../feature/feature.js';
import type { Ledger } from '../feature/ledger.js';
import { readFeature } from '../feature/read.js';
import { plainPointer } from '../json/locate.js';
import { asId, findingOf } from '../read/records.js';
import { outerCrs } from './verdicts.js';

/** Hands a plain object on as a feature. Returns its findings, in which `index` is its number. */
export function passObject(
  object: unknown,
  index: number,
  ledger: Ledger,
  receive: (feature: Feature) => void,
): Finding[] {
  try {
    receive(readFeature(object, { inCollection: false, crs: outerCrs.get(object as object) }, ledger));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    ledger.add(error);
  }
  const findings = ledger.faults.map((fault) => {
    const place = typeof fault.place === 'number' ? undefined : fault.place;
    const pointer = plainPointer(object, place) || plainPointer(ledger.plain, place);
    return findingOf(fault, null, {
      feature: index,
      id: asId((object as { id?: unknown }).id),
      pointer,
      line: null,
      column: null,
    });
  });
  ledger.settle();
  return findings;
}

export function toObject(feature: Feature, bigint = true): Record<string, unknown> {
  const object = feature.members.toPlain(bigint);
  if (feature.outerCrs !== undefined) outerCrs.set(object, feature.outerCrs);
  return object;
}
