// The results of one shard, on disk. Replaying the spools of a file in order gives the assembler just what a single
// run would have, which is why the joined output is the same bytes.
// Each result is two little-endian 32-bit lengths, the result without its bytes in V8's serial form, and the bytes.

import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { Result } from '../engine/outcome.js';
import { convertCauses, packThrown, unpackThrown } from '../engine/thrown.js';
import type { AtomicFile } from '../io/atomic.js';
import { borrow, recycle } from '../io/buffers.js';

export function writeResult(spool: AtomicFile, result: Result): void {
  const bytes = result.kind === 'outcome' ? result.bytes : new Uint8Array(0);
  if (result.kind === 'outcome') convertCauses(result.findings, packThrown);
  const rest = serialize(result.kind === 'outcome' ? { ...result, bytes: undefined } : result);
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32LE(rest.length, 0);
  lengths.writeUInt32LE(bytes.length, 4);
  spool.write(Buffer.concat([lengths, rest]));
  spool.write(bytes);
  recycle(bytes);
}

export async function replay(file: string, take: (result: Result) => Promise<void>): Promise<void> {
  const fd = fs.openSync(file, 'r');
  const fill = <Bytes extends Uint8Array>(bytes: Bytes): Bytes => {
    if (fs.readSync(fd, bytes) < bytes.length)
      throw new UsageError(`the shard ${quote(file)} is damaged`, 'Run the job again.');
    return bytes;
  };
  try {
    for (let left = fs.fstatSync(fd).size; left > 0; ) {
      const lengths = fill(Buffer.alloc(8));
      const [restLength, length] = [lengths.readUInt32LE(0), lengths.readUInt32LE(4)];
      const result: Result = deserialize(fill(Buffer.allocUnsafe(restLength)));
      if (result.kind === 'outcome') {
        result.bytes = fill(borrow(length));
        convertCauses(result.findings, unpackThrown);
      }
      left -= 8 + restLength + length;
      await take(result);
      await nextTurn();
    }
  } finally {
    fs.closeSync(fd);
  }
}
