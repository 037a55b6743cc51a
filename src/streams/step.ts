// A step as an object stream.

import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import type { Transform, TransformCallback } from 'node:stream';
import { faultOfLateCrs } from '../algorithms/crs/too-late.js';
import { type Finding, GeoJSONError, runWarning } from '../base/errors.js';
import { quote } from '../base/words.js';
import { RUN_OPTIONS } from '../engine/settings.js';
import { crsName } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import { Ledger } from '../model/feature/ledger.js';
import { findingOf } from '../model/finding.js';
import type { Call } from '../steps/calls.js';
import { type Chain, createChain, type Receiver } from '../steps/chain.js';
import { type Definition, makeStep, prepareSteps, STEPS, type Step } from '../steps/definition.js';
import { warningsOf } from '../steps/named.js';
import { resolveOptions } from '../steps/options.js';
import type { ObjectGate } from './gate.js';
import { passObject } from './objects.js';
import { laterCrs, type Provenance, provenanceOf, setProvenance, wasMistaken } from './provenance.js';
import { announce, type StreamOptions } from './verdicts.js';

const OWN_OPTIONS = { onError: RUN_OPTIONS.onError, tempDir: RUN_OPTIONS.tempDir };
/** How many results may wait for an earlier call, for each that may be in flight. */
const WAITING_PER_CALL = 8;

export function stepStream(definition: Definition, given: unknown): Transform {
  const isObject = typeof given === 'object' && given !== null && !Array.isArray(given);
  const { onError, tempDir }: StreamOptions = isObject ? given : {};
  const own = definition.stage ? { onError, tempDir } : { onError };
  const others = Object.fromEntries(Object.keys(own).map((name) => [name, undefined]));
  const step = makeStep(definition, isObject ? { ...given, ...others } : given);
  const options = resolveOptions(definition.name, OWN_OPTIONS, own);
  return Object.assign(new StepRun(step, options).stream, { [STEPS]: [{ ...step, ...options }] });
}

class StepRun {
  readonly stream: Transform;
  private readonly ledger = new Ledger(Infinity);
  private chain: Chain | undefined;
  private gate: ObjectGate | undefined;
  private index = 0;
  private passed = 0;
  /** What the current object has given. */
  private made: object[] = [];
  private paused: { feature: Feature; call: Call; resume: Receiver } | undefined;
  /** Each settles when the result of a call has been passed on. */
  private readonly waiting: Promise<void>[] = [];
  private onRead = (): void => {};
  /** That of the latest feature that came in, of the one that is being passed, and of those that the step converts. */
  private incoming: Provenance | undefined;
  private current: Provenance | undefined;
  private readonly converted: Provenance | undefined;

