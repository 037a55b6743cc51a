// Receives the features that leave a chain. All that one record gave can be taken back if a later part of it fails.
import { Fault } from '../feature/fault.js';
import type { Feature } from '../feature/feature.js';
import { addExtent, addGeometry, type Extent, emptyExtent, extentOf } from '../geometry/extent.js';
import { textOf, Unwritable } from '../json/output.js';
import { workspace } from '../json/workspace.js';
import { addFeature, addSurvey, emptySurvey, type Survey } from '../reports/info.js';
import type { Cut } from '../write/document.js';
import { ENCODERS, type Encoder } from '../write/encode.js';
import type { Orders } from './outcome.js';

type Totals = Pick<Collector, 'extent' | 'survey'>;

const MOST_PENDING = 64;

export class Collector {
  written = 0;
  readonly extent: Extent | undefined;
  readonly cuts: Cut[] | undefined;
  readonly survey: Survey | undefined;
  private readonly encode: Encoder | undefined;
  /** The current record's features, which count towards the extent and the survey once it has passed. */
  private readonly pending: Feature[] = [];
  private pendingCount = 0;
  /** Stands for the current record's earlier features, if it gives too many to hold. */
  private folded: Totals | undefined = undefined;
  private writtenBefore = 0;
  private mark = 0;

  constructor(private readonly orders: Orders) {
    const { ending, isSplit } = orders;
    this.encode = ending === 'check' || ending === 'info' || ending === 'none' ? undefined : ENCODERS[ending];
    this.extent = ending === 'geojson' ? emptyExtent() : undefined;
    this.cuts = isSplit ? [] : undefined;
    this.survey = ending === 'info' ? emptySurvey() : undefined;
  }

  add(feature: Feature): void {
    const { orders, cuts } = this;
    if (this.written >= orders.limit) return;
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
    if (!cuts) return;
    const key = orders.splitBy === undefined ? '' : textOf(feature.getProperty(orders.splitBy) ?? null);
    cuts.push({ end: workspace.written, key, extent: this.extent && extentOf(feature.shape) });
  }

  undoRecord(): void {
    this.written = this.writtenBefore;
    this.pendingCount = 0;
    this.folded = undefined;
    workspace.written = this.mark;
    if (this.cuts) this.cuts.length = this.written;
  }

  endRecord(): void {
    const { extent, survey, folded } = this;
    if (extent && folded?.extent) addExtent(extent, folded.extent);
    if (survey && folded?.survey) addSurvey(survey, folded.survey);
    this.folded = undefined;
    this.foldInto(this);
    this.writtenBefore = this.written;
    this.mark = workspace.written;
  }

  private foldInto({ extent, survey }: Totals): void {
    for (let i = 0; i < this.pendingCount; i++) {
      if (extent) addGeometry(extent, this.pending[i].shape);
      if (survey) addFeature(survey, this.pending[i]);
    }
    this.pendingCount = 0;
  }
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
