// The threads of a run. The main thread is one of them: it takes a batch whenever no worker has room for it,
// so a small input never starts a worker, and none is waited for while it starts.
//
// A main thread that must answer signals, or keep a lock alive, is guarded. It then takes nothing that could hold it
// for long: no large feature, and no batch at all if a step may stall.

import type { Finding } from '../../base/errors.js';
import { WORKER_URL } from '../../base/package.js';
import type { Converted } from '../../formats/output.js';
import type { Batch } from '../../formats/pieces.js';
import { BATCH_BYTES, releaseLarge } from '../../io/buffers.js';
import { closeSpool } from '../../io/spool.js';
import type { Step } from '../../steps/definition.js';
import { prepareSteps, runsUserCode } from '../../steps/definition.js';
import { convert, createProcessor, type Processor } from '../process-batch.js';
import type { Conversion, Orders, Outcome, Overflow } from '../results.js';
import { Helper } from './helper.js';
import { toPortable } from './messages.js';

/** A worker is given this much ahead, so that it stays busy while the main thread is. */
const QUEUE_BYTES = 4 * BATCH_BYTES;
/** Less input than this is done before a worker could start. */
const WORTHWHILE_BYTES = 3 * BATCH_BYTES;
/** A thread keeps the memory that its largest feature needed, so features above this size all go to the same one. */
const LARGE_BYTES = 8 * BATCH_BYTES;
/** A record that grows beyond this may yet be refused, and should not have taken much more than its own size. */
const MOST_WARMED = 64 * BATCH_BYTES;
/** A smaller batch is done sooner than it is sent. */
const TINY_BYTES = 4096;
const MOST_STARTING = 4;

export class Pool {
  /** Whether the main thread is in a step. */
  isBusy = false;
  private readonly helpers: Helper[] = [];
  /** Undefined if the main thread does no batches. */
  private here: Processor | undefined;
  private start: (() => Helper) | undefined;
  private preparing: Promise<void> | undefined;
  private readonly overflows = new Map<Overflow, Helper | undefined>();
  private prepared: unknown[] = [];
  private seenBytes = 0;
  private warmedBytes = LARGE_BYTES;
  private isClosed = false;

  constructor(
    private readonly steps: readonly Step[],
    readonly threads: number,
    private readonly isGuarded: boolean,
  ) {}

  /** Makes the steps ready, which throws if one cannot be. */
  async open(warn: (finding: Finding) => void): Promise<void> {
    this.prepared = await prepareSteps(this.steps, warn);
    const first = this.isGuarded && this.steps.some(mayStall) ? await this.firstHelper() : undefined;
    if (first?.isReady) return;
    if (first && !first.isUnfit) throw first.failure;
    this.here = await createProcessor(this.steps, this.prepared, () => this.isClosed);
  }

  /** Says that so many bytes are coming, which may start the first worker ahead of them. */
  expect(bytes: number): void {
    const wasSmall = this.seenBytes < WORTHWHILE_BYTES;
    this.seenBytes += bytes;
    if (wasSmall && this.seenBytes >= WORTHWHILE_BYTES && this.threads > 1) this.prepare().then(() => this.addHelper());
  }

  /** Says that a record has grown to this size unfinished. Its worker would be idle, so it gets its memory ready. */
  expectRecord(bytes: number): void {
    if (bytes < this.warmedBytes + BATCH_BYTES || bytes > MOST_WARMED || !this.helpers.length) return;
    this.warmedBytes = bytes;
    this.helpers[0].send({ kind: 'expect', bytes });
  }

  process(batch: Batch, orders: Orders): Outcome | Promise<Outcome> {
    const helper = this.helperFor(batch.bytes.length);
    if (helper instanceof Promise) return helper.then((first) => this.processOn(first, batch, orders));
    return this.processOn(helper, batch, orders);
  }

  async convert(conversion: Conversion): Promise<Converted> {
    const chosen = this.helperFor(conversion.bytes.length);
    const helper = chosen instanceof Promise ? await chosen : chosen;
    return helper ? helper.convert(conversion) : convert(conversion);
  }

  /** Throws if a worker has stopped, even one that had nothing to do. */
  check(): void {
    const failure = this.helpers.find(({ failure, isUnfit }) => failure && !isUnfit)?.failure;
    if (failure) throw failure;
  }

  release(overflow: Overflow): void {
    const owner = this.overflows.get(overflow);
    if (!this.overflows.delete(overflow)) return;
    if (owner) owner.send({ kind: 'release', fd: overflow.spool.fd });
    else closeSpool(overflow.spool);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    releaseLarge();
    for (const overflow of this.overflows.keys()) this.release(overflow);
    await Promise.all(this.helpers.map((helper) => helper.close(this.steps.some(runsUserCode))));
  }

  /** Undefined leaves work of this size to the main thread. */
  private helperFor(length: number): Helper | undefined | Promise<Helper | undefined> {
    this.check();
    this.expect(length);
    const ready = this.helpers.filter(({ isReady }) => isReady);
    if (length > LARGE_BYTES && (ready.length || this.isGuarded))
      return this.firstHelper().then((first) => (first?.isUnfit ? undefined : first));
    const [idlest] = ready.sort((a, b) => a.load - b.load);
    const hasRoom = idlest?.load < QUEUE_BYTES;
    if (!hasRoom && length >= TINY_BYTES && this.seenBytes >= WORTHWHILE_BYTES) this.addHelper();
    return !this.here || (hasRoom && length >= TINY_BYTES) ? idlest : undefined;
  }

  private processOn(helper: Helper | undefined, batch: Batch, orders: Orders): Outcome | Promise<Outcome> {
    const noted = (outcome: Outcome): Outcome => {
      if (outcome.overflow) this.overflows.set(outcome.overflow, helper);
      return outcome;
    };
    if (helper) return helper.process(batch, orders).then(noted);
    this.isBusy = true;
    try {
      const outcome = (this.here as Processor)(batch, orders);
      return outcome instanceof Promise ? outcome.then(noted) : noted(outcome);
    } finally {
      this.isBusy = false;
    }
  }

  /** Once it is ready or has stopped. Undefined if the steps cannot be sent to a worker. */
  private async firstHelper(): Promise<Helper | undefined> {
    await this.prepare();
    if (this.helpers.length === 0 && this.start && !this.isClosed) this.helpers.push(this.start());
    await this.helpers[0]?.started;
    return this.helpers[0];
  }

  /** If a step cannot be loaded in a worker, the main thread goes on doing it all. */
  private prepare(): Promise<void> {
    this.preparing ??= (async () => {
      const geojsonStreamSteps = await toPortable(this.steps);
      const { Worker } = await import('node:worker_threads');
      // Flags about the main script, such as --input-type, would keep a worker from starting.
      const execArgv = process.execArgv.some((flag) => /^(--input-type|--eval|--print|-e|-p)\b/.test(flag))
        ? []
        : undefined;
      const options = {
        workerData: { geojsonStreamSteps, prepared: this.prepared },
        execArgv,
        resourceLimits: { maxYoungGenerationSizeMb: 12 },
      };
      if (geojsonStreamSteps) this.start = () => new Helper(new Worker(WORKER_URL, options));
    })().catch(() => {});
    return this.preparing;
  }

  private addHelper(): void {
    const { helpers } = this;
    if (!this.start || this.isClosed || helpers.length >= this.threads - (this.here ? 1 : 0)) return;
    if (helpers.filter(({ isReady }) => !isReady).length < MOST_STARTING) helpers.push(this.start());
  }
}

function mayStall(step: Step): boolean {
  return runsUserCode(step) || step.definition.mayStall?.(step.options) === true;
}
