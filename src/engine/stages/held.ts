// Features that are held at a stage, or while a call is awaited. Each is a record of io/external-sort.ts that carries
// its head, its text, and its record's source text if a reject may need that. The head says where it came from.
import type { Finding } from '../../base/errors.js';
import type { Records } from '../../formats/input.js';
import { type Batch, type Origin, pointerAfter } from '../../formats/pieces.js';
import { RECORD_HEAD } from '../../io/sorted-runs.js';
import { claim, leaveU32, patchU32, putBytes } from '../../json/binary.js';
import { INPUT, NODE_SIZE } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { explainSyntax } from '../../json/syntax.js';
import { scan } from '../../json/tape.js';
import { Span, toPlain } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import { Fault } from '../../model/fault.js';
import type { Feature } from '../../model/feature/feature.js';
import type { InputFile, Ledger } from '../../model/feature/ledger.js';
import { readFeature } from '../../model/feature/read.js';
import { asId, findingOf, pointersOf } from '../../model/finding.js';
import { releasePaths } from '../../model/geometry/path.js';
import type { WriteKey } from '../../steps/definition.js';

/** What many held features have in common. */
export interface Source extends Pick<Feature, 'outerCrs' | 'newCrs' | 'wasBare' | 'inCollection'> {
  file: string | null;
  path: string | undefined;
  root: string;
  /** That of the source text. */
  crs: unknown;
  /** A step had converted the feature when it was held, or had converted what now stands for its source text. */
  isConverted: boolean;
  isSourceConverted: boolean;
}

/** Where a record starts. */
export type Whereabouts = Pick<Origin, 'feature' | 'line' | 'column' | 'item' | 'index' | 'root'>;

export interface HeldBatch extends Batch {
  sources: Source[];
  /** The ordinal of its first feature. */
  first: number;
}

export const HELD = 'held';

// The fields of a head: the number of its Source and the length of its text in 32 bits, and then doubles.
export const SOURCE = 0;
const TEXT_LENGTH = 4;
export const FEATURE = 8;
export const LINE = 16;
export const COLUMN = 24;
export const ITEM = 32;
export const INDEX = 40;
const HEAD_BYTES = 48;
/** In place of a source text that is the same as the feature's. */
const SAME = Uint8Array.of(0);

/** Where the head of the record at an index starts. */
export function headOf(view: DataView, record: number): number {
  return record + RECORD_HEAD + view.getUint32(record + 4, true);
}

/** Writes held features to the output. */
export class Holder {
  readonly sources: Source[] = [];
  /** The places in the output of the latest record, and of its text. */
  private record = 0;
  private text = 0;

  write(feature: Feature, where: Whereabouts, source: Source, writeKey?: WriteKey): void {
    this.record = leaveU32();
    const key = leaveU32();
    writeKey?.(feature);
    patchU32(key);
    const at = claim(HEAD_BYTES);
    const { view } = workspace;
    view.setUint32(at + SOURCE, this.numberOf(source), true);
    view.setFloat64(at + FEATURE, where.feature, true);
    view.setFloat64(at + LINE, where.line, true);
    view.setFloat64(at + COLUMN, where.column, true);
    view.setFloat64(at + ITEM, where.item, true);
    view.setFloat64(at + INDEX, where.index, true);
    this.text = workspace.written;
    feature.members.write();
    patchU32(this.text - HEAD_BYTES + TEXT_LENGTH, workspace.written - this.text);
    patchU32(this.record);
  }

  /** For the latest record, which must still be the last thing in the output. */
  addSourceText(bytes: Buffer): void {
    putBytes(bytes.equals(workspace.output.subarray(this.text, workspace.written)) ? SAME : bytes);
    patchU32(this.record);
  }

  private numberOf(source: Source): number {
    const last = this.sources.at(-1);
    let isSame = last !== undefined;
    for (const field in last) isSame &&= source[field as keyof Source] === last[field as keyof Source];
    return isSame ? this.sources.length - 1 : this.sources.push(source) - 1;
  }
}

