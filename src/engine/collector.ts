// Receives the features that leave a chain. All that one record gave can be taken back if a later part of it fails.

import type { Cut } from '../formats/geojson/document.js';
import { addFeature, addSurvey, emptySurvey, type Survey } from '../formats/info.js';
import { ENCODERS, type Encoder } from '../formats/lines.js';
import { takeOutput, textOf, Unwritable } from '../json/output.js';
import { workspace } from '../json/workspace.js';
import { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import { fieldOf, isBuiltIn } from '../model/feature/field.js';
import { addExtent, addGeometry, type Extent, emptyExtent, extentOf } from '../model/geometry/extent.js';
import { namedField, seeker } from '../steps/named.js';
import type { Orders } from './outcome.js';
import { addBlock, type Overflow, openOverflow } from './overflow.js';

type Totals = Pick<Collector, 'extent' | 'survey'>;

const MOST_PENDING = 64;
/** A batch's output stays in memory up to this size, and twice that of its input. */
const MOST_BYTES = 3 * 2 ** 20;

export class Collector {
  written = 0;
  readonly extent: Extent | undefined;
  cuts: Cut[] | undefined;
  overflow: Overflow | undefined;
  readonly survey: Survey | undefined;
  private readonly encode: Encoder | undefined;
  /** The current record's features, which count towards the extent and the survey once it has passed. */
  private readonly pending: Feature[] = [];
  private pendingCount = 0;
  /** Stands for the current record's earlier features, if it gives too many to hold. */
  private folded: Totals | undefined = undefined;
  private writtenBefore = 0;
  /** Where the current record starts in the output, in `cuts`, and among the blocks of the overflow. */
  private mark = 0;
  private cutsBefore = 0;
  private blocksBefore = 0;
  private readonly mostBytes: number;
  private readonly keyOf: ((feature: Feature) => string) | undefined;

  constructor(
    private readonly orders: Orders,
    inputBytes: number,
  ) {
    this.mostBytes = MOST_BYTES + 2 * inputBytes;
    this.keyOf = orders.splitBy === undefined ? undefined : splitKey(orders.splitBy);
    const { ending, isSplit } = orders;
    this.encode = ending === 'check' || ending === 'info' || ending === 'none' ? undefined : ENCODERS[ending];
    this.extent = ending === 'geojson' ? emptyExtent() : undefined;
    this.cuts = isSplit ? [] : undefined;
    this.survey = ending === 'info' ? emptySurvey() : undefined;
  }

  add(feature: Feature): void {
    const { orders } = this;
    if (this.written >= orders.limit) return;
    if (this.encode && workspace.written > this.mostBytes) this.spill();
    if (this.survey && feature.faults.length) throw feature.faults[0];
    if (this.encode && !encodeOrFault(this.encode, feature, orders.geometryField)) {
      feature.ledger.dropped++;
      return;
    }
    this.written++;
    if (this.pendingCount === MOST_PENDING) {
      this.folded ??= { extent: this.extent && emptyExtent(), survey: this.survey && emptySurvey() };
      this.foldInto(this.folded);
    }
    this.pending[this.pendingCount++] = feature;
    this.cuts?.push({
      end: workspace.written,
      key: this.keyOf?.(feature) ?? '',
      extent: this.extent && extentOf(feature.shape),
    });
  }

  /** What the current record has given is a block of its own, so that it can still be taken back. */
  private spill(): void {
    const { mark, cuts, cutsBefore } = this;
    const bytes = takeOutput(0);
    this.overflow ??= openOverflow();
    if (mark) {
      addBlock(this.overflow, { bytes: bytes.subarray(0, mark), cuts: cuts?.splice(0, cutsBefore) });
      this.blocksBefore++;
    }
    addBlock(this.overflow, {
      bytes: bytes.subarray(mark),
      cuts: cuts?.splice(0).map((cut) => ({ ...cut, end: cut.end - mark })),
    });
    this.mark = this.cutsBefore = 0;
  }

  undoRecord(): void {
    this.written = this.writtenBefore;
    this.pendingCount = 0;
    this.folded = undefined;
    workspace.written = this.mark;
    if (this.cuts) this.cuts.length = this.cutsBefore;
    if (this.overflow) this.overflow.blocks.length = this.blocksBefore;
  }

  endRecord(): void {
    const { extent, survey, folded } = this;
    if (extent && folded?.extent) addExtent(extent, folded.extent);
    if (survey && folded?.survey) addSurvey(survey, folded.survey);
    this.folded = undefined;
    this.foldInto(this);
    this.writtenBefore = this.written;
    this.mark = workspace.written;
    if (this.cuts) this.cutsBefore = this.cuts.length;
    if (this.overflow) this.blocksBefore = this.overflow.blocks.length;
  }

  private foldInto({ extent, survey }: Totals): void {
    for (let i = 0; i < this.pendingCount; i++) {
      if (extent) addGeometry(extent, this.pending[i].shape);
      if (survey) addFeature(survey, this.pending[i]);
    }
    this.pendingCount = 0;
  }
}

/** Gives the value that a feature is split by, as JSON. A property that is really called `$id` or `$type` comes first. */
function splitKey(name: string): (feature: Feature) => string {
  const seek = seeker('--split-by', -1, isBuiltIn(name) ? [] : [namedField(name)]);
  return (feature) => {
    seek(feature);
    return textOf(feature.getProperty(name) ?? fieldOf(feature, name) ?? null);
  };
}

export function encodeOrFault(encode: Encoder, feature: Feature, geometryField: string): boolean {
  try {
    return encode(feature, geometryField);
  } catch (error) {
    if (!(error instanceof Unwritable)) throw error;
    throw new Fault(
      'transform',
      `the feature cannot be written: ${error.message}`,
      'Have the step that made this value give null instead.',
    );
  }
}
