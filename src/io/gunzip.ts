import { createGunzip } from 'node:zlib';
import { CUT_OFF_HINT } from '../json/syntax.js';
import { BATCH_BYTES } from './buffers.js';
import type { Chunks } from './chunks.js';
import { Unreadable } from './chunks.js';

const DAMAGED_HINT = 'Check it with gzip -t, and copy it again.';

/** Unpacks gzip of one member or many. */
export async function* gunzip(chunks: Chunks): Chunks {
  const stream = createGunzip({ chunkSize: BATCH_BYTES / 2 });
  let fed = 0;
  let dataEnd = 0;
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) dataEnd = fed + last + 1;
      fed += chunk.length;
      if (stream.errored) return;
      if (!stream.destroyed) await new Promise((resolve) => stream.write(chunk, resolve));
    }
    stream.end();
  };
  const feeding = feed().catch((error) => void stream.destroy(error));
  try {
    yield* stream.iterator({ destroyOnReturn: false });
    await feeding;
    // zlib takes a zero byte after a member for padding, and ignores whatever follows it.
    if (stream.bytesWritten < dataEnd) throw new Unreadable('other data follows the gzip data', DAMAGED_HINT);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw new Unreadable('the gzip data ends too soon', CUT_OFF_HINT);
    throw code?.startsWith('Z_') ? new Unreadable(`the gzip data is damaged (${message})`, DAMAGED_HINT) : error;
  } finally {
    stream.destroy();
  }
}
