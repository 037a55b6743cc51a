// All that goes to standard error: findings, progress and the closing summary.

import fs from 'node:fs';
import { paint } from '../src/base/colour.js';
import { describeFinding, type Finding, GeoJSONError, messageOf, UsageError } from '../src/base/errors.js';
import { isOurs } from '../src/base/package.js';
import { figure, plural, printable } from '../src/base/words.js';
import { type Summary, WARNING_SAMPLE } from '../src/engine/summary.js';
import type { OutputFormat } from '../src/formats/output.js';
import { writeAll } from '../src/io/atomic.js';

export interface DisplayOptions {
  quiet?: boolean;
  progress?: boolean;
  rejects?: string;
}

/** How many errors are printed when a file has them all. */
export const REJECT_SAMPLE = 10;
/** A shorter run needs no progress line. */
const PROGRESS_AFTER_SECONDS = 0.5;

export async function isTerminal(fd: number): Promise<boolean> {
  return fs.fstatSync(fd).isCharacterDevice() && (await import('node:tty')).isatty(fd);
}

export function wantsColour(onTerminal: boolean): boolean {
  return onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export class Display {
  options: DisplayOptions = {};
  /** Standard output is on the same screen, where a line that rewrites itself would get in among the data. */
  sharesScreen = false;
  private readonly colour: boolean;
  private hasLine = false;
  private lastLogged = -Infinity;

  constructor(private readonly onTerminal: boolean) {
    this.colour = wantsColour(onTerminal);
  }

  finding(finding: Finding): void {
    const { quiet, rejects } = this.options;
    if (quiet && (rejects || finding.severity === 'warning')) return;
    this.print(this.painted(describeFinding(finding), finding.severity) + userStack(finding.cause));
  }

  failure(error: unknown): void {
    // An unfinished collection stops in the middle of a line.
    if (this.sharesScreen && this.onTerminal) this.write('\n');
    const isKnown = error instanceof GeoJSONError || error instanceof UsageError;
    const text = isKnown ? error.message : printable(messageOf(error));
    this.print(
      this.painted(error instanceof GeoJSONError ? text : `geojson-stream: ${text}`, 'error') +
        userStack(isKnown ? error.cause : error),
    );
  }

  note(text: string): void {
    if (!this.options.quiet) this.print(printable(text));
  }

  progress(summary: Summary): void {
    const { progress, quiet } = this.options;
    if (this.onTerminal && !this.sharesScreen) {
      if (!(progress ?? (!quiet && summary.seconds >= PROGRESS_AFTER_SECONDS))) return;
      this.write(`\r${progressLine(summary).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.hasLine = true;
    } else if (progress && summary.seconds - this.lastLogged >= 1) {
      this.lastLogged = summary.seconds;
      this.print(progressLine(summary));
    }
  }

  /** Without a terminal it tells only of what was skipped, changed or warned of. */
  close(summary: Summary, report: OutputFormat | undefined): void {
    const isReport = report !== undefined;
    const { read, written, rejected, dropped, warningsByRule, changes, files, bytes, seconds } = summary;
    const { quiet, progress, rejects } = this.options;
    this.clearLine();
    if (quiet) return;
    const counted = (counts: Record<string, number>): string =>
      Object.entries(counts)
        .map(([name, count]) => `${name}: ${figure(count)}`)
        .join(', ');
    const isFull = this.onTerminal || progress;
    const hasUnprinted = Object.values(warningsByRule).some((count) => count > WARNING_SAMPLE);
    const isListed = report?.listsFindings === true;
    const hasCounts = report?.hasOwnCounts === true;
    if (isListed ? isFull && summary.warnings && !hasCounts : hasUnprinted)
      this.print(this.painted(`${plural(summary.warnings, 'warning')} in all (${counted(warningsByRule)})`, 'warning'));
    if (Object.keys(changes).length) this.note(counted(changes));
    if (rejected && (isFull || !isListed) && !hasCounts) {
      const fate = isListed
        ? 'with errors'
        : rejects
          ? `rejected, and written to ${printable(rejects)}`
          : 'rejected and skipped';
      this.print(this.painted(`${figure(rejected)} of ${plural(read, 'feature')} ${fate}`, 'error'));
    }
    const statuses = ['done', 'skipped', 'failed'].map(
      (status) => [status, files?.filter((file) => file.status === status).length ?? 0] as const,
    );
    if (files && (isFull || statuses[2][1]))
      this.print(
        `${plural(files.length, 'file')}: ${statuses.map(([status, count]) => `${figure(count)} ${status}`).join(', ')}`,
      );
    if (!isFull) return;
    const output = isReport ? '' : `, ${figure(written)} written${dropped ? `, ${figure(dropped)} dropped` : ''}`;
    this.print(
      paint(
        this.colour,
        'faint',
        `${plural(read, 'feature')} read${output}; ${amount(bytes)} in ${seconds.toFixed(1)} s`,
      ),
    );
  }

  clearLine(): void {
    if (this.hasLine) this.write('\r\x1b[K');
    this.hasLine = false;
  }

  print(text: string): void {
    this.clearLine();
    this.write(`${text}\n`);
  }

  private painted(text: string, role: 'error' | 'warning'): string {
    return text.replace(/^.*/, (first) => paint(this.colour, role, first));
  }

  /** Synchronous, so that a million findings do not pile up in memory, and none is lost at exit. */
  private write(text: string): void {
    try {
      writeAll(2, Buffer.from(text));
    } catch {
      // Nobody is listening, and there is nowhere else to say so.
    }
  }
}

function progressLine({ bytes, totalBytes, read, seconds }: Summary): string {
  const rate = bytes / Math.max(seconds, 0.001);
  const share = totalBytes ? Math.min(bytes / totalBytes, 1) : undefined;
  const size =
    share === undefined
      ? amount(bytes)
      : `${Math.floor(100 * share)}%  ${amount(bytes)} of ${amount(totalBytes as number)}`;
  const left = share ? `  ${duration(seconds / share - seconds)} left` : '';
  return `${size}  ${plural(read, 'feature')}  ${amount(rate)}/s${left}`;
}

function amount(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The frames of an exception that lie in the user's own code. */
function userStack(cause: unknown): string {
  const frames = cause instanceof Error ? (cause.stack?.match(/^\s+at .*file:.*$/gm) ?? []) : [];
  return frames
    .filter((frame) => !isOurs(frame))
    .map((frame) => `\n${printable(frame.replace(/^\s+at /, '    in '))}`)
    .join('');
}
