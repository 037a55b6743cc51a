// Makes one output of results that come in order, from the threads of a run or from the shards of a batch job.

import type { Finding } from '../base/errors.js';
import { GeoJSONError, runWarning } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { OutputFormat } from '../formats/output.js';
import type { Members, Origin } from '../formats/pieces.js';
import { place } from '../formats/pieces.js';
import { outputLike } from '../formats/registry.js';
import { recycle } from '../io/buffers.js';
import type { Sink } from '../io/sink.js';
import { BoxPlan, memberValue } from '../model/collection.js';
import { crsName } from '../model/feature/crs.js';
import type { InputFile } from '../model/feature/ledger.js';
import { addCounts } from '../model/feature/ledger.js';
import { addExtent, emptyExtent } from '../model/geometry/extent.js';
import { Collections } from './collections.js';
import type { Destination } from './destination.js';
import type { Job } from './job.js';
import { givenCrsOf, goesOn } from './job.js';
import type { Processed, Result } from './results.js';
import { rejectLine } from './results.js';
import { isSplit, skips } from './settings.js';
import type { Tally } from './summary.js';
import type { Pool } from './threads/pool.js';

/** What an output is made amid. */
export interface Setting {
  rejects: Sink;
  tally: Tally;
  pool: Pool;
  /** The output will not hold just the features of one input. */
  isPartial: boolean;
}

export class Assembler {
  /** Undefined for as long as the input has not shown it. */
  format: OutputFormat | undefined;
  /** Whether a collection or a feature has come, and not only data of some other kind. */
  hasFeatures = false;
  /** Errors outside any feature, which only an output that lists findings goes on after. */
  private errors = 0;
  private total: unknown;
  private readonly collections: Collections;
  private validated = emptyExtent();
  /** How many records had been rejected when the current collection began. */
  private rejectedBefore = 0;
  /** What the current input has held so far. */
  private seen = { anything: false, features: false, foreign: undefined as Finding | undefined };

  private readonly rejects: Sink;
  private readonly tally: Tally;
  private readonly pool: Pool;

  constructor(
    private readonly job: Job,
    private readonly destination: Destination,
    { rejects, tally, pool, isPartial }: Setting,
  ) {
    [this.rejects, this.tally, this.pool] = [rejects, tally, pool];
    const { settings, steps, format } = job;
    this.collections = new Collections(steps, {
      report: (finding) => this.report(finding),
      count: (what) => this.count(what),
    });
    if (isPartial || isSplit(settings) || settings.limit !== undefined)
      this.collections.output.require(BoxPlan.Refresh);
    if (skips(settings)) this.collections.output.require(BoxPlan.Watch);
    if (format) this.open(format);
  }

  /** Whether the output lists findings, and one was an error. */
  get hasErrors(): boolean {
    return this.format?.listsFindings === true && this.errors + this.tally.rejected > 0;
  }

  /** As in InputFile. */
  get linked(): InputFile['linked'] {
    return this.collections.file.linked;
  }

  async take(result: Result): Promise<void> {
    const { collections } = this;
    if (result.kind === 'start') {
      [collections.name, collections.file] = [result.file, { path: result.path, linked: {} }];
      this.seen = { anything: false, features: false, foreign: undefined };
      return;
    }
    if (result.kind === 'end') return this.endInput();
    if (result.kind === 'note') return this.report(result.finding);
    this.seen.anything = true;
    if (result.kind === 'failure') {
      collections.abandon();
      return this.report(result.finding);
    }
    const format = this.format ?? this.open(outputLike(result));
    this.hasFeatures ||= result.kind !== 'outcome' || result.outcome.hasFeatures;
    if (result.kind === 'outcome') await this.takeOutcome(result, format);
    else if (result.kind === 'header') {
      [this.validated, this.rejectedBefore] = [emptyExtent(), this.tally.rejected];
      await collections.open(result, format);
    } else if (result.kind === 'footer') {
      await this.checkRejectsCrs(result);
      await collections.close(result, format, this.validated);
    }
  }

