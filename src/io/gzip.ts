// Compresses on several of Node's own threads. The blocks are parts of one deflate stream, each primed with the end of
// the one before, so the file is plain gzip of one member and hardly larger than one thread would make it.
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw } from 'node:zlib';
import type { Sink } from './sink.js';

/** Blocks have this size whatever the batches were, so the same text always gives the same bytes. */
const BLOCK_BYTES = 256 * 1024;
/** How far back deflate can refer. */
const WINDOW_BYTES = 32 * 1024;
const MOST_UNDER_WAY = 8;
/** Deflate, with no name or time, from Unix. */
const HEADER = Buffer.from('1f8b0800000000000003', 'hex');

const compress = promisify(deflateRaw);

export function gzipSink(sink: Sink): Sink {
  let block = Buffer.allocUnsafe(BLOCK_BYTES);
  let dictionary: Buffer | undefined;
  let [filled, length, checksum] = [0, 0, 0];
  let isDiscarded = false;
  /** Each settles when its block has been written. */
  const underWay: Promise<void>[] = [];

  async function sendBlock(isLast: boolean): Promise<void> {
    const text = block.subarray(0, filled);
    const head = length ? [] : [HEADER];
    const finishFlush = isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    const compressed = compress(text, { dictionary, finishFlush, chunkSize: BLOCK_BYTES / 2 });
    const written = Promise.all([compressed, underWay.at(-1)]).then(([bytes]) =>
      isDiscarded ? undefined : sink.write(Buffer.concat([...head, bytes])),
    );
    // A failure shows when its turn comes.
    written.catch(() => {});
    underWay.push(written);
    [dictionary, checksum, length] = [
      Buffer.from(text.subarray(-WINDOW_BYTES)),
      crc32(text, checksum),
      length + filled,
    ];
    [block, filled] = [Buffer.allocUnsafe(isLast ? 0 : BLOCK_BYTES), 0];
    while (underWay.length > (isLast ? 0 : MOST_UNDER_WAY)) await underWay.shift();
  }

  return {
    async write(bytes) {
      for (let at = 0; at < bytes.length; ) {
        const part = bytes.subarray(at, at + BLOCK_BYTES - filled);
        block.set(part, filled);
        filled += part.length;
        at += part.length;
        if (filled === BLOCK_BYTES) await sendBlock(false);
      }
    },
    async finish() {
      await sendBlock(true);
      const trailer = Buffer.alloc(8);
      trailer.writeUInt32LE(checksum, 0);
      trailer.writeUInt32LE(length % 2 ** 32, 4);
      await sink.write(trailer);
      await sink.finish();
    },
    commit: () => sink.commit(),
    discard() {
      isDiscarded = true;
      sink.discard();
    },
  };
}
