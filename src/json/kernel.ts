// Loads the WebAssembly that the build compiles from ./kernel/.

import { readFileSync } from 'node:fs';
import { KERNEL_URL } from '../base/package.js';

export interface Kernel {
  memory: WebAssembly.Memory;
  walk(from: number, end: number, findFeatures: boolean): number;
  countLines(from: number, end: number): number;
  countCharacters(from: number, end: number): number;
  setRegions(nodeAddress: number, nodeBytes: number, rowAddress: number, rowBytes: number): void;
  scan(start: number, end: number, isAll: boolean): number;
  skipValue(start: number, end: number): number;
  listItems(node: number): number;
  scanString(quote: number): number;
  numberAt(start: number): number;
  copy(to: number, from: number, end: number): number;
  squeeze(to: number, from: number, end: number): number;
  copyPositions(to: number, firstRow: number, stride: number, count: number, spaced: boolean): number;
  passOrdinary(to: number, wishes: number): number;
  printArrays(to: number, count: number, width: number): number;
  printNumber(to: number, value: number): number;
}

const PAGE = 65536;
const compiled = new WebAssembly.Module(readFileSync(KERNEL_URL));

/** A kernel with a memory of its own. */
export function createKernel(): Kernel {
  let bytes = Buffer.alloc(0);
  const parseNumber = (start: number, end: number): number => {
    // Growing the memory empties every view of it.
    if (bytes.length === 0) bytes = Buffer.from(kernel.memory.buffer);
    return Number(bytes.toString('latin1', start, end));
  };
  const kernel = new WebAssembly.Instance(compiled, { host: { parseNumber } }).exports as unknown as Kernel;
  return kernel;
}

export function growTo(kernel: Kernel, bytes: number): void {
  const missing = bytes - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));
}
