// Joins steps into one function.

import { messageOf, UsageError } from '../base/errors.js';
import { WorkspaceFull } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { NONE } from '../model/geometry/geometry.js';
import { Call } from './calls.js';
import type { Apply, Step, WriteKey } from './definition.js';
import { seeker } from './named.js';

export type Receiver = (feature: Feature) => void;

/** The ways by which a feature leaves a chain. `step` is an index among its steps. */
export interface Exits {
  end: Receiver;
  /** It has come to a step that needs the features in order. */
  hold(feature: Feature, step: number, writeKey: WriteKey | undefined): void;
  /** A step must wait for a call. `resume` then takes the feature, or an equal one, on from there. */
  pause(feature: Feature, step: number, call: Call, resume: Receiver): void;
}

/** Each way in sends a feature on to an exit, or throws a Fault. */
export interface Chain {
  start: Receiver;
  /** By the index of a step that has a stage: for a feature that has passed its gate. */
  afterGate: Receiver[];
}

/** Makes each step ready. `prepared` is what `prepareSteps` gave. */
export async function createChain(steps: readonly Step[], prepared: readonly unknown[], exits: Exits): Promise<Chain> {
  const made: [Apply, WriteKey | undefined][] = [];
  for (const [i, { definition, options }] of steps.entries()) {
    const apply = await definition.create(options, prepared[i]);
    if (typeof apply !== 'function')
      throw new UsageError(`the create of ${definition.name} must return (feature, emit) => void`);
    if (apply.constructor.name === 'AsyncFunction') throw asyncStep(definition.name);
    made.push([apply, await definition.stage?.key?.(options)]);
  }
  const afterGate: Receiver[] = [];
  const start = steps.reduceRight((next: Receiver, { definition, options }, i): Receiver => {
    const [apply, writeKey] = made[i];
    const pause: Pause = (feature, call, resume) => exits.pause(feature, i, call, resume);
    const receive = link(definition.name, apply, next, pause);
    if (definition.stage) afterGate[i] = receive;
    const names = definition.names?.(options) ?? [];
    const enter: Receiver = definition.stage ? (feature) => exits.hold(feature, i, writeKey) : receive;
    return names.length ? preceded(enter, seeker(definition.name, i, names)) : enter;
  }, exits.end);
  return { start, afterGate };
}

function preceded(receive: Receiver, look: Receiver): Receiver {
  return (feature) => {
    look(feature);
    receive(feature);
  };
}

function asyncStep(name: string): UsageError {
  const hint =
    'Do slow set-up in create, which may be async, or write the step as an async function on plain Features.';
  return new UsageError(`the step ${name} is async, but a step must finish with each feature before it returns`, hint);
}

type Pause = (feature: Feature, call: Call, resume: Receiver) => void;

function link(name: string, apply: Apply, next: Receiver, pause?: Pause): Receiver {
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
    let result: unknown;
    try {
      result = apply(feature, emit);
    } catch (error) {
      throw asFault(name, error);
    }
    if (emitted) return;
    if (result instanceof Call) pause?.(feature, result, link(name, result.finish.bind(result), next));
    else feature.ledger.dropped++;
  };
}

function asFault(name: string, error: unknown): unknown {
  if (error instanceof Fault || error instanceof UsageError || error instanceof WorkspaceFull) return error;
  const fault = new Fault('transform', `the step ${name} threw: ${messageOf(error)}`, '');
  fault.cause = error;
  return fault;
}
