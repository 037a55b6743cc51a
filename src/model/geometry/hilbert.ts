// The Hilbert curve, which visits every cell of a square grid and keeps near cells near.
//
// Each level of the grid gives two bits: which quarter the cell lies in, as the curve passes them. Within a quarter the
// curve is the same but for being transposed, or also mirrored. Those are the two bits of its state.

const TRANSPOSED = 1;
const MIRRORED = 2;

/** For a state and four bits each of x and y: eight bits of the place, and above them the next state. */
const STEPS = Uint16Array.from({ length: 1024 }, (_, index) => {
  let [state, place] = [index >> 8, 0];
  for (let bit = 3; bit >= 0; bit--) {
    const mirror = state & MIRRORED ? 1 : 0;
    const [a, b] = [((index >> (4 + bit)) & 1) ^ mirror, ((index >> bit) & 1) ^ mirror];
    const [x, y] = state & TRANSPOSED ? [b, a] : [a, b];
    place = 4 * place + ((3 * x) ^ y);
    if (y === 0) state ^= x ? TRANSPOSED | MIRRORED : TRANSPOSED;
  }
  return (state << 8) | place;
});

/** Writes the place of a cell along the curve, highest byte first, for a grid of `4 * length` bits a side, up to 32. */
export function writeHilbert(x: number, y: number, into: Uint8Array, at: number, length: number): void {
  let state = 0;
  for (let i = 0, shift = 4 * length - 4; i < length; i++, shift -= 4) {
    const step = STEPS[(state << 8) | (((x >>> shift) & 15) << 4) | ((y >>> shift) & 15)];
    into[at + i] = step;
    state = step >> 8;
  }
}
