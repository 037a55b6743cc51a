// The gate of a stage, for plain features. Those that it keeps back are kept as JSON, and so come out as `parse` gives them.
import { encodeOrFault } from '../engine/encode-batch.js';
import { type Gate, openGate } from '../engine/stages/gates.js';
import { HeldRecords, Holder, type Source } from '../engine/stages/held.js';
import { takeOutput } from '../json/output.js';
import { workspace } from '../json/workspace.js';
import type { Feature } from '../model/feature/feature.js';
import { Ledger } from '../model/feature/ledger.js';
import type { WriteKey } from '../steps/definition.js';
import { type Provenance, setProvenance } from './provenance.js';

const NOWHERE = { feature: 0, line: 0, column: 0, item: -1, index: -1, root: '' };
const UNKNOWN: Omit<Source, 'crs'> = {
  file: null,
  path: undefined,
  root: '',
  outerCrs: undefined,
  newCrs: undefined,
  wasBare: false,
  inCollection: false,
  isConverted: false,
  isSourceConverted: false,
};

export class ObjectGate {
  private readonly gate: Gate;
  private readonly holder = new Holder();

  constructor(kind: Parameters<typeof openGate>[0], folder: string) {
    this.gate = openGate(kind, folder);
  }

  /** Whether the feature passes at once. */
  passes(feature: Feature, writeKey: WriteKey | undefined, provenance: Provenance | undefined): boolean {
    const mark = workspace.written;
    const encode = (): true => {
      // This holder's sources stay on this thread, so a provenance can stand for the crs.
      this.holder.write(feature, NOWHERE, { ...UNKNOWN, crs: provenance }, writeKey);
      return true;
    };
    try {
      encodeOrFault({ encode }, feature, {});
      return this.gate.push(takeOutput(mark)).length > 0;
    } finally {
      workspace.written = mark;
    }
  }

  async *drain(): AsyncGenerator<object[]> {
    const ledger = new Ledger(0);
    for await (const bytes of this.gate.drain()) {
      const features: object[] = [];
      for (const records = new HeldRecords({ bytes, sources: this.holder.sources, first: 0 }); records.next(); ) {
        features.push(records.read(ledger).members.toPlain(true));
        setProvenance(features.at(-1), records.source.crs as Provenance | undefined);
      }
      yield features;
    }
  }

  close(): void {
    this.gate.close();
  }
}
