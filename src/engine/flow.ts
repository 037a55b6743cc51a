// Reads inputs one after another, and has the pool process their batches.

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { runWarning } from '../base/errors.js';
import { findLateCrs, mayEndInCrs, showsItsEnd } from '../formats/geojson/late-crs.js';
import { readPieces } from '../formats/geojson/reader.js';
import type { Batch, Members, Origin, Piece } from '../formats/pieces.js';
import { formatOfPiece } from '../formats/registry.js';
import { recycle } from '../io/buffers.js';
import { sizeOf } from '../io/inputs.js';
import { type Input, nameOf, openSource, STDIN } from '../io/source.js';
import { textOf } from '../json/output.js';
import { newMember } from '../model/collection.js';
import { givenCrsOf, type Job, ordersFor, readOptionsFor, wantsLateCrs } from './job.js';
import type { InputEdge, Orders, Outcome, Result, Work } from './outcome.js';
import { blocksOf, type Overflow } from './overflow.js';
import type { Pool } from './pool.js';
import { pump } from './pump.js';
import { DEFAULT_MAX_FEATURE_SIZE } from './settings.js';

/** An input, or a part of one. */
export interface Share {
  input: Input;
  /** What findings call it, if not by its own name. */
  file?: string;
  /** Its size when the run began. */
  size?: number;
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
      take: (result) =>
        result.kind === 'outcome' && result.overflow ? takeInBlocks(result, result.overflow, pool, take) : take(result),
      threads: pool.threads,
      signal,
    });
    pool.check();
  } finally {
    reading.stop();
  }
}

/** Each block of an overflow is taken as an outcome that counts nothing. */
async function takeInBlocks(
  outcome: Outcome,
  overflow: Overflow,
  pool: Pool,
  take: (result: Result) => void | Promise<void>,
): Promise<void> {
  const counts = { read: 0, written: 0, rejected: 0, dropped: 0, warnings: {}, changes: {}, findings: [] };
  const totals = { hasGeoJSON: true, foreign: undefined, extent: undefined, validated: undefined, survey: undefined };
  for (const block of blocksOf(overflow)) {
    pool.check();
    await take({ kind: 'outcome', ...counts, ...totals, ...block, rejectsAt: block.bytes.length });
    await nextTurn();
  }
  pool.release(overflow);
  await take({ ...outcome, overflow: undefined });
}

/** After a limit, so much more is framed in search of a `crs`, and no longer is waited for input. */
const SEARCH_BYTES = 16 * 2 ** 20;
const SEARCH_MS = 500;

class Reading {
  private ending: Job['ending'];
  private input: InputEdge | undefined;
  private orders: Orders | undefined;
  /** How many more features may be written. */
  private room: number;
  private latest: Promise<unknown> | undefined;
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
      const pieces = this.piecesOf(share, this.input);
      let header: Members | undefined;
      try {
        for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
          const piece = next.value;
          if (piece.kind !== 'failure') this.ending ??= formatOfPiece(piece);
          if (piece.kind === 'header' || piece.kind === 'footer') header = piece.kind === 'header' ? piece : undefined;
          yield piece;
          // Where a limit is reached in one batch depends on all those before it.
          if (this.latest) await this.latest;
          if (this.room > 0 || piece.kind !== 'batch') continue;
          if (header) yield* this.crsAfterLimit(header, pieces, this.input);
          return;
        }
      } finally {
        pieces.return(undefined).catch(() => {});
      }
      if (this.isStopped) return;
      if (shard?.end === undefined) yield { ...this.input, kind: 'end' };
    }
  }

  process(batch: Batch): Outcome | Promise<Outcome> {
    this.orders ??= ordersFor(this.job, this.ending ?? 'records', this.input as InputEdge);
    if (this.room === Infinity) return this.context.pool.process(batch, this.orders);
    const outcome = Promise.resolve(this.context.pool.process(batch, { ...this.orders, limit: this.room }));
    this.latest = outcome.then(({ written }) => (this.room -= written));
    this.latest.catch(() => {});
    return outcome;
  }

  /** A limit leaves out the members after the features, but for a `crs`. If that is too far off to find, it says so. */
  private async *crsAfterLimit(
    header: Members,
    pieces: AsyncIterator<Piece>,
    { file, path }: InputEdge,
  ): AsyncGenerator<Work> {
    const { job, ending } = this;
    if (header.members.some(({ name }) => name === 'crs') || ending === 'check' || ending === 'none' || givenCrsOf(job))
      return;
    const footer: Members = { ...header, kind: 'footer', isPartial: true, members: [] };
    if (header.crs !== undefined) return yield { ...footer, members: [newMember('crs', textOf(header.crs))] };
    const isPlainFile = path !== undefined && showsItsEnd(path);
    if (isPlainFile && (wantsLateCrs(job) || !mayEndInCrs(path))) return;
    const late = path === undefined ? sleep(SEARCH_MS, undefined, { ref: false }) : new Promise<undefined>(() => {});
    for (let left = isPlainFile ? Infinity : SEARCH_BYTES; left > 0; ) {
      const piece: Piece | undefined = (await Promise.race([pieces.next(), late]))?.value;
      if (piece?.kind === 'footer')
        return yield { ...footer, members: piece.members.filter(({ name }) => name === 'crs') };
      if (piece?.kind !== 'batch') break;
      left -= piece.bytes.length;
      recycle(piece.bytes);
    }
    const message =
      '--limit stopped before the end of a collection that has stated no crs, and one may follow its features';
    yield {
      kind: 'note',
      finding: runWarning('crs-unread', message, 'If the positions are not WGS 84, read a plain file.', file),
    };
  }

  /** Ends a wait for input. */
  stop(): void {
    this.isStopped = true;
    this.closeSource();
  }

  private async *piecesOf({ input, size, range, shard }: Share, { file, path }: InputEdge): AsyncGenerator<Piece> {
    const options = readOptionsFor(this.job, file);
    const needsCrs = path !== undefined && wantsLateCrs(this.job);
    const lateCrs =
      needsCrs && !shard ? await findLateCrs(path, options, this.context.signal) : new Map(shard?.lateCrs);
    const source = await openSource(input, shard?.from?.offset, size);
    this.closeSource = source.close;
    if (this.isStopped) return source.close();
    // Under a small limit, a large record is more likely to be refused than processed.
    const onBacklog =
      options.maxFeatureSize < DEFAULT_MAX_FEATURE_SIZE
        ? undefined
        : (bytes: number) => this.context.pool.expectRecord(bytes);
    const [start, end] = range ?? [0, shard?.end ?? Infinity];
    const read =
      this.job.settings.from === 'rejects' ? (await import('../formats/rejects.js')).readRejects : readPieces;
    for await (const piece of read(source, {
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
