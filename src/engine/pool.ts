// The threads of a run. The main thread is one of them: it takes a batch whenever no worker has room for it,
// so a small input never starts a worker, and none is waited for while it starts.

import type { Worker } from 'node:worker_threads';
import { messageOf, relayed, UsageError } from '../errors.js';
import { WORKER_URL } from '../package.js';
import { BATCH_BYTES, releaseLarge } from '../read/buffers.js';
import type { Batch } from '../read/pieces.js';
import type { Step } from '../steps/definition.js';
import type { Orders, Outcome } from './outcome.js';
import { type PortableStep, type Reply, toPortable } from './portable.js';
import { createProcessor, type Processor } from './processor.js';
import { convertCauses, unpackThrown } from './thrown.js';

/** A worker is given this much ahead, so that it stays busy while the main thread is. */
const QUEUE_BYTES = 4 * BATCH_BYTES;
/** Less input than this is done before a worker could start. */
const WORTHWHILE_BYTES = 3 * BATCH_BYTES;
/** A thread keeps the memory that its largest feature needed, so features above this size all go to the same one. */
const LARGE_BYTES = 16 * BATCH_BYTES;
/** A record that grows beyond this may yet be refused, and should not have taken much more than its own size. */
const MOST_WARMED = 4 * LARGE_BYTES;
/** A smaller batch is done sooner than it is sent. */
const TINY_BYTES = 4096;
const MOST_STARTING = 4;

export class Pool {
  private readonly helpers: Helper[] = [];
  private start: (() => Worker) | undefined;
  private seenBytes = 0;
  private warmedBytes = LARGE_BYTES;
  private isClosed = false;

  private constructor(
    private readonly steps: readonly Step[],
    readonly processHere: Processor,
    readonly threads: number,
  ) {}

  static async create(steps: readonly Step[], threads: number): Promise<Pool> {
    return new Pool(steps, await createProcessor(steps), threads);
  }

  /** Says that so many bytes are coming, which may start the first worker ahead of them. */
  expect(bytes: number): void {
    const wasSmall = this.seenBytes < WORTHWHILE_BYTES;
    this.seenBytes += bytes;
    // If a step cannot be loaded in a worker, the main thread goes on doing it all.
    if (wasSmall && this.seenBytes >= WORTHWHILE_BYTES && this.threads > 1) this.prepare().catch(() => {});
  }

  /** Says that a record has grown to this size unfinished. Its worker would be idle, so it gets its memory ready. */
  expectRecord(bytes: number): void {
    if (bytes < this.warmedBytes + BATCH_BYTES || bytes > MOST_WARMED || !this.helpers.length) return;
    this.warmedBytes = bytes;
    this.helpers[0].worker.postMessage(bytes);
  }

  process(batch: Batch, orders: Orders): Outcome | Promise<Outcome> {
    this.expect(batch.bytes.length);
    if (batch.bytes.length < TINY_BYTES) return this.processHere(batch, orders);
    const [first] = this.helpers;
    if (batch.bytes.length > LARGE_BYTES && first?.load < Infinity) return first.process(batch, orders);
    const helper = this.helpers.reduce<Helper | undefined>(
      (best, next) => (next.load < (best?.load ?? QUEUE_BYTES) ? next : best),
      undefined,
    );
    if (helper) return helper.process(batch, orders);
    this.addHelper();
    return this.processHere(batch, orders);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    releaseLarge();
    await Promise.all(this.helpers.map(({ worker }) => worker.terminate()));
  }

  private async prepare(): Promise<void> {
    const geojsonStreamSteps: PortableStep[] | undefined = await toPortable(this.steps);
    const { Worker } = await import('node:worker_threads');
    if (!geojsonStreamSteps) return;
    // Flags about the main script, such as --input-type, would keep a worker from starting.
    const execArgv = process.execArgv.some((flag) => /^(--input-type|--eval|--print|-e|-p)\b/.test(flag))
      ? []
      : undefined;
    const resourceLimits = { maxYoungGenerationSizeMb: 12 };
    this.start = () =>
      new Worker(WORKER_URL, {
        workerData: { geojsonStreamSteps },
        execArgv,
        resourceLimits,
      });
    this.addHelper();
  }

  private addHelper(): void {
    const { helpers } = this;
    if (!this.start || this.isClosed || helpers.length >= this.threads - 1) return;
    if (helpers.filter(({ load }) => load === Infinity).length < MOST_STARTING) helpers.push(new Helper(this.start()));
  }
}

interface Waiting {
  bytes: number;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

class Helper {
  /** The bytes that it has yet to process, a small batch counting as a usual one. Infinite while it starts, and for good if it has stopped. */
  load = Infinity;
  private readonly queue: Waiting[] = [];

  constructor(readonly worker: Worker) {
    worker.on('message', (reply: Reply) => this.receive(reply));
    worker.on('error', (error) => this.stop(messageOf(error)));
    worker.on('exit', (code) => this.stop(`it exited with status ${code}`));
  }

  process(batch: Batch, orders: Orders): Promise<Outcome> {
    const bytes = Math.max(batch.bytes.length, 0.75 * BATCH_BYTES);
    this.load += bytes;
    this.worker.postMessage({ batch, orders }, [batch.bytes.buffer as ArrayBuffer]);
    return new Promise((resolve, reject) => this.queue.push({ bytes, resolve, reject }));
  }

  private receive({ outcome, error, isUsage }: Reply): void {
    const waiting = this.queue.shift();
    this.load = waiting ? this.load - waiting.bytes : 0;
    if (outcome) {
      convertCauses(outcome.findings, unpackThrown);
      waiting?.resolve(outcome);
    } else waiting?.reject(isUsage ? relayed(messageOf(unpackThrown(error))) : unpackThrown(error));
  }

  private stop(reason: string): void {
    this.load = Infinity;
    for (const { reject } of this.queue.splice(0))
      reject(new UsageError(`a worker thread stopped: ${reason}`, 'Try again with --threads 1.'));
  }
}
