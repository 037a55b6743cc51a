// Start-up, reading, framing and writing, with no batch processed: the part of a run that no worker can take over.
import { recycle } from '../../build/src/read/buffers.js';
import { readPieces } from '../../build/src/read/reader.js';
import { openSource } from '../../build/src/read/source.js';
import { writeAll } from '../../build/src/write/atomic.js';

for await (const piece of readPieces(await openSource('-'), { file: null, maxFeatureSize: 2 ** 30, goesOn: false })) {
  if (piece.kind !== 'batch') continue;
  writeAll(1, piece.bytes);
  recycle(piece.bytes);
}