export class HeldRecords implements Records {
  source!: Source;
  private count = 0;
  /** The addresses of the current record's head, of the end of its text, and of its own end. */
  private head = 0;
  private textEnd = 0;
  private end = INPUT;
  private readonly last: number;
  private feature: Feature | undefined;
  private readonly inputs = new Map<string | null, InputFile>();

  constructor(private readonly batch: Pick<HeldBatch, 'bytes' | 'sources' | 'first'>) {
    workspace.load(batch.bytes);
    this.last = INPUT + batch.bytes.length;
  }

  next(): boolean {
    const { view } = workspace;
    const record = this.end;
    if (record === this.last) return false;
    this.end = record + 4 + view.getUint32(record, true);
    this.head = headOf(view, record);
    this.textEnd = this.head + HEAD_BYTES + view.getUint32(this.head + TEXT_LENGTH, true);
    this.source = this.batch.sources[view.getUint32(this.head + SOURCE, true)];
    this.feature = undefined;
    return true;
  }

  putOnTape(): boolean {
    const { wasBare, newCrs } = this.source;
    return !wasBare && newCrs === undefined && scan(this.head + HEAD_BYTES, this.textEnd) !== 0;
  }

  read(ledger: Ledger): Feature {
    const { file, path, inCollection, outerCrs, newCrs, wasBare } = this.source;
    const [start, ordinal] = [this.head + HEAD_BYTES, this.batch.first + this.count++];
    if (ledger.input.name !== file) {
      ledger.input = this.inputs.get(file) ?? { path, name: file, linked: {} };
      this.inputs.set(file, ledger.input);
    }
    releasePaths();
    if (!scan(start, this.textEnd)) {
      const { message, hint } = explainSyntax(start, this.textEnd);
      throw new Fault('syntax', message, hint);
    }
    const feature = readFeature(new Span(NODE_SIZE), { inCollection, crs: outerCrs }, ledger);
    feature.newCrs = newCrs;
    feature.wasBare = wasBare;
    feature.ordinal = ordinal;
    this.feature = feature;
    return feature;
  }

  whereabouts(): Whereabouts {
    const { view } = workspace;
    const field = (offset: number): number => view.getFloat64(this.head + offset, true);
    const { root } = this.source;
    return {
      feature: field(FEATURE),
      line: field(LINE),
      column: field(COLUMN),
      item: field(ITEM),
      index: field(INDEX),
      root,
    };
  }

  line(): number {
    return this.whereabouts().line;
  }

  /** The place is where the record starts, as the feature's text is no longer the input's. */
  locate(faults: readonly Fault[], plain?: unknown): Finding[] {
    const where = this.whereabouts();
    const id = this.feature ? asId(JsonObject.ofNode(NODE_SIZE).get('id')) : null;
    return pointersOf(faults, this.head + HEAD_BYTES, plain).map(([fault, own]) => {
      const pointer = where.root + pointerAfter(where) + (this.source.wasBare ? own.replace(/^\/geometry/, '') : own);
      return findingOf(fault, this.source.file, { ...where, id, pointer });
    });
  }

  /** The source text, if the feature was all that its record gave. Otherwise its own. */
  bytes(): Buffer {
    const isOwn = this.end - this.textEnd <= SAME.length;
    return workspace.bytes.subarray(isOwn ? this.head + HEAD_BYTES : this.textEnd, isOwn ? this.textEnd : this.end);
  }

  crs(): unknown {
    if (this.end > this.textEnd) return this.source.crs;
    return (this.feature && toPlain(JsonObject.ofNode(NODE_SIZE).get('crs'))) ?? this.source.outerCrs;
  }

  /** Whether what `bytes` gives is no longer in the CRS that the input was. */
  get isConverted(): boolean {
    return this.end > this.textEnd ? this.source.isSourceConverted : this.source.isConverted;
  }
}
