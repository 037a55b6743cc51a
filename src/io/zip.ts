// Reads the members of a zip archive where they lie. yauzl reads the directory; it leaves checksums to its caller.
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl, { type Entry } from 'yauzl';
import { messageOf } from '../base/errors.js';
import { quote } from '../base/words.js';
import { BATCH_BYTES } from './buffers.js';
import { type Chunks, Unreadable } from './chunks.js';
import type { Seekable } from './seekable.js';

export interface ZipMember {
  name: string;
  size: number;
  packedSize: number;
  /** Throws an Unreadable if it cannot be unpacked. */
  open(): Chunks;
}

const STORED = 0;
const DEFLATED = 8;
const DAMAGED_HINT = 'It may be cut off: check it with unzip -t, and copy it again.';
const CHUNK_BYTES = BATCH_BYTES / 2;

/** In the order of the directory. */
export async function membersOf(file: Seekable): Promise<ZipMember[]> {
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(rangeOf(file, start, end));
    }
  })();
  try {
    // The names are never paths here, so the library need not refuse any.
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, file.size, { decodeStrings: false });
    const members: ZipMember[] = [];
    for await (const entry of zip.eachEntry()) {
      const name = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      const { fileDataStart, fileName } = await zip.readLocalFileHeaderPromise(entry);
      if (asciiOf(fileName) !== asciiOf(entry.fileNameRaw)) throw new Error(`it has two names for ${quote(name)}`);
      const open = (): Chunks => unpack(file, checked(entry, name), fileDataStart);
      members.push({ name, size: entry.uncompressedSize, packedSize: entry.compressedSize, open });
    }
    return members;
  } catch (error) {
    if ((error as Error).name === 'IOError') throw error;
    throw new Unreadable(`the zip archive cannot be read (${messageOf(error).split('. ')[0]})`, DAMAGED_HINT);
  }
}

/** Some writers put a name in one code page here and in another there, or use other slashes. */
function asciiOf(name: Buffer): string {
  return name
    .toString('latin1')
    .replace(/[\x80-\xff]+/g, '?')
    .replaceAll('\\', '/');
}

function checked(entry: Entry, name: string): Entry {
  const hint = 'Pipe it in from a program that can unpack it: unzip -p ARCHIVE MEMBER.';
  if (entry.isEncrypted()) throw new Unreadable(`the member ${quote(name)} is encrypted`, hint);
  if (entry.compressionMethod === STORED || entry.compressionMethod === DEFLATED) return entry;
  throw new Unreadable(
    `the member ${quote(name)} is compressed by method ${entry.compressionMethod}, and only deflate is read`,
    hint,
  );
}

function* rangeOf(file: Seekable, start: number, end: number): Generator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield file.read(at, Math.min(at + CHUNK_BYTES, end));
}

async function* unpack(file: Seekable, entry: Entry, start: number): Chunks {
  const damaged = (how: string): Unreadable =>
    new Unreadable(`this member of the zip archive is damaged (${how})`, DAMAGED_HINT);
  const packed = Readable.from(rangeOf(file, start, start + entry.compressedSize), { highWaterMark: 1 });
  const inflate = entry.compressionMethod === DEFLATED ? createInflateRaw({ chunkSize: CHUNK_BYTES }) : undefined;
  let [size, checksum] = [0, 0];
  try {
    for await (const chunk of inflate ? packed.on('error', (error) => inflate.destroy(error)).pipe(inflate) : packed) {
      size += chunk.length;
      if (size > entry.uncompressedSize) break;
      checksum = crc32(chunk, checksum);
      yield chunk;
      await nextTurn();
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged(messageOf(error)) : error;
  } finally {
    packed.destroy();
  }
  if (size !== entry.uncompressedSize || checksum !== entry.crc32) throw damaged('it fails its checksum');
}
