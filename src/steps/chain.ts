// Joins steps into one function.

import { messageOf, UsageError } from '../base/errors.js';
import { WorkspaceFull } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { NONE } from '../model/geometry/geometry.js';
import type { Apply, Step } from './definition.js';
import { seeker } from './named.js';

export type Receiver = (feature: Feature) => void;

/** Makes each step ready. What it returns sends a feature through them all and on to `last`, or throws a Fault. */
export async function createChain(steps: readonly Step[], last: Receiver): Promise<Receiver> {
  const applies: Apply[] = [];
  for (const [i, { definition, options }] of steps.entries()) {
    const apply = await definition.create(options);
    if (typeof apply !== 'function')
      throw new UsageError(`the create of ${definition.name} must return (feature, emit) => void`);
    if (apply.constructor.name === 'AsyncFunction') throw asyncStep(definition.name);
    const names = definition.names?.(options) ?? [];
    applies.push(names.length ? preceded(apply, seeker(definition.name, i, names)) : apply);
  }
  return applies.reduceRight((next: Receiver, apply, i) => link(steps[i].definition.name, apply, next), last);
}

function preceded(apply: Apply, look: Receiver): Apply {
  return (feature, emit) => {
    look(feature);
    apply(feature, emit);
  };
}

export function asyncStep(name: string): UsageError {
  const hint =
    'Do slow set-up in create, which may be async, or put an async object stream between parse() and stringify().';
  return new UsageError(`the step ${name} is async, but a step must finish with each feature before it returns`, hint);
}

function link(name: string, apply: Apply, next: Receiver): Receiver {
  let emitted = 0;
  const emit = (feature: Feature): void => {
    if (!feature?.ledger)
      throw new UsageError(
        `the step ${name} emitted something that is not its feature or a clone of it`,
        'For plain objects, write the step as a function.',
      );
    emitted++;
    feature.misspellings = NONE;
    next(feature);
  };
  return (feature) => {
    emitted = 0;
    try {
      apply(feature, emit);
    } catch (error) {
      throw asFault(name, error);
    }
    if (emitted === 0) feature.ledger.dropped++;
  };
}

function asFault(name: string, error: unknown): unknown {
  if (error instanceof Fault || error instanceof UsageError || error instanceof WorkspaceFull) return error;
  const fault = new Fault('transform', `the step ${name} threw: ${messageOf(error)}`, '');
  fault.cause = error;
  return fault;
}
