// Between plain objects in a stream and the feature model.
import { type Finding, UsageError } from '../base/errors.js';
import { plainPointer } from '../json/locate.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import type { Ledger } from '../model/feature/ledger.js';
import { readFeature } from '../model/feature/read.js';
import { asId, findingOf } from '../model/finding.js';
import { NONE } from '../model/geometry/geometry.js';
import { SHAPES } from '../model/geometry/types.js';
import { provenanceOf } from './provenance.js';

/** Hands a plain object on as a feature. Returns its findings, in which `index` is its number. */
export function passObject(
  given: unknown,
  index: number,
  ledger: Ledger,
  receive: (feature: Feature) => void,
): readonly Finding[] {
  const object = isStreamedItem(given) ? given.value : given;
  try {
    receive(readFeature(asRecord(object), { inCollection: false, crs: provenanceOf(object)?.crs }, ledger));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    ledger.add(error);
  }
  if (ledger.faults.length === 0) {
    ledger.settle();
    return NONE;
  }
  const findings = ledger.faults.map((fault) => {
    const place = typeof fault.place === 'number' ? undefined : fault.place;
    const pointer = plainPointer(object, place) || plainPointer(ledger.plain, place);
    return findingOf(fault, null, {
      feature: index,
      id: asId((object as { id?: unknown } | null)?.id),
      pointer,
      line: null,
      column: null,
    });
  });
  ledger.settle();
  return findings;
}

/** Whether this is a plain Feature that the model would not change: it has no type to respell. */
export function isWrittenAsItIs(object: unknown): boolean {
  const { type, geometry } = (object ?? {}) as { type?: unknown; geometry?: { type?: string } | null };
  if (type !== 'Feature' || Object.getPrototypeOf(object) !== Object.prototype) return false;
  return geometry === null || (typeof geometry?.type === 'string' && Object.hasOwn(SHAPES, geometry.type));
}

/** The streamers of stream-json give each value with its key. */
function isStreamedItem(object: unknown): object is { value: unknown } {
  return (
    typeof object === 'object' &&
    object !== null &&
    'value' in object &&
    'key' in object &&
    Object.keys(object).length === 2
  );
}

const STANDARD_MEMBERS = ['type', 'id', 'bbox', 'properties', 'geometry', 'coordinates', 'geometries'];

/** An instance of a class may give its members by `toJSON` or by getters, and not as its own. */
function asRecord(value: unknown): unknown {
  if (
    typeof value !== 'object' ||
    value === null ||
    Array.isArray(value) ||
    Object.getPrototypeOf(value) === Object.prototype
  )
    return value;
  if (value instanceof Uint8Array)
    throw new UsageError('this stream takes Features, but was given bytes', 'Put parse() before it.');
  const instance = value as Record<string, unknown>;
  if (typeof instance.toJSON === 'function') return instance.toJSON();
  const inherited = STANDARD_MEMBERS.filter((name) => name in instance && !Object.hasOwn(instance, name));
  return { ...instance, ...Object.fromEntries(inherited.map((name) => [name, instance[name]])) };
}
