// What the fuzzers share.
const TOKENS = [...'{}[]",:\\\n\r\t 019-+.eE\x1e\0é\ufeff', '\n{', '\\u', 'null', '"features":[', '"coordinates":'].map(
  (token) => Buffer.from(token),
);

/** Gives a function that gives an integer below its argument. */
export function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export function mutate(bytes, random) {
  const at = random(bytes.length + 1);
  const from = random(bytes.length + 1);
  const inserted = [
    Buffer.alloc(0),
    TOKENS[random(TOKENS.length)],
    Buffer.of(random(256)),
    bytes.subarray(from, from + random(90)),
  ][random(4)];
  const removed = [0, 0, 1, 1, random(30), random(9) ? 0 : Infinity][random(6)];
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
}
