// GeoJSON in any framing: a collection, an array, or records one after another.

import type { OpenInput } from '../input.js';
import { defineInput } from '../input.js';
import type { Piece } from '../pieces.js';
import { isPlain } from './decode.js';
import { findLateCrs, untilSated } from './late-crs.js';
import type { TextRequest } from './options.js';
import { GEOJSON_OPTIONS } from './options.js';
import { readText } from './reader.js';
import type { TextBatch } from './records.js';
import { TextRecords } from './records.js';

export const geojsonInput = defineInput({
  name: 'geojson',
  summary: 'A collection, an array, or any number of features or geometries in a row',
  extensions: ['.geojson', '.json', '.ndjson', '.jsonl', '.geojsonl', '.geojsons'],
  options: GEOJSON_OPTIONS,
  read,
  records: (batch) => new TextRecords(batch as TextBatch),
  hasShares: true,
  shards: {
    fits: (head, { options }) => isPlain(head, options),
    prepare: async (path, request) => [...(await findLateCrs(path, request))],
  },
});

async function* read(input: OpenInput, request: TextRequest): AsyncGenerator<Piece> {
  const { shard, share } = request;
  const lateCrs = shard
    ? new Map(shard.plan as [number, unknown][])
    : await findLateCrs(input.disk && input.path, request);
  let pieces: AsyncGenerator<Piece>;
  if (shard) pieces = readText(input, request, { lateCrs, from: shard.from, until: shard.until });
  else pieces = readText(input, request, { lateCrs, since: share?.[0], until: share?.[1], wantsAllMembers: true });
  yield* request.isSated ? untilSated(pieces, input, request) : pieces;
}
