// One worker thread, as the main thread sees it.
import type { Worker } from 'node:worker_threads';
import { messageOf, relayed, UsageError } from '../../base/errors.js';
import type { Converted } from '../../formats/output.js';
import type { Batch } from '../../formats/pieces.js';
import { BATCH_BYTES } from '../../io/buffers.js';
import type { Conversion, Orders, Outcome } from '../results.js';
import type { Reply, Request } from './messages.js';
import { convertCauses, unpackThrown } from './thrown.js';

/** The status with which a worker says that the steps cannot be loaded in it. */
export const UNFIT = 78;
/** How long a module's own `exit` listeners may take. */
const EXIT_MS = 1000;

interface Waiting {
  bytes: number;
  resolve(result: never): void;
  reject(error: unknown): void;
}

export class Helper {
  /** The bytes that it has yet to process, a small batch counting as a usual one. */
  load = 0;
  isReady = false;
  /** Why it has stopped, if it has. */
  failure: Error | undefined;
  /** It stopped before it was ready, on an exception. The main thread may yet be able to load the steps. */
  isUnfit = false;
  /** Resolves once it is ready or has stopped. */
  readonly started: Promise<void>;
  private readonly queue: Waiting[] = [];

  constructor(private readonly worker: Worker) {
    this.started = new Promise((resolve) => worker.once('message', () => resolve()).once('exit', () => resolve()));
    worker.on('message', (reply: Reply) => this.receive(reply));
    worker.on('error', (cause) => {
      this.isUnfit = !this.isReady;
      this.stop(new UsageError(`a step's thread stopped: ${messageOf(cause)}`, undefined, { cause }));
    });
    worker.on('exit', (status) => {
      this.isUnfit ||= !this.isReady && status === UNFIT;
      this.stop(stepExited(status));
    });
  }

  send(request: Request, bytes?: Uint8Array): void {
    this.worker.postMessage(request, bytes && [bytes.buffer as ArrayBuffer]);
  }

  process(batch: Batch, orders: Orders): Promise<Outcome> {
    return this.ask({ kind: 'batch', batch, orders }, batch.bytes);
  }

  convert(conversion: Conversion): Promise<Converted> {
    return this.ask({ kind: 'conversion', conversion }, conversion.bytes);
  }

  /** With `isPolite` an idle one exits by itself, so that a module that listens for that hears of it. */
  async close(isPolite: boolean): Promise<void> {
    const { worker } = this;
    if (!isPolite || !this.isReady || this.load || this.failure) return void (await worker.terminate());
    const timer = setTimeout(() => worker.terminate(), EXIT_MS);
    this.send({ kind: 'exit' });
    await new Promise((resolve) => worker.once('exit', resolve));
    clearTimeout(timer);
  }

  private ask<Answer>(request: Request, taken: Uint8Array): Promise<Answer> {
    if (this.failure) return Promise.reject(this.failure);
    const bytes = Math.max(taken.length, 0.75 * BATCH_BYTES);
    this.load += bytes;
    this.send(request, taken);
    return new Promise((resolve, reject) => this.queue.push({ bytes, resolve, reject }));
  }

  private receive({ outcome, converted, error, isUsage }: Reply): void {
    const waiting = this.isReady ? this.queue.shift() : undefined;
    this.isReady = true;
    this.load -= waiting?.bytes ?? 0;
    if (outcome) convertCauses(outcome.findings, unpackThrown);
    if (outcome || converted) waiting?.resolve((outcome ?? converted) as never);
    else if (waiting) {
      const thrown = unpackThrown(error) as NodeJS.ErrnoException;
      waiting.reject(isUsage ? Object.assign(relayed(messageOf(thrown)), { name: thrown.name }) : thrown);
    }
  }

  private stop(failure: Error): void {
    this.failure ??= failure;
    for (const { reject } of this.queue.splice(0)) reject(this.failure);
  }
}

export function stepExited(status: number): UsageError {
  return new UsageError(
    `a step exited with status ${status} before the run was done`,
    'Return null to drop a feature, or throw to refuse it. To stop early, use --limit.',
  );
}
