// A `crs` may follow the features that it describes. In a file it can be looked up before they are read.

import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { runWarning } from '../../base/errors.js';
import { recycle } from '../../io/buffers.js';
import { readRange } from '../../io/inputs.js';
import { textOf } from '../../json/output.js';
import { isCrs, memberValue, newMember } from '../../model/collection.js';
import type { OpenInput } from '../input.js';
import type { Members, Piece } from '../pieces.js';
import type { TextRequest } from './options.js';
import { readAside } from './reader.js';

const TAIL_BYTES = 2 ** 18;

/** After a limit, so much more of a pipe or gzip is framed in search of a `crs`, and no longer is waited for input. */
const SEARCH_BYTES = 16 * 2 ** 20;
const SEARCH_MS = 500;

/** Each such `crs` in a plain file, by its collection's offset. The file is framed only if its end may hold one. */
export async function findLateCrs(path: string | undefined, request: TextRequest): Promise<Map<number, unknown>> {
  const found = new Map<number, unknown>();
  if (path === undefined || !request.needsCrs || !mayEndInCrs(path)) return found;
  let offset = 0;
  for await (const piece of readAside(path, null, request, { since: Infinity })) {
    if (piece.kind === 'header') offset = piece.offset;
    const crs = piece.kind === 'footer' ? memberValue(piece.members, 'crs') : undefined;
    if (crs !== undefined) found.set(offset, crs);
  }
  return found;
}

/** The pieces up to the batch that reaches a limit. That leaves out the members after the features, but for a `crs`. */
export async function* untilSated(
  pieces: AsyncGenerator<Piece>,
  input: OpenInput,
  request: TextRequest,
): AsyncGenerator<Piece> {
  let header: Members | undefined;
  try {
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
      const piece = next.value;
      if (piece.kind === 'header' || piece.kind === 'footer') header = piece.kind === 'header' ? piece : undefined;
      yield piece;
      if (piece.kind !== 'batch' || !request.isSated?.()) continue;
      if (header && request.keepsCrs && !header.members.some(isCrs)) yield* crsAhead(header, pieces, input, request);
      return;
    }
  } finally {
    // Not awaited: the search may have left it waiting for input.
    pieces.return(undefined).catch(() => {});
  }
}

async function* crsAhead(
  header: Members,
  pieces: AsyncIterator<Piece>,
  input: OpenInput,
  request: TextRequest,
): AsyncGenerator<Piece> {
  const { file, path, disk, mayStall } = input;
  const footer: Members = { ...header, kind: 'footer', isPartial: true, members: [] };
  if (header.crs !== undefined) return yield { ...footer, members: [newMember('crs', textOf(header.crs))] };
  if (disk && path && (request.needsCrs || !mayEndInCrs(path))) return;
  const late = mayStall ? [sleep(SEARCH_MS, undefined, { ref: false })] : [];
  for (let left = disk ? Infinity : SEARCH_BYTES; left > 0; ) {
    const piece: Piece | undefined = (await Promise.race([pieces.next(), ...late]))?.value;
    if (piece?.kind === 'footer') return yield { ...footer, members: piece.members.filter(isCrs) };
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

function mayEndInCrs(path: string): boolean {
  const stats = fs.statSync(path);
  // Without its zero bytes, the ASCII in UTF-16 and UTF-32 can be searched too.
  const tail = readRange(path, Math.max(stats.size - TAIL_BYTES, 0), stats.size)
    .toString('latin1')
    .replaceAll('\0', '');
  const reachesFeatures = tail.includes('"geometry"') || /\[\s*-?[\d.]+\s*,\s*-?[\d.]+/.test(tail);
  return tail.includes('"crs"') || !reachesFeatures;
}
