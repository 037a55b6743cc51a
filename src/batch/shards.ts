// Has a large file done in shards, which are cut by their offsets alone, and then joined.

import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../engine/job.js';
import { readRequestOf, stagesOf } from '../engine/job.js';
import type { ReadRequest } from '../formats/input.js';
import { formatOf, readSource } from '../formats/open.js';
import type { OutputFormat } from '../formats/output.js';
import type { Mark } from '../formats/pieces.js';
import { isInSameList, rebase } from '../formats/pieces.js';
import { outputLike } from '../formats/registry.js';
import { readRange } from '../io/inputs.js';
import { openSource } from '../io/source.js';
import { type Crew, Room } from './crew.js';
import type { Trailer } from './shard-file.js';
import { readTrailer, SHARD_SUFFIX } from './shard-file.js';
import { digest, isCurrent, placesOf, wayTo } from './state.js';
import type { DoneShard, FileTask, TaskResult } from './task.js';
import type { Cut1 } from './version-1.js';
import { cutsOfVersion1, SUFFIX_1 } from './version-1.js';

export const DEFAULT_SHARD_SIZE = 256e6;

/** Undefined for a file that is one task: small, compressed, in another encoding, read only up to a limit, or needed whole by a step. */
export async function doInShards(
  file: FileTask,
  job: Job,
  crew: Crew,
  signal: AbortSignal,
): Promise<TaskResult | undefined> {
  const { shardSize = DEFAULT_SHARD_SIZE, limit, from } = job.settings;
  const size = Number.parseInt(file.stamp, 10);
  if (!(size > shardSize) || limit !== undefined || stagesOf(job).length) return undefined;
  const request = { ...readRequestOf(job), signal };
  const head = readRange(file.input, 0, 64);
  const { shards } = formatOf(head, file.input, from);
  if (!shards?.fits(head, request)) return undefined;
  const plan = await shards.prepare(file.input, request);
  const task = { ...file, format: file.format ?? (await outputFor(file, request, plan)).name };
  const { work } = placesOf(task.outDir, task.name);
  const hasVersion1 = fs.existsSync(work) && fs.readdirSync(work).some((name) => name.endsWith(SUFFIX_1));
  const run = new ShardRun(task, plan, crew, work);
  const names = await (hasVersion1
    ? run.afterVersion1(await cutsOfVersion1(task, request, shardSize, plan))
    : run.bySize(size, shardSize, crew.shardsAtOnce > 1 ? shards.guesser?.(file.input, request, plan) : undefined));
  return crew.perform({ ...task, kind: 'join', shards: names });
}

/** The input's own format, which a shard from its middle cannot tell. */
async function outputFor({ input, file }: FileTask, request: ReadRequest, plan: unknown): Promise<OutputFormat> {
  const first = { ...request, shard: { from: undefined, until: 0, plan } };
  for await (const piece of readSource(await openSource(input), { file, path: input }, first)) return outputLike(piece);
  return outputLike(undefined);
}

type Done = [DoneShard, next: Mark | undefined];
type Guesser = (offset: number) => Promise<Mark | undefined>;

/** Each way of cutting returns the shards to join. */
class ShardRun {
  constructor(
    private readonly task: FileTask,
    private readonly plan: unknown,
    private readonly crew: Crew,
    private readonly work: string,
  ) {}

  /**
   * A shard holds the records that start in one stretch of offsets, and says where the next starts. With `guess` the
   * later ones are done meanwhile, and each counts if it started just there. The last, which has the end, always waits.
   */
  async bySize(size: number, shardSize: number, guess?: Guesser): Promise<DoneShard[]> {
    const shards: DoneShard[] = [];
    const early = new Map<number, Promise<unknown>>();
    let planned = shardSize;
    let from: Mark | undefined;
    try {
      do {
        const start = from?.origin.offset ?? 0;
        const cut = start - (start % shardSize);
        const until = cut + shardSize < size ? cut + shardSize : undefined;
        const first = from ? undefined : this.shard(from, until);
        first?.catch(() => {});
        const horizon = Math.min(size, cut + this.crew.shardsAtOnce * shardSize);
        for (; guess && planned + shardSize < horizon; planned += shardSize)
          early.set(planned, this.tryFrom(await guess(planned), planned + shardSize));
        await early.get(cut);
        const [shard, next] = (from && this.confirmed(from, until)) ?? (await (first ?? this.shard(from, until)));
        shards.push(shard);
        from = next;
      } while (from);
    } finally {
      await Promise.all(early.values());
    }
    return shards;
  }

  async afterVersion1(cuts: readonly Cut1[]): Promise<DoneShard[]> {
    const shards: DoneShard[] = [];
    const room = new Room(this.crew.shardsAtOnce);
    const all: Promise<Done | undefined>[] = [];
    for (const { from, until, name } of cuts) {
      const leave = await room.enter(1);
      const isDone = fs.existsSync(path.join(this.work, name));
      all.push((isDone ? Promise.resolve(undefined) : this.shard(from, until)).finally(leave));
      all[all.length - 1].catch(() => {});
    }
    await Promise.allSettled(all);
    for (const [i, { name }] of cuts.entries()) shards.push((await all[i])?.[0] ?? { name });
    return shards;
  }

  /** A failure is left to the shard that is done in its place. */
  private async tryFrom(guess: Mark | undefined, until: number): Promise<void> {
    if (!guess || guess.origin.offset >= until || this.stored(this.nameOf(guess.origin.offset, until, false))) return;
    await this.shard(guess, until, true).catch(() => {});
  }

  /** A shard that was done from a guess, now or in an earlier run, if that was right. */
  private confirmed({ origin, header }: Mark, until: number | undefined): Done | undefined {
    const name = this.nameOf(origin.offset, until, true);
    const { guess, next } = this.stored(name) ?? {};
    if (!guess || !next || !isInSameList(guess, origin)) return undefined;
    if (!isDeepStrictEqual([guess.indent, guess.crs], [origin.indent, origin.crs])) return undefined;
    return [
      { name, base: origin },
      { kind: 'mark', origin: rebase(next.origin, guess, origin), header },
    ];
  }

  /** Has one done, unless it is there from an earlier run. */
  private async shard(from: Mark | undefined, until: number | undefined, isGuess = false): Promise<Done> {
    const { task, plan, crew } = this;
    const start = from?.origin.offset ?? 0;
    const name = this.nameOf(start, until, isGuess);
    const trailer =
      this.stored(name) ??
      (await crew.perform({ ...task, kind: 'shard', start, shard: { from, until, plan, isGuess }, into: name }))
        .trailer;
    return [{ name }, trailer?.next];
  }

  private nameOf(start: number, until: number | undefined, isGuess: boolean): string {
    const { outDir, input, file, stamp, recipe } = this.task;
    return digest(JSON.stringify([wayTo(outDir, input), file, stamp, recipe, start, until, isGuess])) + SHARD_SUFFIX;
  }

  private stored(name: string): Trailer | undefined {
    const trailer = readTrailer(path.join(this.work, name));
    return trailer && isCurrent(trailer.linked, this.task.input) ? trailer : undefined;
  }
}
