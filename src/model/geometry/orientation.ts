import type { Path } from './path.js';

const COUNTERCLOCKWISE = 1;
const CLOCKWISE = -1;

/** The orientation that RFC 7946 §3.1.6 asks of a ring. */
export function rightHanded(ring: Path): number {
  return ring.role === 'exterior' ? COUNTERCLOCKWISE : CLOCKWISE;
}

/**
 * The sign of a ring's area in the plane: COUNTERCLOCKWISE, CLOCKWISE, or 0 for none.
 * It is exact for the decimals that the file shows, so a reversed ring always gets the opposite answer.
 */
export function orientation(ring: Path): number {
  const { length, stride, first } = ring;
  if (length < 3) return 0;
  const { floats } = ring.table;
  // Measuring from the first position keeps a tiny ring far from the origin from cancelling out.
  const x0 = floats[first];
  const y0 = floats[first + 1];
  let ax = 0;
  let ay = 0;
  let area = 0;
  let reach = 0;
  let products = 0;
  for (let i = 1, row = first + stride; i < length; i++, row += stride) {
    const bx = floats[row] - x0;
    const by = floats[row + 1] - y0;
    const size = Math.abs(bx) + Math.abs(by);
    area += ax * by - bx * ay;
    reach += size;
    products += size * size;
    ax = bx;
    ay = by;
  }
  // Bounds the error of reading the decimals as doubles, and that of the sum.
  const doubt = 4 * Number.EPSILON * ((Math.abs(x0) + Math.abs(y0)) * reach + length * products);
  return Math.abs(area) > doubt + 1e-300 ? Math.sign(area) : exactOrientation(ring);
}

function exactOrientation(ring: Path): number {
  const xs = scaledIntegers(ring, (i) => ring.x(i));
  const ys = scaledIntegers(ring, (i) => ring.y(i));
  let area = 0n;
  for (let i = 0, before = ring.length - 1; i < ring.length; before = i++)
    area += xs[before] * ys[i] - xs[i] * ys[before];
  return area > 0n ? COUNTERCLOCKWISE : area < 0n ? CLOCKWISE : 0;
}

/** The shortest decimals of one axis, all multiplied by the power of ten that makes them whole. */
function scaledIntegers(ring: Path, valueAt: (index: number) => number): bigint[] {
  const decimals = Array.from({ length: ring.length }, (_, i) => {
    const [digits, exponent] = valueAt(i).toExponential().split('e');
    const [whole, fraction = ''] = digits.split('.');
    return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
  });
  const lowest = decimals.reduce((least, { exponent }) => Math.min(least, exponent), 0);
  return decimals.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - lowest));
}

/** A ring wound by the right-hand rule, or against it. One of no area has no orientation, and so stays as it is. */
export function wound(path: Path, isLeftHanded = false): Path {
  if (!path.isRing) return path;
  return orientation(path) === (isLeftHanded ? rightHanded(path) : -rightHanded(path)) ? path.reversed() : path;
}

/** A path that was made from another, turned back if it is a ring that has come to run the other way. */
export function woundLike(original: Path, path: Path): Path {
  return path !== original && path.isRing && orientation(path) * orientation(original) < 0 ? path.reversed() : path;
}
