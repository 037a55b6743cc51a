import type { Finding } from '../base/errors.js';
import { addCounts } from '../model/feature/ledger.js';
import { addSought, warningsOf } from '../steps/named.js';
import type { Counted } from './results.js';

/**
 * The counts of a run, at its end or so far.
 *
 * @example
 * const { read, written, rejected, dropped }: Summary = await run({ input, steps, output });
 */
export interface Summary {
  /** Records in the input. */
  read: number;
  /** Features in the output. A step such as `explode` makes several of one. */
  written: number;
  /** Records set aside as bad. */
  rejected: number;
  /** Features that a step or the output format left out. */
  dropped: number;
  warnings: number;
  warningsByRule: Record<string, number>;
  /** What the steps mended or removed, by a phrase such as "rings closed". */
  changes: Record<string, number>;
  /** Bytes read, before any unpacking. */
  bytes: number;
  /** The size of all inputs; null if one is no file. */
  totalBytes: number | null;
  seconds: number;
  /** With `outDir`, what became of each input. */
  files?: FileReport[];
}

/**
 * One input of a batch job.
 *
 * @example
 * const failed = summary.files?.filter(({ status }: FileReport) => status === 'failed');
 */
export interface FileReport {
  input: string;
  output: string;
  /** A file that is skipped shows the counts of the run that did it. */
  status: 'done' | 'failed' | 'skipped';
  read: number;
  written: number;
  rejected: number;
  error: string | null;
}

/** @internal */
export interface Listeners {
  onFinding?(finding: Finding): void;
  onProgress?(progress: Summary): void;
  /** Told why a file of a batch job failed. */
  onFileFailure?(error: Error): void;
  /** How many warnings of each rule `onFinding` is told of. */
  warningSample: number;
  /** How many errors it is told of. At least one. */
  errorSample: number;
}

/** @internal How many warnings of each rule the command prints, whichever machine met them. The rest are counted. */
export const WARNING_SAMPLE = 3;

const PROGRESS_MS = 100;

/** @internal Counts, and tells the listeners. */
export class Tally implements Counted {
  read = 0;
  written = 0;
  rejected = 0;
  dropped = 0;
  readonly warnings: Counted['warnings'] = {};
  readonly changes: Counted['changes'] = {};
  /** Undefined once counts have been added that do not say which names were found. */
  sought: Counted['sought'] = {};
  bytes = 0;
  totalBytes: number | null = null;
  /** The rules of which as many warnings have been told as are wanted. */
  readonly heard: string[] = [];
  private readonly told: Counted['warnings'] = {};
  private readonly started = performance.now();
  private lastProgress = -Infinity;

  constructor(readonly listeners: Listeners) {}

  add(more: Counted): void {
    this.read += more.read;
    this.written += more.written;
    this.rejected += more.rejected;
    this.dropped += more.dropped;
    addCounts(this.warnings, more.warnings);
    addCounts(this.changes, more.changes);
    if (this.sought && more.sought) addSought(this.sought, more.sought);
    else if (more.read) this.sought = undefined;
    this.showProgress();
  }

  addBytes(length: number): void {
    this.bytes += length;
  }

  showProgress(): void {
    if (!this.listeners.onProgress || performance.now() - this.lastProgress < PROGRESS_MS) return;
    this.lastProgress = performance.now();
    this.listeners.onProgress(this.summary());
  }

  /** Passes on a finding that has been counted. */
  tell(finding: Finding): void {
    const { rule, severity } = finding;
    const { errorSample, warningSample, onFinding } = this.listeners;
    const [kind, sample] = severity === 'error' ? ['error', errorSample] : [rule, warningSample];
    this.told[kind] = (this.told[kind] ?? 0) + 1;
    if (this.told[kind] === sample && severity === 'warning') this.heard.push(rule);
    if (this.told[kind] <= sample) onFinding?.(finding);
  }

  warn(finding: Finding): void {
    addCounts(this.warnings, { [finding.rule]: 1 });
    this.tell({ ...finding, severity: 'warning' });
  }

  /** Warns of each property that was named and that no feature had. */
  warnOfNames(): void {
    for (const finding of warningsOf(this.sought ?? {})) this.warn(finding);
  }

  summary(): Summary {
    const { read, written, rejected, dropped, bytes, totalBytes } = this;
    const warnings = Object.values(this.warnings).reduce((sum, count) => sum + count, 0);
    const seconds = Math.round(performance.now() - this.started) / 1000;
    return {
      read,
      written,
      rejected,
      dropped,
      warnings,
      warningsByRule: sorted(this.warnings),
      changes: sorted(this.changes),
      bytes,
      totalBytes,
      seconds,
    };
  }
}

function sorted(counts: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(counts).sort(([a], [b]) => (a < b ? -1 : 1)));
}
