// Runs a user's function on plain objects as a step. What the function leaves as it was keeps its source text.
import type { Feature as PlainFeature } from 'geojson';
import { plainCopy, reconcile } from '../json/reconcile.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { readFeature } from '../model/feature/read.js';
import { followBounds } from '../model/geometry/bounds.js';
import { Call, type Slots } from './calls.js';
import type { Apply } from './definition.js';

// biome-ignore lint/suspicious/noExplicitAny: the caller knows the geometry and properties of its own data.
type AnyFeature = PlainFeature<any, any>;

type Made = AnyFeature | Iterable<AnyFeature> | null;

/** Returns the feature, changed or not; several; or null to drop it. It may be async. */
export type PlainFunction = (feature: AnyFeature) => Made | PromiseLike<Made>;

/** Once a function has given a promise, all its calls are left for later, so that the features keep their order. */
export function applyPlain(name: string, transform: PlainFunction, slots: Slots): Apply {
  const call = (feature: Feature): unknown => transform(plainCopy(feature.members) as PlainFeature);
  const finish = (feature: Feature, result: unknown, emit: (feature: Feature) => void): void => {
    if (result === undefined)
      throw new Fault('transform', `the step ${name} returned nothing`, 'Return the feature, or null to drop it.');
    if (typeof result === 'object' && result !== null && Symbol.asyncIterator in result) throw notAwaited(name);
    const isMany = typeof result === 'object' && result !== null && Symbol.iterator in result;
    for (const made of isMany ? (result as Iterable<unknown>) : [result]) {
      if (made instanceof Promise) throw notAwaited(name);
      if (made !== null) emit(adopt(made, feature));
    }
  };
  let isAsync = transform.constructor.name === 'AsyncFunction';
  let isKnown = isAsync;
  return (feature, emit) => {
    // The first call takes a slot in case it turns out to need one.
    const hasSlot = !isKnown && slots.tryTake();
    isAsync ||= !isKnown && !hasSlot;
    isKnown = true;
    if (isAsync) return new Call(slots, call, finish);
    let result: unknown;
    try {
      result = call(feature);
      isAsync = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    } finally {
      if (hasSlot && !isAsync) slots.release();
    }
    if (!isAsync) return finish(feature, result, emit);
    if (!hasSlot) slots.force();
    return new Call(slots, call, finish).follow(result as PromiseLike<unknown>);
  };
}

function notAwaited(name: string): Fault {
  const hint = 'Return one promise of them all, as Promise.all gives.';
  return new Fault('transform', `the step ${name} returned features that are each still to come`, hint);
}

function adopt(made: unknown, original: Feature): Feature {
  const { ledger } = original;
  ledger.plain = made;
  const feature = readFeature(
    reconcile(made, original.members),
    { inCollection: true, crs: original.outerCrs },
    ledger,
  );
  feature.wasBare = original.wasBare;
  feature.inCollection = original.inCollection;
  feature.newCrs = original.newCrs;
  if (feature.faults.length === 0 && feature.members.has('geometry')) {
    const { shape } = feature;
    if (shape?.members.isEdited) {
      const members = shape.members.clone();
      followBounds(members, original.shape, shape);
      feature.shape = shape.withMembers(members);
      feature.members.set('geometry', members);
    }
    followBounds(feature.members, original.shape, shape);
  }
  return feature;
}
