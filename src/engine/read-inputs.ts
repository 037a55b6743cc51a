// Reads inputs one after another, and has the threads process their batches.

import type { ReadRequest } from '../formats/input.js';
import { readSource } from '../formats/open.js';
import type { OutputFormat } from '../formats/output.js';
import type { Batch, Piece } from '../formats/pieces.js';
import { outputLike } from '../formats/registry.js';
import { sizeOf } from '../io/inputs.js';
import { nameOf, openSource, STDIN } from '../io/source.js';
import type { InputPart } from './find-inputs.js';
import type { Job } from './job.js';
import { ordersFor, readRequestOf } from './job.js';
import type { Orders, Outcome } from './results.js';
import { DEFAULT_MAX_FEATURE_SIZE } from './settings.js';
import type { Pool } from './threads/pool.js';

export interface ReadContext {
  pool: Pool;
  signal: AbortSignal;
  onBytes(length: number): void;
  /** As in Orders. It grows as the run goes on. */
  heard?: readonly string[];
}

export class Reading {
  private format: OutputFormat | undefined;
  private edge: Pick<Orders, 'file' | 'path'> = { file: null, path: undefined };
  private isFromGuess = false;
  /** How many more features may be written, once the latest batch is done. */
  room: number;
  private isStopped = false;
  private closeSource = (): void => {};

  constructor(
    private readonly job: Job,
    private readonly context: ReadContext,
  ) {
    this.format = job.format;
    this.room = job.settings.limit ?? Infinity;
  }

  async *pieces(parts: readonly InputPart[]): AsyncGenerator<Piece> {
    for (const part of parts) {
      const { input, shard } = part;
      const edge = {
        file: part.file ?? nameOf(input),
        path: input !== STDIN && sizeOf(input) !== undefined ? (input as string) : undefined,
      };
      [this.edge, this.isFromGuess] = [edge, shard?.isGuess === true];
      if (!shard?.from) yield { kind: 'start', ...edge };
      const source = await openSource(input, part.size, this.context.onBytes);
      this.closeSource = source.close;
      if (this.isStopped) return source.close();
      let isSated = false;
      for await (const piece of readSource(
        source,
        edge,
        this.requestFor(part, () => isSated),
      )) {
        if (this.isStopped || (isSated && piece.kind === 'batch')) return;
        if (piece.kind === 'start') this.edge = piece;
        else if (!['failure', 'note', 'end'].includes(piece.kind)) this.format ??= outputLike(piece);
        yield piece;
        if (piece.kind === 'mark') return;
        isSated ||= this.room === 0 && piece.kind === 'batch';
      }
      if (this.isStopped || isSated) return;
      yield { kind: 'end', ...edge };
    }
  }

  /** `step` is that whose gate the batch has passed, if any. */
  process({ settle, ...batch }: Batch, step?: number): Outcome | Promise<Outcome> {
    if (this.isStopped) throw new Error('the run has ended');
    const orders = ordersFor(this.job, this.format as OutputFormat, this.edge, step);
    if (!this.format?.listsFindings) orders.heard = this.context.heard;
    orders.isPlaced &&= !settle && !this.isFromGuess;
    if (this.room === Infinity || orders.format === undefined) return this.context.pool.process(batch, orders);
    return Promise.resolve(this.context.pool.process(batch, { ...orders, limit: this.room })).then((outcome) => {
      this.room -= outcome.counts.written;
      return outcome;
    });
  }

  /** Ends a wait for input. */
  stop(): void {
    this.isStopped = true;
    this.closeSource();
  }

  private requestFor({ share, shard }: InputPart, isSated: () => boolean): ReadRequest {
    const { pool, signal } = this.context;
    const request = readRequestOf(this.job);
    // Under a small limit, a large record is more likely to be refused than processed.
    const onBacklog =
      request.maxFeatureSize < DEFAULT_MAX_FEATURE_SIZE ? undefined : (bytes: number) => pool.expectRecord(bytes);
    return { ...request, share, shard, signal, onBacklog, isSated: this.room === Infinity ? undefined : isSated };
  }
}
