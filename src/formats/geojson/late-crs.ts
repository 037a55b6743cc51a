// A `crs` may follow the features that it describes. In a file it can be looked up before they are read.

import fs from 'node:fs';
import { recycle } from '../../io/buffers.js';
import { isGzip } from '../../io/chunks.js';
import { readRange } from '../../io/inputs.js';
import { openSource } from '../../io/source.js';
import { memberValue } from '../../model/collection.js';
import { type ReadOptions, readPieces } from './reader.js';

const TAIL_BYTES = 2 ** 18;

/** Each such `crs` in a file, by its collection's offset. The file is framed only if its end may hold one. */
export async function findLateCrs(
  path: string,
  options: ReadOptions,
  signal: AbortSignal,
): Promise<Map<number, unknown>> {
  const found = new Map<number, unknown>();
  if (!showsItsEnd(path) || !mayEndInCrs(path)) return found;
  let offset = 0;
  for await (const piece of readPieces(await openSource(path), { ...options, onBytes: undefined })) {
    signal.throwIfAborted();
    if (piece.kind === 'batch') recycle(piece.bytes);
    else if (piece.kind === 'header') offset = piece.offset;
    else if (piece.kind === 'footer') {
      const crs = memberValue(piece.members, 'crs');
      if (crs !== undefined) found.set(offset, crs);
    }
  }
  return found;
}

export function showsItsEnd(path: string): boolean {
  return fs.statSync(path).isFile() && !isGzip(readRange(path, 0, 2));
}

export function mayEndInCrs(path: string): boolean {
  const stats = fs.statSync(path);
  // Without its zero bytes, the ASCII in UTF-16 and UTF-32 can be searched too.
  const tail = readRange(path, Math.max(stats.size - TAIL_BYTES, 0), stats.size)
    .toString('latin1')
    .replaceAll('\0', '');
  const reachesFeatures = tail.includes('"geometry"') || /\[\s*-?[\d.]+\s*,\s*-?[\d.]+/.test(tail);
  return tail.includes('"crs"') || !reachesFeatures;
}
