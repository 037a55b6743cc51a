import { Duplex, PassThrough } from 'node:stream';
import type { Feature, Geometry } from 'geojson';
import { type Finding, GeoJSONError, UsageError } from '../base/errors.js';
import { checkEncoding, DEFAULT_MAX_FEATURE_SIZE, READ_OPTIONS, RUN_OPTIONS } from '../engine/settings.js';
import { geojsonInput } from '../formats/geojson/input.js';
import { GEOJSON_OPTIONS } from '../formats/geojson/options.js';
import type { TextBatch } from '../formats/geojson/records.js';
import { TextRecords } from '../formats/geojson/records.js';
import { readSource } from '../formats/open.js';
import type { Members } from '../formats/pieces.js';
import { place } from '../formats/pieces.js';
import { recycle, releaseLarge } from '../io/buffers.js';
import { openSource } from '../io/source.js';
import type { Member } from '../model/collection.js';
import { findTransferLimit, plainMember } from '../model/collection.js';
import { Fault } from '../model/fault.js';
import { ForeignFault, isAboutGeoJSON } from '../model/feature/foreign.js';
import { Ledger } from '../model/feature/ledger.js';
import { findingOf } from '../model/finding.js';
import { type GivenOptions, type Options, resolveOptions } from '../steps/options.js';
import { type Provenance, setProvenance } from './provenance.js';
import { announce, type FeatureStream, goesOn, type Reject } from './verdicts.js';

const PARSE_OPTIONS = {
  encoding: READ_OPTIONS.encoding,
  ...GEOJSON_OPTIONS,
  maxFeatureSize: READ_OPTIONS.maxFeatureSize,
  onError: RUN_OPTIONS.onError,
  bigint: { type: 'boolean', describe: 'Read integers beyond 2^53 as bigints (the default), or round them' },
} as const;

/**
 * The input options of the command line in camelCase, and `bigint: false` to round integers beyond 2^53.
 *
 * @example
 * const options: ParseOptions = { encoding: 'windows-1252', path: 'data.features', onError: 'skip' };
 */
export type ParseOptions = GivenOptions<typeof PARSE_OPTIONS>;

/** Small batches let their objects die young, which is cheapest for the collector. */
const BATCH_BYTES = 64 * 1024;

/**
 * Reads GeoJSON in any framing into plain Features. It emits `header` and `footer` with a collection's own members
 * before and after its features, and `finding` and `reject` for records that are not GeoJSON.
 *
 * @example
 * await pipeline(createReadStream('parks.geojson'), parse(), rewind(), stringify(), process.stdout);
 */
export function parse(options?: ParseOptions): FeatureStream;
/**
 * Calls a function on each feature, and passes on what it returns unless that is null or undefined.
 *
 * @example
 * input.pipe(parse((feature, index) => (index % 10 ? null : feature)));
 */
export function parse<Item>(
  edit: (feature: Feature<Geometry | null>, index: number) => Item,
  options?: ParseOptions,
): FeatureStream<NonNullable<Item>>;
export function parse(first?: ParseOptions | Edit, second?: ParseOptions): Duplex {
  const [edit, options] = typeof first === 'function' ? [first, second] : [undefined, first];
  return new Parser(resolveOptions('parse', PARSE_OPTIONS, options), edit);
}

type Edit = (feature: Feature<Geometry | null>, index: number) => unknown;

class Refusal {
  constructor(
    readonly findings: Finding[],
    readonly source: Partial<Reject>,
  ) {}
}

class Parser extends Duplex {
  private readonly inbox = new PassThrough();
  private readonly ledger = new Ledger(0);
  private isStarted = false;
  private isWanted = false;
  private onDemand = (): void => {};
  private failure: { error: Error } | undefined;
  private hasGeoJSON = false;
  /** Of the collection that is being read. */
  private provenance: Provenance | undefined;
  private foreign: Finding | undefined;

  constructor(
    private readonly options: Options<typeof PARSE_OPTIONS>,
    private readonly edit: Edit | undefined,
  ) {
    super({ readableObjectMode: true });
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    this.start();
    this.inbox.write(chunk, () => done());
  }

