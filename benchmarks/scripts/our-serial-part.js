// Start-up, reading, framing and writing, with no batch processed: the part of a run that no worker can take over.

import { readText } from '../../build/src/formats/geojson/reader.js';
import { writeAll } from '../../build/src/io/atomic.js';
import { recycle } from '../../build/src/io/buffers.js';
import { openSource } from '../../build/src/io/source.js';

for await (const piece of readText(await openSource('-'), { options: {}, maxFeatureSize: 2 ** 30, goesOn: false })) {
  if (piece.kind !== 'batch') continue;
  writeAll(1, piece.bytes);
  recycle(piece.bytes);
}