  /** Writes the end of the output, which is then ready to be committed. */
  async finish(): Promise<void> {
    await this.collections.finish(this.format ?? this.open(outputLike(undefined)));
    await this.destination.finish(this.total);
  }

  private open(format: OutputFormat): OutputFormat {
    const { job, collections, tally, pool } = this;
    [this.format, this.total] = [format, format.total?.empty()];
    this.destination.open(format, {
      options: job.report?.options ?? job.settings,
      collection: collections.output,
      isColoured: false,
      ...job.report?.presentation,
      counts: tally,
      isPart: isSplit(job.settings),
      tempDir: job.tempDir,
      threads: pool.threads,
      delegate: (bytes, plan) => pool.convert({ format: format.name, bytes, plan }),
      describeCrs: (member) => collections.describeCrs(member),
      warn: (rule, message, hint) => tally.warn(runWarning(rule, message, hint, collections.name)),
      count: (what, times) => this.count(what, times),
    });
    return format;
  }

  private async takeOutcome({ outcome, origin, isLate }: Processed, format: OutputFormat): Promise<void> {
    const { tally, seen, job, collections } = this;
    const { counts, total, validated, foreign, rejects } = outcome;
    const placed = (finding: Finding): Finding => (origin ? place(finding, origin, collections.name) : finding);
    if (!isLate) await collections.cover(format);
    if (total !== undefined) format.total?.merge(this.total, total);
    if (validated) addExtent(this.validated, validated);
    if (counts.rejected) collections.output.require(BoxPlan.Refresh);
    Object.assign(this.linked, outcome.linked);
    seen.features ||= outcome.hasFeatures;
    seen.foreign ??= foreign && placed(foreign);
    tally.add(counts);
    const findings = outcome.findings.map(placed);
    const fatal = goesOn(job) ? undefined : findings.find(({ severity }) => severity === 'error');
    if (format.listsFindings && findings.length) await this.destination.list?.(findings);
    else for (const finding of findings) if (!fatal || finding.severity === 'warning') tally.tell(finding);
    await this.destination.write(outcome);
    if (fatal) throw new GeoJSONError(fatal);
    const lines = rejects.map((reject) =>
      reject instanceof Uint8Array ? reject : Buffer.from(rejectLine(reject, origin as Origin, collections.name)),
    );
    if (lines.length) await this.rejects.write(lines.length > 1 ? Buffer.concat(lines) : lines[0]);
    recycle(outcome.bytes);
  }

  private async checkRejectsCrs({ members, crs }: Members): Promise<void> {
    const { job, tally } = this;
    const late = memberValue(members, 'crs');
    if (!job.settings.rejects || tally.rejected === this.rejectedBefore || late === undefined || givenCrsOf(job))
      return;
    if (crsName(late) === crsName(crs)) return;
    const message = `the crs ${quote(crsName(late))} follows the features, so their lines of --rejects do not state it`;
    await this.warn('crs-dropped', message, 'Read a plain file, or name the CRS when you read the rejects back.');
  }

  private async endInput(): Promise<void> {
    const { seen, job } = this;
    // Skipping every record of some other kind of file would pass it off as "0 features".
    if (seen.foreign && !seen.features && !this.format?.listsFindings) throw new GeoJSONError(seen.foreign);
    if (!seen.anything && !job.settings.shard)
      await this.warn('empty-input', 'the input is empty', 'Check the command or download that made it.');
    // A container ends after the last of what it contains.
    seen.anything = true;
  }

  private warn(rule: string, message: string, hint: string): Promise<void> {
    return this.report(runWarning(rule, message, hint, this.collections.name));
  }

  private async report(finding: Finding): Promise<void> {
    const isError = finding.severity === 'error';
    if (!this.format?.listsFindings) {
      if (isError) throw new GeoJSONError(finding);
      return this.tally.warn(finding);
    }
    if (isError) this.errors++;
    else addCounts(this.tally.warnings, { [finding.rule]: 1 });
    await this.destination.list?.([finding]);
  }

  private count(what: string, times = 1): void {
    if (times) addCounts(this.tally.changes, { [what]: times });
  }
}