  override _final(done: () => void): void {
    this.start();
    this.inbox.end();
    done();
  }

  override _read(): void {
    this.isWanted = true;
    this.onDemand();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.inbox.destroy();
    releaseLarge();
    this.onDemand();
    done(error);
  }

  override read(size?: number): unknown {
    const feature = super.read(size);
    if (this.failure) this.fail(this.failure.error);
    return feature;
  }

  /** A stream that fails drops what it holds, so a reader first gets the good features before the error. */
  private fail(error: Error): void {
    const mustWait = this.readableLength > 0 && this.readableFlowing !== null;
    this.failure = mustWait ? { error } : undefined;
    if (!mustWait) setImmediate(() => this.destroy(error));
  }

  private start(): void {
    if (!this.isStarted) this.pushAll().catch((error) => this.fail(error));
    this.isStarted = true;
  }

  private async pushAll(): Promise<void> {
    const { options } = this;
    const { maxFeatureSize = DEFAULT_MAX_FEATURE_SIZE, bigint = true } = options;
    await checkEncoding(options);
    const request = {
      options: { ...options, from: geojsonInput.name },
      maxFeatureSize,
      goesOn: goesOn(this, options),
      batchBytes: BATCH_BYTES,
    };
    for await (const piece of readSource(await openSource(this.inbox), { file: null, path: undefined }, request)) {
      if (this.destroyed) return;
      if (piece.kind === 'failure') throw new GeoJSONError(piece.finding);
      if (piece.kind === 'batch')
        await this.pushBatch(this.readBatch(piece as TextBatch, bigint), piece.origin.feature);
      else if (piece.kind === 'header' || piece.kind === 'footer') this.emitMembers(piece, bigint);
    }
    if (this.foreign && !this.hasGeoJSON) throw new GeoJSONError(this.foreign);
    this.push(null);
  }

  private emitMembers({ kind, members, crs }: Members, bigint: boolean): void {
    const plainOf = (member: Member): unknown =>
      (kind === 'header' && member.name === 'crs' && crs) || plainMember(member, bigint);
    const plain = Object.fromEntries(members.map((member) => [member.name, plainOf(member)]));
    if (this.provenance) this.provenance.lateCrs = kind === 'footer' ? plain.crs : undefined;
    this.provenance = kind === 'header' ? { crs, isKnown: this.listenerCount('header') > 0 } : undefined;
    const partial = findTransferLimit(members);
    if (partial) announce(this, this.options, [findingOf(partial.fault, null, partial.member)], {});
    this.emit(kind, plain);
  }

  /** All at once, since other code may use the workspace as soon as a feature is pushed. */
  private readBatch(batch: TextBatch, bigint: boolean): unknown[] {
    const records = new TextRecords(batch);
    recycle(batch.bytes);
    const items: unknown[] = [];
    while (records.next()) {
      try {
        items.push(records.read(this.ledger).members.toPlain(bigint));
        this.hasGeoJSON = true;
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        const source = { line: batch.origin.line + records.line(), text: records.bytes().toString() };
        const findings = records.locate([error]).map((finding) => place(finding, batch.origin, null));
        if (error instanceof ForeignFault) this.foreign ??= findings[0];
        this.hasGeoJSON ||= isAboutGeoJSON(error);
        items.push(new Refusal(findings, source));
      }
    }
    return items;
  }

  private async pushBatch(items: readonly unknown[], first: number): Promise<void> {
    for (let i = 0; i < items.length && !this.destroyed; i++) {
      const item = items[i];
      if (item instanceof Refusal) {
        announce(this, this.options, item.findings, item.source);
        continue;
      }
      setProvenance(item, this.provenance);
      const feature = this.edit ? this.edit(item as Feature, first + i) : item;
      if (feature === null || feature === undefined) continue;
      if (feature instanceof Promise)
        throw new UsageError('the function given to parse cannot be async', 'Put an async stream after parse().');
      if (feature !== item) setProvenance(feature, this.provenance);
      this.isWanted = false;
      if (this.push(feature) || this.isWanted || this.destroyed) continue;
      await new Promise<void>((resolve) => {
        this.onDemand = resolve;
      });
    }
  }
}
