import { Transform, type TransformCallback } from 'node:stream';
import { runWarning } from '../base/errors.js';
import { quote } from '../base/words.js';
import { encodeOrFault } from '../engine/encode-batch.js';
import { WRITE_OPTIONS } from '../engine/settings.js';
import { Envelope } from '../formats/geojson/envelope.js';
import { geojson } from '../formats/geojson/output.js';
import type { OutputFormat } from '../formats/output.js';
import type { JsonOutputName } from '../formats/registry.js';
import { JSON_OUTPUTS, outputNamed } from '../formats/registry.js';
import { takeOutput, textOf, Unwritable, writeByte, writeValue } from '../json/output.js';
import { workspace } from '../json/workspace.js';
import type { Member } from '../model/collection.js';
import { BoxPlan, newMember, OutputCollection, TYPE_MEMBER } from '../model/collection.js';
import { crsName, lostCrs, WGS84 } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import { Ledger } from '../model/feature/ledger.js';
import { findingOf } from '../model/finding.js';
import { addGeometry, emptyExtent } from '../model/geometry/extent.js';
import { NONE } from '../model/geometry/geometry.js';
import { resolveOptions } from '../steps/options.js';
import { isWrittenAsItIs, passObject } from './objects.js';
import { laterCrs, type Provenance, provenanceOf, takeUnknownCrs, wasMistaken } from './provenance.js';
import { announce } from './verdicts.js';

/**
 * @example
 * const options: StringifyOptions = { members: { name: 'parks' }, bbox: true };
 */
export interface StringifyOptions {
  /** By default `geojson`, a FeatureCollection. */
  format?: JsonOutputName;
  /** The collection's own members. Those added once features are flowing are written after them. A `bbox` is recomputed. */
  members?: Record<string, unknown>;
  /** Gives the collection the box of all its features. */
  bbox?: boolean;
  /** The geometry's field in `rows`. */
  geometryField?: string;
}

const SPECS = {
  format: { ...WRITE_OPTIONS.format, choices: JSON_OUTPUTS.map(({ name }) => name) },
  geometryField: WRITE_OPTIONS.geometryField,
  bbox: { type: 'boolean', describe: '' },
} as const;
const CHUNK_BYTES = 64 * 1024;

/**
 * Writes plain Features as GeoJSON. A bigint is written with all its digits.
 *
 * @example
 * await pipeline(Readable.from(features), stringify({ format: 'ndjson' }), createWriteStream('out.ndjson'));
 */
export function stringify({ members, ...options }: StringifyOptions = {}): Transform {
  return new Stringifier({ ...resolveOptions('stringify', SPECS, options, { others: ['members'] }), members });
}

class Stringifier extends Transform {
  private readonly ledger = new Ledger(1);
  private readonly format: OutputFormat;
  private readonly collection = new OutputCollection();
  private readonly envelope: Envelope | undefined;
  private readonly extent = emptyExtent();
  private readonly encoding: { geometryField: string | undefined };
  private index = 0;
  private hasBegun = false;
  /** That of the first feature that had one, and that of the latest. */
  private first: Provenance | undefined;
  private latest: Provenance | undefined;
  /** Features gather here until it is full or the event loop turns, since each chunk costs its reader a call. */
  private chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private sent = 0;
  private filled = 0;
  private turn: NodeJS.Immediate | undefined;

  constructor(private readonly options: StringifyOptions) {
    super({ writableObjectMode: true });
    this.format = outputNamed(options.format ?? geojson.name);
    this.encoding = { geometryField: options.geometryField };
    this.envelope = this.format === geojson ? new Envelope(this.collection) : undefined;
    this.collection.require(options.bbox ? BoxPlan.Set : BoxPlan.Refresh);
  }

  override _transform(object: unknown, _: string, done: TransformCallback): void {
    try {
      const provenance = provenanceOf(object);
      if (provenance && provenance !== this.latest) this.turnTo(provenance);
      const index = this.index++;
      const findings = this.writeAsItIs(object, provenance)
        ? NONE
        : passObject(object, index, this.ledger, this.encode);
      if (findings.length) announce(this, { onError: 'fail' }, findings, {});
    } catch (error) {
      return done(error as Error);
    }
    done();
  }

  override _flush(done: TransformCallback): void {
    const { envelope } = this;
    try {
      this.turnTo(undefined);
      if (this.index && !this.first) this.warnOfCopies();
      if (envelope) {
        this.begin(envelope);
        this.collection.footer = this.members().filter(
          ({ name }) => !this.collection.header.some((member) => member.name === name),
        );
        this.add(Buffer.from(envelope.tail(this.extent)));
      }
    } catch (error) {
      return done(error as Error);
    }
    this.send();
    done();
  }

