// A step as an object stream.

import { createRequire } from 'node:module';
import type { Transform, TransformCallback } from 'node:stream';
import { GeoJSONError, runWarning } from '../base/errors.js';
import { quote } from '../base/words.js';
import { RUN_OPTIONS } from '../engine/settings.js';
import { crsName } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import { Ledger } from '../model/feature/ledger.js';
import { createChain, type Receiver } from '../steps/chain.js';
import { type Definition, makeStep, STEPS } from '../steps/definition.js';
import { warningsOf } from '../steps/named.js';
import { resolveOptions } from '../steps/options.js';
import { passObject } from './objects.js';
import { laterCrs, type Provenance, provenanceOf, setProvenance, wasMistaken } from './provenance.js';
import { announce, type StreamOptions } from './verdicts.js';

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
  /** That of the latest feature that came in, and that of those made from it. */
  let incoming: Provenance | undefined;
  const converted: Provenance | undefined = definition.convertsFrom && { crs: undefined, isConverted: true };

  const receive = (feature: Feature): void => {
    if (converted) converted.crs = feature.outerCrs;
    if (converted && incoming?.crs instanceof Object) laterCrs.set(incoming.crs, feature.outerCrs);
    const object = made.length ? withOwnProperties(feature.members.toPlain(true)) : feature.members.toPlain(true);
    setProvenance(object, converted ?? incoming);
    made.push(object);
  };
  const turnTo = (next: Provenance | undefined): void => {
    if (converted && next) next.isKnown = true;
    if (converted && wasMistaken(incoming) && definition.convertsFrom?.(step.options) === undefined) {
      const hint = `Pass fromCrs: ${quote(crsName(incoming.lateCrs))}, or use run() on a plain file.`;
      throw new GeoJSONError({
        ...runWarning('crs', 'the crs follows the features, which have been converted without it', hint),
        severity: 'error',
      });
    }
    incoming = next;
  };
  const flush = (done: TransformCallback): void => {
    try {
      turnTo(undefined);
      announce(stream, options, warningsOf(ledger.sought), {});
    } catch (error) {
      return done(error as Error);
    }
    done();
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
      const provenance = provenanceOf(object);
      if (provenance !== incoming) turnTo(provenance);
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
  const stream = objectTransform(transform as never, flush as never) as unknown as Transform;
  return Object.assign(stream, { [STEPS]: [{ ...step, onError: options.onError }] });
}

/** Features made from one must not share its `properties`, or a later change to one would show in all. */
function withOwnProperties(object: Record<string, unknown>): Record<string, unknown> {
  return typeof object.properties === 'object' && object.properties
    ? { ...object, properties: { ...object.properties } }
    : object;
}
