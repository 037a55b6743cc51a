/** JavaScript's own reading of a number, for the rare forms that numbers.ts has no exact shortcut for. */
export declare function parseNumber(start: usize, end: usize): f64;