  constructor(
    private readonly step: Step,
    private readonly options: StreamOptions,
  ) {
    this.converted = step.definition.convertsFrom && { crs: undefined, isConverted: true };
    const transform = (object: unknown, _: unknown, done: TransformCallback): void => {
      try {
        const waiting = this.chain ? this.take(object) : this.open().then(() => this.take(object));
        if (waiting) return void waiting.then(() => done(), done);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
    const flush = (done: TransformCallback): void => void this.end().then(() => done(), done);
    // The command line makes no streams, so it does not load this.
    const { objectTransform } = createRequire(import.meta.url)('through2') as typeof import('through2');
    this.stream = objectTransform(transform as never, flush as never) as unknown as Transform;
    const read = this.stream._read.bind(this.stream);
    this.stream._read = (size) => {
      this.onRead();
      read(size);
    };
    this.stream.on('close', () => {
      this.gate?.close();
      this.onRead();
    });
  }

  private async open(): Promise<void> {
    const { step, options } = this;
    const kind = step.definition.stage?.gate;
    if (kind && kind !== 'all')
      this.gate = new (await import('./gate.js')).ObjectGate(kind, options.tempDir ?? tmpdir());
    this.chain = await createChain([step], await prepareSteps([step], (finding) => this.tell([finding])), {
      end: (feature) => this.receive(feature),
      hold: (feature, _, writeKey) => {
        feature.ordinal = this.passed++;
        if (this.gate?.passes(feature, writeKey, this.current) ?? true) this.chain?.afterGate[0](feature);
      },
      pause: (feature, _, call, resume) => {
        this.paused = { feature, call, resume };
      },
    });
  }

  private take(object: unknown): Promise<void> | undefined {
    const provenance = provenanceOf(object);
    if (provenance !== this.incoming) this.turnTo(provenance);
    const index = this.index++;
    this.pass(object, index, provenance, (this.chain as Chain).start);
    const { paused } = this;
    this.paused = undefined;
    return paused && this.call(paused, () => this.pass(object, index, provenance, paused.resume));
  }

  private pass(object: unknown, index: number, provenance: Provenance | undefined, receive: Receiver): void {
    this.made = [];
    this.current = provenance;
    const findings = passObject(object, index, this.ledger, receive);
    const { made } = this;
    if (findings.length) this.tell(findings, object);
    if (findings.every(({ severity }) => severity === 'warning')) for (const feature of made) this.stream.push(feature);
  }

  /** Resolves once there is room for the next object. */
  private async call({ feature, call }: NonNullable<StepRun['paused']>, resume: () => void): Promise<void> {
    const { waiting, stream } = this;
    if (!call.ended) {
      await call.slots.take();
      if (stream.destroyed) return call.slots.release();
      call.begin(() => feature);
    }
    const passed = Promise.all([waiting.at(-1), call.ended]).then(async () => {
      await this.untilWanted();
      if (!stream.destroyed) resume();
    });
    passed.catch((error) => stream.destroy(error));
    waiting.push(passed);
    if (waiting.length > WAITING_PER_CALL * call.slots.most) await waiting.shift();
  }

  private async end(): Promise<void> {
    if (!this.chain && this.step.definition.prepare) await this.open();
    await this.waiting.at(-1);
    this.turnTo(undefined);
    for await (const features of this.gate?.drain() ?? []) {
      await this.untilWanted();
      if (this.stream.destroyed) return;
      for (const feature of features) this.stream.push(feature);
    }
    this.tell(warningsOf(this.ledger.sought));
  }

  private async untilWanted(): Promise<void> {
    const { stream } = this;
    if (stream.readableLength < stream.readableHighWaterMark || stream.destroyed) return;
    await new Promise<void>((resolve) => {
      this.onRead = resolve;
    });
  }

  private receive(feature: Feature): void {
    const { converted, current, made } = this;
    if (converted) converted.crs = feature.outerCrs;
    if (converted && current?.crs instanceof Object) laterCrs.set(current.crs, feature.outerCrs);
    const object = made.length ? withOwnProperties(feature.members.toPlain(true)) : feature.members.toPlain(true);
    setProvenance(object, converted ?? current);
    made.push(object);
  }

  private turnTo(next: Provenance | undefined): void {
    const { converted, incoming, step } = this;
    if (converted && next) next.isKnown = true;
    if (converted && wasMistaken(incoming) && step.definition.convertsFrom?.(step.options) === undefined) {
      const hint = `Pass fromCrs: ${quote(crsName(incoming.lateCrs))}, or use run() on a plain file.`;
      throw new GeoJSONError({
        ...runWarning('crs', 'the crs follows the features, which have been converted without it', hint),
        severity: 'error',
      });
    }
    const late = wasMistaken(incoming) && faultOfLateCrs(step, incoming.crs, incoming.lateCrs, this.ledger.input);
    if (late) throw new GeoJSONError(findingOf(late, null, {}));
    this.incoming = next;
  }

  private tell(findings: readonly Finding[], value?: unknown): void {
    announce(this.stream, this.options, findings, { value });
  }
}

/** Features made from one must not share its `properties`, or a later change to one would show in all. */
function withOwnProperties(object: Record<string, unknown>): Record<string, unknown> {
  return typeof object.properties === 'object' && object.properties
    ? { ...object, properties: { ...object.properties } }
    : object;
}
