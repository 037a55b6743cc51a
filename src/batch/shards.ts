// Has a large file done in shards, which are cut by their offsets alone, and then joined.

import fs from 'node:fs';
import path from 'node:path';
import type { Job } from '../engine/job.js';
import { readRequestOf } from '../engine/job.js';
import type { ReadRequest } from '../formats/input.js';
import { formatOf, readSource } from '../formats/open.js';
import type { OutputFormat } from '../formats/output.js';
import type { Mark } from '../formats/pieces.js';
import { outputLike } from '../formats/registry.js';
import { readRange } from '../io/inputs.js';
import { openSource } from '../io/source.js';
import type { Crew } from './crew.js';
import type { Trailer } from './shard-file.js';
import { readTrailer, SHARD_SUFFIX } from './shard-file.js';
import { digest, isCurrent, placesOf, wayTo } from './state.js';
import type { FileTask, TaskResult } from './task.js';
import type { Cut1 } from './version-1.js';
import { cutsOfVersion1, SUFFIX_1 } from './version-1.js';

export const DEFAULT_SHARD_SIZE = 256e6;

/** Undefined for a file that is one task: small, compressed, in another encoding, or read only up to a limit. */
export async function doInShards(
  file: FileTask,
  job: Job,
  crew: Crew,
  signal: AbortSignal,
): Promise<TaskResult | undefined> {
  const { shardSize = DEFAULT_SHARD_SIZE, limit, from } = job.settings;
  const size = Number.parseInt(file.stamp, 10);
  if (!(size > shardSize) || limit !== undefined) return undefined;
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
    : run.bySize(size, shardSize));
  return crew.perform({ ...task, kind: 'join', shards: names });
}

/** The input's own format, which a shard from its middle cannot tell. */
async function outputFor({ input, file }: FileTask, request: ReadRequest, plan: unknown): Promise<OutputFormat> {
  const first = { ...request, shard: { from: undefined, until: 0, plan } };
  for await (const piece of readSource(await openSource(input), { file, path: input }, first)) return outputLike(piece);
  return outputLike(undefined);
}

class ShardRun {
  constructor(
    private readonly task: FileTask,
    private readonly plan: unknown,
    private readonly crew: Crew,
    private readonly work: string,
  ) {}

  /** Each of these returns the shards to join. */
  async bySize(size: number, shardSize: number): Promise<string[]> {
    const names: string[] = [];
    let from: Mark | undefined;
    do {
      const start = from?.origin.offset ?? 0;
      const until = start - (start % shardSize) + shardSize;
      const [name, trailer] = await this.shard(from, until < size ? until : undefined);
      names.push(name);
      from = trailer.next;
    } while (from);
    return names;
  }

  async afterVersion1(cuts: readonly Cut1[]): Promise<string[]> {
    const names: string[] = [];
    for (const { from, until, name } of cuts) {
      const [done, trailer] = fs.existsSync(path.join(this.work, name)) ? [name] : await this.shard(from, until);
      names.push(done);
      if (trailer && !trailer.next) break;
    }
    return names;
  }

  /** Has one done, unless it is there from an earlier run. */
  private async shard(from: Mark | undefined, until: number | undefined): Promise<[name: string, Trailer]> {
    const { task, plan, crew, work } = this;
    const start = from?.origin.offset ?? 0;
    const name =
      digest(JSON.stringify([wayTo(task.outDir, task.input), task.file, task.stamp, task.recipe, start, until])) +
      SHARD_SUFFIX;
    const old = readTrailer(path.join(work, name));
    if (old && isCurrent(old.linked, task.input)) return [name, old];
    const { trailer } = await crew.perform({ ...task, kind: 'shard', start, shard: { from, until, plan }, into: name });
    return [name, trailer as Trailer];
  }
}
