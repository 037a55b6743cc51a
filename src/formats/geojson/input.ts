// GeoJSON in any framing: a collection, an array, or records one after another.

import type { OpenInput } from '../input.js';
import { defineInput } from '../input.js';
import type { Piece } from '../pieces.js';
import { isPlain } from './decode.js';
import { findLateCrs, untilSated } from './late-crs.js';
import { evidenceFor, Middle } from './middle.js';
import type { TextRequest } from './options.js';
import { GEOJSON_OPTIONS } from './options.js';
import { readText } from './reader.js';
import type { TextBatch } from './records.js';
import { type Stretch, StretchRecords, TextRecords } from './records.js';
import { Share } from './share.js';

export const geojsonInput = defineInput({
  name: 'geojson',
  summary: 'A collection, an array, or any number of features or geometries in a row',
  extensions: ['.geojson', '.json', '.ndjson', '.jsonl', '.geojsonl', '.geojsons'],
  options: GEOJSON_OPTIONS,
  read,
  records: (batch) => ('loan' in batch ? new StretchRecords(batch as Stretch) : new TextRecords(batch as TextBatch)),
  hasShares: true,
  shards: {
    fits: (head, { options }) => isPlain(head, options),
    prepare: async (path, request) => [...(await findLateCrs(path, request))],
    guesser(path, request, plan) {
      const middle = Middle.of(path, request, new Map(plan as LateCrs));
      // A wrong guess is found out, but a user's code would by then have seen things that are no features.
      const evidence = request.mayGuess ? 0 : evidenceFor(request);
      return async (offset) => middle?.markAt(offset, Math.min(evidence, Math.floor(offset / 2)));
    },
  },
});

/** A file's plan: each `crs` that follows its collection's features, with the collection's offset. */
type LateCrs = [number, unknown][];

async function* read(input: OpenInput, request: TextRequest): AsyncGenerator<Piece> {
  const { shard, share, isSated, options } = request;
  const { disk, path } = input;
  if (shard) {
    for await (const piece of readText(input, request, { ...shard, lateCrs: new Map(shard.plan as LateCrs) })) {
      // What was read beyond this is the next shard's to count.
      if (piece.kind === 'mark') disk?.skipTo(piece.origin.offset);
      yield piece;
    }
    return;
  }
  const lateCrs = await findLateCrs(disk && path, request);
  // A late `crs` may be that of a later collection, which a share that guesses would take for its own.
  if (share && disk && path && !isSated && !lateCrs.size && isPlain(disk.read(0, 4), options)) {
    const middle = Middle.of(path, request, lateCrs);
    if (middle) return yield* new Share({ ...input, path }, request, middle, share).pieces();
  }
  const pieces = readText(input, request, { lateCrs, since: share?.[0], until: share?.[1], wantsAllMembers: true });
  yield* isSated ? untilSated(pieces, input, request) : pieces;
}
