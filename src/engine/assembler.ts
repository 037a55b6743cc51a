// Makes one output of results that come in order, from the threads of a run or from the shards of a batch job.

import { type Finding, GeoJSONError, inputFinding, runWarning } from '../base/errors.js';
import { quote } from '../base/words.js';
import { reportLine } from '../formats/check.js';
import type { Writer } from '../formats/geojson/document.js';
import type { Envelope } from '../formats/geojson/envelope.js';
import { addSurvey, describeSurvey, emptySurvey } from '../formats/info.js';
import type { Members } from '../formats/pieces.js';
import { type Ending, formatOfPiece } from '../formats/registry.js';
import { recycle } from '../io/buffers.js';
import type { Sink } from '../io/sink.js';
import { BoxPlan, memberValue } from '../model/collection.js';
import { crsName } from '../model/feature/crs.js';
import { addCounts, type InputFile } from '../model/feature/ledger.js';
import { addExtent, emptyExtent } from '../model/geometry/extent.js';
import { Collections } from './collections.js';
import { givenCrsOf, type Job } from './job.js';
import type { InputEdge, Outcome, Result } from './outcome.js';
import { isSplit, skips } from './settings.js';
import type { Tally } from './tally.js';

export class Assembler {
  /** Errors that `check` found outside any feature. */
  errors = 0;
  ending: Ending | undefined;
  private readonly collections: Collections;
  private readonly extent = emptyExtent();
  private readonly survey = emptySurvey();
  private validated = emptyExtent();
  /** How many records had been rejected when the current collection began. */
  private rejectedBefore = 0;
  private input: InputEdge = { kind: 'start', file: null, path: undefined };
  /** What the current input has held so far. */
  private seen = { anything: false, geojson: false, foreign: undefined as Finding | undefined };

  /** `isPartial` if the output will not hold just the features of one input. */
  constructor(
    private readonly job: Job,
    private readonly writer: Writer,
    private readonly rejects: Sink,
    private readonly tally: Tally,
    isPartial: boolean,
  ) {
    const { settings, steps } = job;
    this.ending = job.ending;
    this.collections = new Collections(steps, {
      report: (finding) => this.report(finding),
      count: (what) => this.count(what),
    });
    if (isPartial || isSplit(settings) || settings.limit !== undefined)
      this.collections.envelope.require(BoxPlan.Refresh);
    if (skips(settings)) this.collections.envelope.require(BoxPlan.Watch);
  }

  async take(result: Result): Promise<void> {
    const { collections, input } = this;
    if (result.kind === 'start') {
      this.input = result;
      collections.file = { path: result.path, linked: {} };
      this.seen = { anything: false, geojson: false, foreign: undefined };
      return;
    }
    if (result.kind === 'end') return this.endInput();
    if (result.kind === 'note') return this.report(result.finding);
    this.seen.anything = true;
    if (result.kind === 'failure') {
      collections.abandon();
      return this.report(result.finding);
    }
    this.ending ??= formatOfPiece(result);
    if (result.kind === 'outcome') await this.takeOutcome(result, this.ending);
    else if (result.kind === 'header') {
      this.validated = emptyExtent();
      this.rejectedBefore = this.tally.rejected;
      await collections.open(result, input, this.ending);
    } else if (result.kind === 'footer') {
      await this.checkRejectsCrs(result);
      await collections.close(result, input, this.ending, this.validated);
    }
  }

  /** As in InputFile. */
  get linked(): InputFile['linked'] {
    return this.collections.file.linked;
  }

  private async checkRejectsCrs({ members, crs }: Members): Promise<void> {
    const { job, tally, input } = this;
    const late = memberValue(members, 'crs');
    if (!job.settings.rejects || tally.rejected === this.rejectedBefore || late === undefined || givenCrsOf(job))
      return;
    if (crsName(late) === crsName(crs)) return;
    const message = `the crs ${quote(crsName(late))} follows the features, so their lines of --rejects do not state it`;
    await this.report(
      runWarning(
        'crs-dropped',
        message,
        'Read a plain file, or name the CRS when you read the rejects back.',
        input.file,
      ),
    );
  }

  /** Writes the end of the output, which is then ready to be committed. */
  async finish(): Promise<void> {
    const { collections, extent, input, ending = 'records' } = this;
    await collections.finish(input, ending);
    const { envelope } = this;
    if (envelope?.mendsBox && envelope.hasBadBox(extent)) this.count('boxes recomputed');
    if (envelope?.hasStaleBox) {
      const message =
        "more collections followed the first, whose bbox was already written; the output's last bbox is the true one";
      this.tally.warn(inputFinding(input.file, 'bbox-repeated', message, 'Add the bbox step to get just one.'));
    }
    if (ending === 'info') await this.writeText(describeSurvey(this.survey, collections.crs, this.job.reportStyle));
    await this.writer.finish(envelope, extent);
  }

  private get envelope(): Envelope | undefined {
    return this.ending === 'geojson' ? this.collections.envelope : undefined;
  }

  private async takeOutcome(outcome: Outcome, ending: Ending): Promise<void> {
    const { tally, seen, job } = this;
    await this.collections.cover(this.input, ending);
    if (outcome.extent) addExtent(this.extent, outcome.extent);
    if (outcome.validated) addExtent(this.validated, outcome.validated);
    if (outcome.survey) addSurvey(this.survey, outcome.survey);
    Object.assign(this.linked, outcome.linked);
    if (outcome.rejected) this.collections.envelope.require(BoxPlan.Refresh);
    const error = outcome.findings.find(({ severity }) => severity === 'error');
    const isFatal = error && !skips(job.settings);
    seen.geojson ||= outcome.hasGeoJSON;
    seen.foreign ??= outcome.foreign;
    tally.add(outcome);
    for (const finding of outcome.findings) if (!isFatal || finding.severity === 'warning') tally.tell(finding);
    const { bytes, cuts, rejectsAt } = outcome;
    await this.writer.write({ bytes: bytes.subarray(0, rejectsAt), cuts }, this.envelope);
    if (isFatal) throw new GeoJSONError(error);
    if (rejectsAt < bytes.length) await this.rejects.write(bytes.subarray(rejectsAt));
    recycle(bytes);
  }

  private async endInput(): Promise<void> {
    const { seen, input } = this;
    // Skipping every record of some other kind of file would pass it off as "0 features".
    if (seen.foreign && !seen.geojson && this.ending !== 'check') throw new GeoJSONError(seen.foreign);
    if (!seen.anything && !this.job.settings.shard) {
      await this.report(
        runWarning('empty-input', 'the input is empty', 'Check the command or download that made it.', input.file),
      );
    }
  }

  private async report(finding: Finding): Promise<void> {
    const isError = finding.severity === 'error';
    if (this.ending !== 'check') {
      if (isError) throw new GeoJSONError(finding);
      return this.tally.warn(finding);
    }
    if (isError) this.errors++;
    else addCounts(this.tally.warnings, { [finding.rule]: 1 });
    await this.writeText(reportLine(finding, this.job.reportStyle));
  }

  private count(what: string): void {
    addCounts(this.tally.changes, { [what]: 1 });
  }

  private writeText(text: string): Promise<void> {
    return this.writer.write({ bytes: Buffer.from(text) }, undefined);
  }
}
