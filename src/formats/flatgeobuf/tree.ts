// FlatGeobuf's index: a packed R-tree over the features in the order of a Hilbert curve. It comes before them in the
// file, root first, so the sorted features and each level of the tree wait in a spool until all are made.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_BYTES, recycle } from '../../io/buffers.js';
import { ExternalSort, RECORD_HEAD } from '../../io/external-sort.js';
import { appendTo, closeSpool, openSpool, readBack, type Spool } from '../../io/spool.js';
import { BOX_BYTES } from '../table/wkb.js';
import type { TableSink } from '../table/writer.js';
import { KEY_BYTES } from './features.js';
import { levelSizes, NODE_BYTES, NODE_SIZE } from './layout.js';

const NODES_IN_MEMORY = 4096;

export class IndexedFeatures {
  private readonly sort: ExternalSort;
  private readonly levels: Level[] = [];
  private features: Spool | undefined;

  constructor(
    count: number,
    private readonly folder: string,
  ) {
    this.sort = new ExternalSort(folder);
    let first = 0;
    for (const size of levelSizes(count).toReversed()) {
      this.levels.push(new Level(folder, first, this.levels.at(-1)));
      first += size;
    }
  }

  /** Takes records as `convert` makes them. */
  add(records: Uint8Array): void {
    this.sort.add(records);
  }

  async writeTo(sink: TableSink): Promise<void> {
    const leaves = this.levels[this.levels.length - 1];
    const features = openSpool(this.folder);
    this.features = features;
    for await (const block of this.sort.sorted()) {
      const view = new DataView(block.buffer, block.byteOffset, block.length);
      // Each feature is moved over the keys and boxes before it.
      let kept = 0;
      for (let at = 0; at < block.length; ) {
        const box = at + RECORD_HEAD + KEY_BYTES;
        const side = (i: number): number => view.getFloat64(box + 8 * i, true);
        leaves.add(side(0), side(1), side(2), side(3), features.size + kept);
        at += 4 + view.getUint32(at, true);
        block.copyWithin(kept, box + BOX_BYTES, at);
        kept += at - box - BOX_BYTES;
      }
      appendTo(features, block.subarray(0, kept));
    }
    this.sort.close();
    leaves.finish();
    for (const level of this.levels) await level.writeTo(sink);
    await copy(features, sink);
  }

  close(): void {
    this.sort.close();
    closeSpool(this.features);
    for (const { spool } of this.levels) closeSpool(spool);
  }
}

class Level {
  spool: Spool | undefined;
  private readonly nodes = Buffer.allocUnsafeSlow(NODES_IN_MEMORY * NODE_BYTES);
  private readonly view = new DataView(this.nodes.buffer);
  private filled = 0;
  private count = 0;
  /** The box of the nodes that have no parent yet. */
  private readonly box = Float64Array.of(Infinity, Infinity, -Infinity, -Infinity);

  /** `first` is the number of its first node in the whole tree. */
  constructor(
    private readonly folder: string,
    private readonly first: number,
    private readonly above: Level | undefined,
  ) {}

  add(west: number, south: number, east: number, north: number, offset: number): void {
    const { view, box } = this;
    if (this.filled === this.nodes.length) {
      this.spool ??= openSpool(this.folder);
      appendTo(this.spool, this.nodes);
      this.filled = 0;
    }
    const at = this.filled;
    view.setFloat64(at, west, true);
    view.setFloat64(at + 8, south, true);
    view.setFloat64(at + 16, east, true);
    view.setFloat64(at + 24, north, true);
    view.setUint32(at + 32, offset % 2 ** 32, true);
    view.setUint32(at + 36, Math.floor(offset / 2 ** 32), true);
    this.filled += NODE_BYTES;
    box[0] = Math.min(box[0], west);
    box[1] = Math.min(box[1], south);
    box[2] = Math.max(box[2], east);
    box[3] = Math.max(box[3], north);
    if (++this.count % NODE_SIZE === 0) this.addParent(NODE_SIZE);
  }

  finish(): void {
    if (this.count % NODE_SIZE) this.addParent(this.count % NODE_SIZE);
    this.above?.finish();
  }

  async writeTo(sink: TableSink): Promise<void> {
    if (this.spool) await copy(this.spool, sink);
    await sink.write(this.nodes.subarray(0, this.filled));
  }

  private addParent(children: number): void {
    const { box } = this;
    this.above?.add(box[0], box[1], box[2], box[3], this.first + this.count - children);
    box.fill(Infinity, 0, 2).fill(-Infinity, 2);
  }
}

async function copy(spool: Spool, sink: TableSink): Promise<void> {
  for (let start = 0; start < spool.size; start += BATCH_BYTES) {
    const bytes = readBack(spool, start, Math.min(BATCH_BYTES, spool.size - start));
    await sink.write(bytes);
    recycle(bytes);
    await nextTurn();
  }
}
