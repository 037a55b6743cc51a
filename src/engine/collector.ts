// Receives the features that leave a chain. All that one record gave can be taken back if a later part of it fails.
import { Fault } from '../feature/fault.js';
import type { Feature } from '../feature/feature.js';
import { addGeometry, type Extent, emptyExtent, extentOf } from '../geometry/extent.js';
import { textOf, Unwritable } from '../json/output.js';
import { workspace } from '../json/workspace.js';
import { addFeature, emptySurvey, type Survey } from '../reports/info.js';
import type { Cut } from '../write/document.js';
import { ENCODERS, type Encoder } from '../write/encode.js';
import type { Orders } from './outcome.js';

export class Collector {
  written = 0;
  readonly extent: Extent | undefined;
  readonly cuts: Cut[] | undefined;
  readonly survey: Survey | undefined;
  private readonly encode: Encoder | undefined;
  /** The current record's features, which count towards the extent and the survey once it has passed. */
  private readonly pending: Feature[] = [];
  private pendingCount = 0;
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
    this.pending[this.pendingCount++] = feature;
    if (!cuts) return;
    const key = orders.splitBy === undefined ? '' : textOf(feature.getProperty(orders.splitBy) ?? null);
    cuts.push({ end: workspace.written, key, extent: this.extent && extentOf(feature.shape) });
  }

  undoRecord(): void {
    this.written -= this.pendingCount;
    this.pendingCount = 0;
    workspace.written = this.mark;
    if (this.cuts) this.cuts.length = this.written;
  }

  endRecord(): void {
    const { extent, survey, pending } = this;
    for (let i = 0; i < this.pendingCount; i++) {
      if (extent) addGeometry(extent, pending[i].shape);
      if (survey) addFeature(survey, pending[i]);
    }
    this.pendingCount = 0;
    this.mark = workspace.written;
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
