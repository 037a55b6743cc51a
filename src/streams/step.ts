// A step as an object stream.
import { createRequire } from 'node:module';
import type { Transform, TransformCallback } from 'node:stream';
import { RUN_OPTIONS } from '../engine/settings.js';
import type { Feature } from '../feature/feature.js';
import { Ledger } from '../feature/ledger.js';
import { createChain, type Receiver } from '../steps/chain.js';
import { type Definition, makeStep, STEPS } from '../steps/definition.js';
import { resolveOptions } from '../steps/options.js';
import { passObject, toObject } from './objects.js';
import { announce, laterCrs, outerCrs, type StreamOptions } from './verdicts.js';

export function stepStream(definition: Definition, given: unknown): Transform {
  const isObject = typeof given === 'object' && given !== null && !Array.isArray(given);
  const step = makeStep(definition, isObject ? { ...given, onError: undefined } : given);
  const options = resolveOptions(
    definition.name,
    { onError: RUN_OPTIONS.onError },
    { onError: isObject ? (given as StreamOptions).onError : undefined },
  );
  const ledger = new Ledger(Infinity);
  let made: Record<string, unknown>[] = [];
  let chain: Receiver | undefined;
  let index = 0;
  /** The `crs` that the current feature came in with. */
  let outer: object | undefined;

  const receive = (feature: Feature): void => {
    if (outer && feature.outerCrs !== outer) laterCrs.set(outer, feature.outerCrs);
    made.push(made.length ? withOwnProperties(toObject(feature)) : toObject(feature));
  };
  const transform = (object: unknown, _: unknown, done: TransformCallback): void => {
    if (!chain) {
      const ready = (created: Receiver): void => {
        chain = created;
        transform(object, _, done);
      };
      createChain([step], receive).then(ready, done);
      return;
    }
    try {
      made = [];
      const crs = outerCrs.get(object as object);
      outer = typeof crs === 'object' ? (crs ?? undefined) : undefined;
      const findings = passObject(object, index++, ledger, chain);
      if (findings.length) announce(stream, options, findings, { value: object });
      if (findings.every(({ severity }) => severity === 'warning')) for (const feature of made) stream.push(feature);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
  // The command line makes no streams, so it does not load this.
  const { objectTransform } = createRequire(import.meta.url)('through2') as typeof import('through2');
  const stream = objectTransform(transform as never) as unknown as Transform;
  return Object.assign(stream, { [STEPS]: [{ ...step, onError: options.onError }] });
}

/** Features made from one must not share its `properties`, or a later change to one would show in all. */
function withOwnProperties(object: Record<string, unknown>): Record<string, unknown> {
  const copy =
    typeof object.properties === 'object' && object.properties
      ? { ...object, properties: { ...object.properties } }
      : object;
  if (outerCrs.has(object)) outerCrs.set(copy, outerCrs.get(object));
  return copy;
}
