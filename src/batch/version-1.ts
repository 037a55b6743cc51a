// Shards that were left in version 1 of the resume state. Their frames are as in shard-file.ts, with no trailer.

import type { Finding } from '../base/errors.js';
import type { Counted, Take } from '../engine/results.js';
import { convertCauses, unpackThrown } from '../engine/threads/thrown.js';
import type { ReadRequest } from '../formats/input.js';
import { readSource } from '../formats/open.js';
import type { Batch, Mark, Members, Piece } from '../formats/pieces.js';
import { BATCH_BYTES, recycle } from '../io/buffers.js';
import { openSource } from '../io/source.js';
import type { Extent } from '../model/geometry/extent.js';
import { framesOf } from './shard-file.js';
import { digest } from './state.js';

type Stored =
  | Exclude<Piece, Batch>
  | (Counted & {
      kind: 'outcome';
      hasGeoJSON: boolean;
      foreign: Finding | undefined;
      /** Their places are true. */
      findings: Finding[];
      /** Where the features end in the bytes, and the lines of the rejects start. */
      rejectsAt: number;
      /** The total of a collection. The other outputs had none. */
      extent: Extent | undefined;
      validated: Extent | undefined;
    });

export const SUFFIX_1 = '.v1.shard';

/** Where a shard starts and ends, and the name that it had. */
export interface Cut1 {
  from: Mark | undefined;
  until: number | undefined;
  name: string;
}

/** That version framed the whole file to find its cuts, and named each shard by them. So the framing is done again. */
export async function cutsOfVersion1(
  task: Record<'input' | 'file' | 'stamp' | 'recipe', string>,
  request: ReadRequest,
  shardSize: number,
  plan: unknown,
): Promise<Cut1[]> {
  const marks: (Mark | undefined)[] = [undefined];
  let header: Members | undefined;
  const batchBytes = Math.min(BATCH_BYTES, Math.ceil(shardSize / 4));
  const whole = { ...request, batchBytes, mayGuess: false, shard: { from: undefined, until: undefined, plan } };
  for await (const piece of readSource(await openSource(task.input), { file: task.file, path: task.input }, whole)) {
    if (piece.kind === 'header') header = piece;
    if (piece.kind !== 'batch') continue;
    const { origin, bytes } = piece;
    recycle(bytes);
    if (origin.offset - (marks.at(-1)?.origin.offset ?? 0) >= shardSize)
      marks.push({ kind: 'mark', origin, header: origin.index < 0 ? undefined : header });
  }
  return marks.map((from, i) => {
    const until = marks[i + 1]?.origin.offset;
    return {
      from,
      until,
      name: digest(JSON.stringify([task.file, task.stamp, task.recipe, from?.origin.offset, until])) + SUFFIX_1,
    };
  });
}

export async function replayVersion1(file: string, take: Take): Promise<void> {
  for await (const [stored, bytes] of framesOf<Stored>(file)) {
    if (stored.kind !== 'outcome') await take(stored);
    else {
      const { kind, hasGeoJSON, foreign, findings, rejectsAt, extent, validated, ...counts } = stored;
      convertCauses(findings, unpackThrown);
      const rejects = rejectsAt < bytes.length ? [bytes.subarray(rejectsAt)] : [];
      const outcome = {
        bytes: bytes.subarray(0, rejectsAt),
        counts,
        total: extent,
        findings,
        rejects,
        hasFeatures: hasGeoJSON,
        foreign,
        validated,
      };
      await take({ kind, origin: undefined, outcome });
    }
  }
}
