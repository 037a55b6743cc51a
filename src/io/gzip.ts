import { createGzip } from 'node:zlib';
import type { Sink } from './sink.js';

/** zlib gets blocks of this size whatever the batches were, so the same text always gives the same bytes. */
const BLOCK_BYTES = 256 * 1024;

export function gzipSink(sink: Sink): Sink {
  const gzip = createGzip({ chunkSize: BLOCK_BYTES });
  const draining = (async (): Promise<void> => {
    for await (const chunk of gzip) await sink.write(chunk);
  })();
  let failure: unknown;
  let onFailure = (_: unknown): void => {};
  draining.catch((error) => {
    failure = error;
    onFailure(error);
  });
  let block = Buffer.allocUnsafe(BLOCK_BYTES);
  let filled = 0;
  const sendBlock = (): Promise<void> =>
    new Promise((resolve, reject) => {
      if (failure) return reject(failure);
      onFailure = reject;
      // If the write fails, so does the draining, and with the first cause.
      gzip.write(block.subarray(0, filled), (error) => error || resolve());
      [block, filled] = [Buffer.allocUnsafe(BLOCK_BYTES), 0];
    });
  return {
    async write(bytes) {
      for (let at = 0; at < bytes.length; ) {
        const part = bytes.subarray(at, at + BLOCK_BYTES - filled);
        block.set(part, filled);
        filled += part.length;
        at += part.length;
        if (filled === BLOCK_BYTES) await sendBlock();
      }
    },
    async finish() {
      gzip.end(block.subarray(0, filled));
      await draining;
      await sink.finish();
    },
    commit: () => sink.commit(),
    discard() {
      gzip.destroy();
      sink.discard();
    },
  };
}
