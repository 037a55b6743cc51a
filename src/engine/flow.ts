// Reads inputs one after another, and has the pool process their batches.

import { recycle } from '../read/buffers.js';
import { sizeOf } from '../read/inputs.js';
import { findLateCrs } from '../read/late-crs.js';
import type { Batch, Members, Origin, Piece } from '../read/pieces.js';
import { readPieces } from '../read/reader.js';
import { type Input, nameOf, openSource, STDIN } from '../read/source.js';
import { formatOfPiece } from '../write/formats.js';
import { type Job, ordersFor, readOptionsFor, wantsLateCrs } from './job.js';
import type { InputEdge, Orders, Outcome, Result, Work } from './outcome.js';
import type { Pool } from './pool.js';
import { pump } from './pump.js';
import { DEFAULT_MAX_FEATURE_SIZE } from './settings.js';

/** An input, or a part of one. */
export interface Share {
  input: Input;
  /** What findings call it, if not by its own name. */
  file?: string;
  /** Only the records that start in this range of offsets are processed. The collection's members all come through. */
  range?: [start: number, end: number];
  /** Only this stretch is read. Its results are to be joined with those of its neighbours. */
  shard?: Shard;
}

export interface Shard {
  /** Undefined for the first. */
  from: Origin | undefined;
  /** The header of the collection that it starts in. */
  header: Members | undefined;
  /** The offset of the next shard's first record. Undefined for the last. */
  end: number | undefined;
  lateCrs: [offset: number, crs: unknown][];
}

export interface FlowContext {
  pool: Pool;
  signal: AbortSignal;
  onBytes(length: number): void;
}

export async function flow(
  job: Job,
  shares: readonly Share[],
  context: FlowContext,
  take: (result: Result) => void | Promise<void>,
): Promise<void> {
  const { pool, signal } = context;
  const reading = new Reading(job, context);
  try {
    await pump(reading.work(shares), {
      process: (batch) => reading.process(batch),
      take,
      threads: pool.threads,
      signal,
    });
  } finally {
    reading.stop();
  }
}

class Reading {
  private ending: Job['ending'];
  private input: InputEdge | undefined;
  private orders: Orders | undefined;
  /** How many more features may be written. */
  private room: number;
  private isStopped = false;
  private closeSource = (): void => {};

  constructor(
    private readonly job: Job,
    private readonly context: FlowContext,
  ) {
    this.ending = job.ending;
    this.room = job.settings.limit ?? Infinity;
  }

  async *work(shares: readonly Share[]): AsyncGenerator<Work> {
    for (const share of shares) {
      const { input, shard } = share;
      const path = input !== STDIN && sizeOf(input) !== undefined ? (input as string) : undefined;
      this.input = { kind: 'start', file: share.file ?? nameOf(input), path };
      this.orders = undefined;
      if (!shard?.from) yield this.input;
      for await (const piece of this.piecesOf(share, this.input)) {
        if (piece.kind !== 'failure') this.ending ??= formatOfPiece(piece);
        yield piece;
        if (this.room === 0 && piece.kind === 'batch') return;
      }
      if (this.isStopped) return;
      if (shard?.end === undefined) yield { ...this.input, kind: 'end' };
    }
  }

  process(batch: Batch): Outcome | Promise<Outcome> {
    this.orders ??= ordersFor(this.job, this.ending ?? 'records', this.input as InputEdge);
    if (this.room === Infinity) return this.context.pool.process(batch, this.orders);
    // Where a limit is reached in one batch depends on all those before it.
    const outcome = this.context.pool.processHere(batch, { ...this.orders, limit: this.room });
    this.room -= outcome.written;
    return outcome;
  }

  /** Ends a wait for input. */
  stop(): void {
    this.isStopped = true;
    this.closeSource();
  }

  private async *piecesOf({ input, range, shard }: Share, { file, path }: InputEdge): AsyncGenerator<Piece> {
    const options = readOptionsFor(this.job, file);
    const needsCrs = path !== undefined && wantsLateCrs(this.job);
    const lateCrs =
      needsCrs && !shard ? await findLateCrs(path, options, this.context.signal) : new Map(shard?.lateCrs);
    const source = await openSource(input, shard?.from?.offset);
    this.closeSource = source.close;
    if (this.isStopped) return source.close();
    // Under a small limit, a large record is more likely to be refused than processed.
    const onBacklog =
      options.maxFeatureSize < DEFAULT_MAX_FEATURE_SIZE
        ? undefined
        : (bytes: number) => this.context.pool.expectRecord(bytes);
    const [start, end] = range ?? [0, shard?.end ?? Infinity];
    for await (const piece of readPieces(source, {
      ...options,
      lateCrs,
      from: shard?.from,
      header: shard?.header,
      onBytes: this.context.onBytes,
      onBacklog,
    })) {
      if (this.isStopped) return;
      if (piece.kind !== 'batch') {
        if (shard && piece.kind !== 'failure' && piece.offset >= end) return;
        yield piece;
        continue;
      }
      const isLast = trim(piece, start, end);
      if (2 * piece.first < piece.bounds.length) yield piece;
      else recycle(piece.bytes);
      // A share of a collection still needs the members after the features.
      if (isLast && (shard || piece.origin.index < 0)) return;
    }
  }
}

/** Leaves a batch the records that start in a range of offsets. Returns whether it had any beyond. */
function trim(batch: Batch, start: number, end: number): boolean {
  const { bounds, origin } = batch;
  let length = bounds.length;
  while (length > 0 && origin.offset + bounds[length - 2] >= end) length -= 2;
  while (2 * batch.first < length && origin.offset + bounds[2 * batch.first] < start) batch.first++;
  batch.bounds = bounds.subarray(0, length);
  return length < bounds.length;
}
