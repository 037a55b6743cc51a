// The cut in a chain before a step that needs the features in order. It takes the results of the steps before, passes
// their held features through its gate, has the threads do the steps after, and hands those results on in order.
import { follow, type Origin, PLACED, place } from '../../formats/pieces.js';
import { copyOf, recycle } from '../../io/buffers.js';
import { textOf } from '../../json/output.js';
import { addCounts } from '../../model/feature/ledger.js';
import { addExtent } from '../../model/geometry/extent.js';
import type { Stage as Needs } from '../../steps/definition.js';
import { addSought } from '../../steps/named.js';
import type { OptionSpecs } from '../../steps/options.js';
import type { Job } from '../job.js';
import type { Lane } from '../lane.js';
import type { Reading } from '../read-inputs.js';
import { blankOutcome, inOrderOfFeatures, type Outcome, type Processed, type Reject, type Result } from '../results.js';
import { type Gate, openGate } from './gates.js';
import { COLUMN, FEATURE, HELD, type HeldBatch, headOf, INDEX, ITEM, LINE, SOURCE, type Source } from './held.js';

const DROPPED = 'duplicates dropped';

export class Stage {
  private readonly gate: Gate;
  /** Those of all the features that have come, and their numbers by their text. */
  private readonly sources: Source[] = [];
  private readonly numbers = new Map<string, number>();
  private passed = 0;
  private file: string | null = null;

  /** `lane` leads to the next stage, or to the output. */
  constructor(
    job: Job,
    private readonly step: number,
    private readonly reading: Reading,
    private readonly lane: Lane,
  ) {
    this.gate = openGate((job.steps[step].definition.stage as Needs<OptionSpecs>).gate, job.tempDir, job.spillBytes);
  }

  async take(result: Result): Promise<void> {
    if (result.kind === 'start') this.file = result.file;
    if (result.kind !== 'outcome') return this.lane.addPiece(result);
    const { bytes, sources = [] } = result.outcome;
    const origin = result.origin as Origin;
    this.admit(bytes, sources, origin);
    await this.pass(this.gate.push(bytes), placed(result.outcome, origin, this.file), result.isLate);
  }

  /** Called once all has come. */
  async drain(): Promise<void> {
    for await (const block of this.reading.room ? this.gate.drain() : []) {
      await this.pass(copyOf(block), blankOutcome(), true);
      if (!this.reading.room) break;
    }
    this.close();
    await this.lane.end();
  }

  close(): void {
    this.gate.close();
  }

  /** Gives the features of one outcome their true places, and the numbers that their sources have here. */
  private admit(bytes: Uint8Array, sources: readonly Source[], origin: Origin): void {
    const isPlaced = origin.offset === PLACED.offset;
    const numbers = sources.map((source) => this.numberOf(isPlaced ? source : { ...source, root: origin.root }));
    eachHead(bytes, (view, head) => {
      view.setUint32(head + SOURCE, numbers[view.getUint32(head + SOURCE, true)], true);
      if (isPlaced) return;
      const [feature, line] = [view.getFloat64(head + FEATURE, true), view.getFloat64(head + LINE, true)];
      const own = follow(origin, { offset: 0, feature, line, column: view.getFloat64(head + COLUMN, true) });
      view.setFloat64(head + FEATURE, own.feature, true);
      view.setFloat64(head + LINE, own.line, true);
      view.setFloat64(head + COLUMN, own.column, true);
      view.setFloat64(head + ITEM, own.item, true);
      view.setFloat64(head + INDEX, own.index, true);
    });
  }

  private numberOf(source: Source): number {
    const key = textOf(source);
    if (!this.numbers.has(key)) this.numbers.set(key, this.sources.push(source) - 1);
    return this.numbers.get(key) as number;
  }

  /** `earlier` is what the steps before had to say, which goes on with what those after make of these features. */
  private async pass(bytes: Uint8Array, earlier: Outcome, isLate: Processed['isLate']): Promise<void> {
    const { gate, lane, reading } = this;
    earlier.counts.dropped += gate.dropped;
    if (gate.dropped) addCounts(earlier.counts.changes, { [DROPPED]: gate.dropped });
    gate.dropped = 0;
    const numbers = new Map<number, number>();
    const first = this.passed;
    eachHead(bytes, (view, head) => {
      const source = view.getUint32(head + SOURCE, true);
      if (!numbers.has(source)) numbers.set(source, numbers.size);
      view.setUint32(head + SOURCE, numbers.get(source) as number, true);
      this.passed++;
    });
    const sources = [...numbers.keys()].map((source) => this.sources[source]);
    const batch: HeldBatch = { kind: 'batch', format: HELD, origin: PLACED, bytes, sources, first };
    if (bytes.length === 0) recycle(bytes);
    const work = async (): Promise<Outcome> =>
      joined(earlier, bytes.length ? await reading.process(batch, this.step) : blankOutcome());
    await lane.addBatch(batch, work, isLate);
  }
}

function eachHead(bytes: Uint8Array, visit: (view: DataView, head: number) => void): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 4 + view.getUint32(at, true)) visit(view, headOf(view, at));
}

function placed(outcome: Outcome, origin: Origin, file: string | null): Outcome {
  const { findings, rejects, foreign } = outcome;
  return {
    ...outcome,
    findings: findings.map((finding) => place(finding, origin, file)),
    rejects: (rejects as Reject[]).map((reject) => {
      const errors = reject.errors.map((error) => place(error, origin, file));
      return { ...reject, line: origin.line + reject.line, errors };
    }),
    foreign: foreign && place(foreign, origin, file),
  };
}

/** One outcome for the steps on both sides of the gate. The features are those of the later. */
function joined(earlier: Outcome, later: Outcome): Outcome {
  const { counts, validated } = earlier;
  addCounts(counts.warnings, later.counts.warnings);
  addCounts(counts.changes, later.counts.changes);
  counts.sought ??= {};
  addSought(counts.sought, later.counts.sought ?? {});
  counts.written = later.counts.written;
  counts.rejected += later.counts.rejected;
  counts.dropped += later.counts.dropped;
  if (validated && later.validated) addExtent(validated, later.validated);
  // What lies beyond a limit was not to be read.
  const isWanted = (feature: number | null): boolean => (feature ?? 0) <= (later.stoppedAt ?? Infinity);
  const findings = earlier.findings.filter(({ feature }) => isWanted(feature));
  const both = { findings: [...findings, ...later.findings], rejects: [...earlier.rejects, ...later.rejects] };
  if (findings.length || earlier.rejects.length) inOrderOfFeatures(both);
  const { hasFeatures, foreign } = earlier;
  return {
    ...later,
    ...both,
    counts,
    hasFeatures,
    foreign,
    validated: validated ?? later.validated,
    linked: { ...earlier.linked, ...later.linked },
  };
}
