// This thread's kernel, and the four regions of its memory: input, rows, nodes and output.
// One batch is worked on at a time, without yielding, so every run on a thread can share them.
import { createKernel, growTo } from './kernel.js';
import { INPUT, MOST_NUMBERS, NODES_USED, NUMBERS, ROWS_USED, SLACK, STATE } from './layout.js';

/** Positions, as the rows that layout.ts describes. Both arrays view the same memory. */
export interface RowTable {
  floats: Float64Array;
  ints: Int32Array;
}

type Region = 'input' | 'rows' | 'nodes' | 'output';

const MEBIBYTE = 2 ** 20;
const PAGE = 4096;

/** One feature needs more than the 4 GiB that WebAssembly can address. */
export class WorkspaceFull extends Error {}

export const kernel = createKernel();

class Workspace {
  /** The whole memory. Source text is known by its address in here. */
  bytes!: Buffer;
  view!: DataView;
  state!: Int32Array;
  numbers!: Float64Array;
  nodes!: Int32Array;
  output!: Buffer;
  readonly rows = {} as RowTable;
  rowAddress = 0;
  outputAddress = 0;
  /** How much of `output` is filled. */
  written = 0;
  private nodeAddress = 0;
  private sizes: Record<Region, number> = { input: 0, rows: 0, nodes: 0, output: 0 };

  constructor() {
    this.arrange({ input: 2 * MEBIBYTE, rows: MEBIBYTE, nodes: MEBIBYTE, output: 4 * MEBIBYTE });
  }

  /** Puts text at the address INPUT, in place of what was there. */
  load(text: Uint8Array): void {
    this.roomFor(text.length).set(text);
  }

  /** The place of such text, to be filled. */
  roomFor(length: number): Buffer {
    this.makeRoom(length);
    return this.bytes.subarray(INPUT, INPUT + length);
  }

  /** Touches the memory that a feature of this size is likely to need, so that its pages are there when it comes. */
  warm(bytes: number): void {
    this.makeRoom(bytes);
    for (const [address, share] of [
      [INPUT, 1],
      [this.rowAddress, 1.5],
      [this.outputAddress, 1],
    ]) {
      for (let at = address; at < address + share * bytes; at += PAGE) this.bytes[at] = 0;
    }
  }

  /** For text of this length at the address INPUT. What is there stays. */
  makeRoom(bytes: number): void {
    if (bytes <= this.sizes.input) return;
    this.state[NODES_USED] = this.state[ROWS_USED] = 0;
    // Memory costs nothing until it is touched, but each move of a region touches more. So they grow by leaps.
    const input = roundUp(Math.max(bytes * 1.1, 64 * MEBIBYTE));
    const ample = (region: Region, share: number): number =>
      Math.max(this.sizes[region], roundUp(Math.min(share * input, 256 * MEBIBYTE)));
    this.arrange({ input, rows: ample('rows', 2), nodes: ample('nodes', 0.5), output: ample('output', 1.25) });
  }

  /** Makes a region larger. Views of the memory that were taken before are empty afterwards. */
  grow(region: Region, atLeast = 0): void {
    this.arrange({ ...this.sizes, [region]: roundUp(Math.max(atLeast, this.sizes[region] * 1.5)) });
  }

  private arrange(sizes: Record<Region, number>): void {
    const rowAddress = INPUT + sizes.input + SLACK;
    const nodeAddress = rowAddress + sizes.rows;
    const outputAddress = nodeAddress + sizes.nodes;
    try {
      growTo(kernel, outputAddress + sizes.output + SLACK);
    } catch (cause) {
      throw new WorkspaceFull('out of working memory', { cause });
    }
    const { buffer } = kernel.memory;
    this.bytes = Buffer.from(buffer);
    this.view = new DataView(buffer);
    this.state = new Int32Array(buffer, STATE);
    this.numbers = new Float64Array(buffer, NUMBERS, MOST_NUMBERS);
    // Regions only move up, so the highest goes first.
    this.bytes.copyWithin(outputAddress, this.outputAddress, this.outputAddress + this.written);
    this.bytes.copyWithin(nodeAddress, this.nodeAddress, this.nodeAddress + this.state[NODES_USED] * 4);
    this.bytes.copyWithin(rowAddress, this.rowAddress, this.rowAddress + this.state[ROWS_USED] * 8);
    this.rows.floats = new Float64Array(buffer, rowAddress, sizes.rows / 8);
    this.rows.ints = new Int32Array(buffer, rowAddress, sizes.rows / 4);
    this.nodes = new Int32Array(buffer, nodeAddress, sizes.nodes / 4);
    this.output = Buffer.from(buffer, outputAddress, sizes.output);
    this.sizes = sizes;
    this.rowAddress = rowAddress;
    this.nodeAddress = nodeAddress;
    this.outputAddress = outputAddress;
    kernel.setRegions(nodeAddress, sizes.nodes, rowAddress, sizes.rows);
  }
}

function roundUp(bytes: number): number {
  return Math.ceil(bytes / MEBIBYTE) * MEBIBYTE;
}

export const workspace = new Workspace();
