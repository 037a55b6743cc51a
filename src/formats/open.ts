// Finds out what format an input is in, and has that read it.

import { tmpdir } from 'node:os';
import { inputFinding } from '../base/errors.js';
import { isGzip, peek, Unreadable } from '../io/chunks.js';
import { extensionOf } from '../io/paths.js';
import type { Seekable } from '../io/seekable.js';
import type { Source } from '../io/source.js';
import { spooled } from '../io/spool.js';
import type { InputFormat, OpenInput, ReadRequest } from './input.js';
import type { InputEdge, Piece } from './pieces.js';
import { INPUTS, inputNamed, inputOf } from './registry.js';
import { refuseUnreadable } from './unsupported.js';

const MOST_CONTAINERS = 3;

/** The format of an input that starts with these bytes. For a container, `from` is that of what it contains. */
export function formatOf(head: Uint8Array, name: string | null, from: string | undefined): InputFormat {
  const claimed = inputOf(head, name);
  const isContainer = claimed?.recognises?.(head) && !claimed.records;
  return from && !isContainer ? inputNamed(from) : (claimed ?? (INPUTS[0] as InputFormat));
}

/** The pieces between the input's start and its end. The source is closed in any case. */
export async function* readSource(
  source: Source,
  { file, path }: Omit<InputEdge, 'kind'>,
  request: ReadRequest,
): AsyncGenerator<Piece> {
  const spools: Seekable[] = [];
  try {
    const [head, unpacked] = await unpack(source);
    const { from } = request.options;
    if (!inputOf(head, file)?.recognises?.(head)) refuseUnreadable(head, path);
    const seek = async (): Promise<Seekable> => {
      if (unpacked.disk) return unpacked.disk;
      spools.push(await spooled(unpacked.chunks, request.tempDir ?? tmpdir()));
      return spools[spools.length - 1];
    };
    const inner: OpenInput['inner'] = (name, member) => readInner(`${file ?? ''}/${name}`, member, request);
    yield* formatOf(head, file, from).read({ ...unpacked, file, path, seek, inner }, request);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    yield { kind: 'failure', finding: inputFinding(file, 'syntax', error.message, error.hint) };
  } finally {
    for (const spool of spools) spool.close();
    source.close();
  }
}

async function readInner(
  file: string,
  source: Source,
  request: ReadRequest,
): Promise<AsyncIterable<Piece> | undefined> {
  const [head, chunks] = await peek(source.chunks);
  const format = inputOf(head, file);
  // Documents are often containers too.
  if (!format || (!format.records && !format.extensions?.includes(extensionOf(file)))) return void source.close();
  const { share, shard, depth = 0, options, ...whole } = request;
  if (depth === MOST_CONTAINERS)
    throw new Unreadable(`archives are nested over ${MOST_CONTAINERS} deep`, 'Unpack the outer ones.');
  const from = options.from && inputNamed(options.from).records ? options.from : undefined;
  const edge = { file, path: undefined };
  return (async function* (): AsyncGenerator<Piece> {
    yield { kind: 'start', ...edge };
    yield* readSource({ ...source, chunks }, edge, { ...whole, depth: depth + 1, options: { ...options, from } });
    yield { kind: 'end', ...edge };
  })();
}

/** The first bytes, and all of them, after any gzip. */
async function unpack(source: Source): Promise<[head: Uint8Array, Source]> {
  const [head, chunks] = source.disk ? [source.disk.read(0, 64), source.chunks] : await peek(source.chunks);
  if (!isGzip(head)) return [head, { ...source, chunks }];
  const [inner, plain] = await peek((await import('../io/gunzip.js')).gunzip(chunks));
  return [inner, { ...source, chunks: plain, disk: undefined }];
}