  /** Unless a box may be asked for, most features need not be read into the model. False for one that must be. */
  private writeAsItIs(object: unknown, provenance: Provenance | undefined): boolean {
    const { envelope, options } = this;
    const { frame } = this.format;
    const isNeeded = envelope ? !this.hasBegun || options.bbox || options.members : provenance?.crs !== undefined;
    if (isNeeded || !frame || !isWrittenAsItIs(object)) return false;
    workspace.written = 0;
    try {
      for (const byte of frame[0]) writeByte(byte);
      writeValue(object);
      for (const byte of frame[1]) writeByte(byte);
    } catch (error) {
      if (error instanceof Unwritable) return false;
      throw error;
    }
    this.add(takeOutput(0));
    return true;
  }

  private readonly encode = (feature: Feature): void => {
    const { envelope, hasBegun, ledger } = this;
    const crs = feature.outerCrs === undefined ? WGS84 : crsName(feature.outerCrs);
    if (envelope) {
      this.begin(envelope);
      addGeometry(this.extent, feature.shape);
    } else if (crs !== WGS84 && ledger.countWarning('crs-dropped')) ledger.add(lostCrs(crs));
    workspace.written = 0;
    encodeOrFault(this.format, feature, this.encoding);
    this.add(takeOutput(envelope && !hasBegun ? 1 : 0));
  };

  /** Judges the features of one collection once they have all come, since only then is their `crs` sure. */
  private turnTo(next: Provenance | undefined): void {
    const [first, latest] = [this.first, this.latest].map((one) => crsName(one?.lateCrs ?? one?.crs));
    if (latest !== first) {
      const message = `the crs of some features is ${quote(latest)}, but that of those before is ${quote(first)}`;
      announce(
        this,
        { onError: 'fail' },
        [{ ...runWarning('crs', message, 'Add the reproject step to merge them.'), severity: 'error' }],
        {},
      );
    }
    if (!this.envelope && wasMistaken(this.latest) && this.ledger.countWarning('crs-dropped'))
      announce(this, {}, [findingOf(lostCrs(latest), null, {})], {});
    if (next) next.isKnown = true;
    this.first ??= next;
    this.latest = next;
  }

  private warnOfCopies(): void {
    const name = crsName(takeUnknownCrs());
    if (name === WGS84 || this.options.members?.crs !== undefined) return;
    const message = `features in the crs ${quote(name)} were read, and those written, which may be copies, have none`;
    const hint = "Listen for the header of parse(), and pass its crs in stringify's members if it still holds.";
    announce(this, {}, [runWarning('crs-dropped', message, hint)], {});
  }

  private begin(envelope: Envelope): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    this.collection.header = [TYPE_MEMBER, ...this.members()];
    this.add(Buffer.from(envelope.head()));
  }

  /** The `crs` is the one that the features are in now, whatever `members` says that they once were in. */
  private members(): Member[] {
    const { first, options } = this;
    const { type, features, crs: stated, ...others } = options.members ?? {};
    const known = first?.lateCrs ?? first?.crs;
    const isKnown = known !== undefined || first?.isConverted;
    const members = isKnown
      ? { ...others, crs: known ?? undefined }
      : { ...options.members, type: undefined, features: undefined, crs: currentCrs(stated) };
    return Object.entries(members)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => newMember(name, textOf(value)));
  }

  private add(bytes: Uint8Array): void {
    if (this.filled + bytes.length <= this.chunk.length) {
      this.chunk.set(bytes, this.filled);
      this.filled += bytes.length;
    } else {
      // The bytes may be the workspace's, so they are copied before any other code runs.
      const full = this.chunk.subarray(this.sent, this.filled);
      this.chunk = Buffer.allocUnsafe(Math.max(CHUNK_BYTES, bytes.length));
      this.chunk.set(bytes);
      [this.sent, this.filled] = [0, bytes.length];
      if (full.length) this.push(full);
    }
    this.turn ??= setImmediate(() => this.send());
  }

  private send(): void {
    clearImmediate(this.turn);
    this.turn = undefined;
    const bytes = this.chunk.subarray(this.sent, this.filled);
    this.sent = this.filled;
    if (bytes.length && !this.destroyed) this.push(bytes);
  }
}

/** Undefined once a step has taken the features to WGS 84. */
function currentCrs(crs: unknown): unknown {
  return laterCrs.has(crs as object) ? currentCrs(laterCrs.get(crs as object) ?? undefined) : crs;
}
