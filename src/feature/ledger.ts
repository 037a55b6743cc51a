import type { Fault } from './fault.js';

export type Counts = Record<string, number>;

export function addCounts(total: Counts, more: Counts): void {
  for (const [name, count] of Object.entries(more)) total[name] = (total[name] ?? 0) + count;
}

/** What the steps have to say about the records of one batch. */
export class Ledger {
  /** The current record's errors, and those of its warnings that are wanted in full. */
  faults: Fault[] = [];
  hasErrors = false;
  /** Features for which a step emitted nothing. */
  dropped = 0;
  /** How often each rule warned. */
  readonly warnings: Counts = {};
  /** What the steps mended or left out, by a phrase such as "rings closed". */
  readonly counts: Counts = {};
  private pendingCounts: string[] = [];
  private droppedBefore = 0;

  constructor(
    /** How many warnings of each rule are kept in full. The rest are only counted. */
    private readonly sample: number,
    /** The input's path, if it is a file. */
    readonly path?: string,
  ) {}

  /** Counts a warning, and tells whether its details are wanted. */
  countWarning(rule: string): boolean {
    const count = (this.warnings[rule] ?? 0) + 1;
    this.warnings[rule] = count;
    return count <= this.sample;
  }

  add(fault: Fault): void {
    this.faults.push(fault);
    this.hasErrors ||= fault.severity === 'error';
  }

  count(what: string): void {
    this.pendingCounts.push(what);
  }

  /** Closes the current record. What was done to one that is rejected does not count. */
  settle(): void {
    if (this.hasErrors) this.dropped = this.droppedBefore;
    else for (const what of this.pendingCounts) this.counts[what] = (this.counts[what] ?? 0) + 1;
    this.droppedBefore = this.dropped;
    if (this.pendingCounts.length) this.pendingCounts = [];
    if (this.faults.length) this.faults = [];
    this.hasErrors = false;
  }
}
