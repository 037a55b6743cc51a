// The loops that touch every byte, in AssemblyScript. The build compiles this folder to dist/kernel.wasm.
// Nothing here allocates: callers own the memory, which is laid out in ../layout.ts.
export { copy, copyPositions, squeeze } from './copy';
export { countCharacters, countLines } from './count';
export { walk } from './frame';
export { numberAt } from './numbers';
export { passOrdinary } from './ordinary';
export { printArrays, printNumber } from './print';
export { listItems, scan, setRegions, skipValue } from './scan';
export { scanString } from './strings';
