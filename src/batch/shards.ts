// Cuts a large file into shards, by framing it once from end to end.
import type { Shard } from '../engine/flow.js';
import { type Job, readOptionsFor, wantsLateCrs } from '../engine/job.js';
import { isPlain } from '../formats/geojson/decode.js';
import { readPieces } from '../formats/geojson/reader.js';
import type { Members } from '../formats/pieces.js';
import { type Ending, formatOfPiece } from '../formats/registry.js';
import { BATCH_BYTES, recycle } from '../io/buffers.js';
import { readRange, sizeOf } from '../io/inputs.js';
import { openSource } from '../io/source.js';
import { memberValue } from '../model/collection.js';

export const DEFAULT_SHARD_SIZE = 256e6;

export interface Sharding {
  shards: Shard[];
  /** The input's own format, which a shard from its middle cannot tell. */
  ending: Ending | undefined;
}

/** Undefined for a file that is one task: small, compressed, in another encoding, or read only up to a limit. */
export async function findShards(input: string, job: Job, signal: AbortSignal): Promise<Sharding | undefined> {
  const { settings } = job;
  const { shardSize = DEFAULT_SHARD_SIZE } = settings;
  if (
    (sizeOf(input) ?? 0) <= shardSize ||
    settings.limit !== undefined ||
    settings.from === 'rejects' ||
    !isPlain(readRange(input, 0, 4), settings)
  )
    return undefined;
  const shards: Shard[] = [{ from: undefined, header: undefined, end: undefined, lateCrs: [] }];
  const lateCrs = new Map<number, unknown>();
  let ending: Ending | undefined;
  let header: Members | undefined;
  const options = { ...readOptionsFor(job, input), batchBytes: Math.min(BATCH_BYTES, Math.ceil(shardSize / 4)) };
  // A failure ends the pieces. The last shard then meets it too, in its proper turn.
  for await (const piece of readPieces(await openSource(input), options)) {
    signal.throwIfAborted();
    const last = shards[shards.length - 1];
    ending ??= formatOfPiece(piece);
    if (piece.kind === 'header') header = { ...piece, members: [] };
    const crs = piece.kind === 'footer' && wantsLateCrs(job) ? memberValue(piece.members, 'crs') : undefined;
    if (header && crs !== undefined) lateCrs.set(header.offset, crs);
    if (piece.kind !== 'batch') continue;
    recycle(piece.bytes);
    const { origin } = piece;
    if (origin.offset - (last.from?.offset ?? 0) < shardSize) continue;
    last.end = origin.offset;
    shards.push({ from: origin, header: origin.index < 0 ? undefined : header, end: undefined, lateCrs: [] });
  }
  for (const shard of shards) applyLateCrs(shard, lateCrs);
  return shards.length > 1 ? { shards, ending } : undefined;
}

function applyLateCrs(shard: Shard, lateCrs: ReadonlyMap<number, unknown>): void {
  const { from, header, end = Infinity } = shard;
  shard.lateCrs = [...lateCrs].filter(([offset]) => offset >= (from?.offset ?? 0) && offset < end);
  if (from && header && lateCrs.has(header.offset)) from.crs = header.crs = lateCrs.get(header.offset);
}
