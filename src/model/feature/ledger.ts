import { assign } from '../../json/tape.js';
import type { Fault } from '../fault.js';
import type { Extent } from '../geometry/extent.js';

export type Counts = Record<string, number>;

export function addCounts(total: Counts, more: Counts): void {
  for (const [name, count] of Object.entries(more)) addCount(total, name, count);
}

/** A step may count any phrase, even one that every object has a member for. */
function addCount(total: Counts, name: string, count: number): void {
  if (Object.hasOwn(total, name)) total[name] += count;
  else assign(total, name, count);
}

/** The input that records come from. */
export interface InputFile {
  /** Undefined if it is no file. */
  path: string | undefined;
  /** What findings call it. */
  name?: string | null;
  /** The text of each other file that it links to and that a step has read, by its address. Empty if it has none. */
  linked: Record<string, string>;
}

/** A property that a step or an option names. */
export interface Sought {
  owner: string;
  name: string;
  hint: string;
  /** Names that features had in its place. Null once one has had it. */
  others: string[] | null;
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
  readonly sought: Record<string, Sought> = {};
  /** The extent of the features that `validate` saw, to hold against their collection's `bbox`. */
  validated: Extent | undefined = undefined;
  /** The plain object that stands for the current record, in which faults without a place in the text are sought. */
  plain: unknown = undefined;
  private pendingCounts: Counts | undefined = undefined;
  private droppedBefore = 0;

  constructor(
    /** How many warnings of each rule are kept in full. The rest are only counted. */
    private readonly sample: number,
    public input: InputFile = { path: undefined, linked: {} },
    /** Rules of which enough warnings have been shown already. */
    private readonly heard: readonly string[] = [],
  ) {}

  /** Counts a warning, and tells whether its details are wanted. */
  countWarning(rule: string, times = 1): boolean {
    const isWanted = this.wantsWarning(rule);
    this.warnings[rule] = (this.warnings[rule] ?? 0) + times;
    return isWanted;
  }

  wantsWarning(rule: string): boolean {
    return (this.warnings[rule] ?? 0) < this.sample && !this.heard.includes(rule);
  }

  add(fault: Fault): void {
    this.faults.push(fault);
    this.hasErrors ||= fault.severity === 'error';
  }

  count(what: string, times = 1): void {
    this.pendingCounts ??= {};
    addCount(this.pendingCounts, what, times);
  }

  /** Closes the current record. What was done to one that is rejected does not count. */
  settle(): void {
    if (this.hasErrors) this.dropped = this.droppedBefore;
    else if (this.pendingCounts) addCounts(this.counts, this.pendingCounts);
    this.droppedBefore = this.dropped;
    this.pendingCounts = undefined;
    if (this.faults.length) this.faults = [];
    this.hasErrors = false;
    this.plain = undefined;
  }
}
