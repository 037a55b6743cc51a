// Capitals and digits as a plotter would draw them, so that a picture needs no font.

/** Each is strokes through points on a grid that is 4 wide and 6 high, with y downwards. A point is its two digits. */
const GLYPHS: Record<string, string> = {
  A: '062046 1434',
  B: '033342413000063645443303',
  C: '4130100105163645',
  D: '00063645413000',
  E: '40000646 0333',
  F: '400006 0333',
  G: '41301001051636454323',
  H: '0006 4046 0343',
  I: '1030 2026 1636',
  J: '4045361605',
  K: '0006 4004 2246',
  L: '000646',
  M: '0600234046',
  N: '06004640',
  O: '100105163645413010',
  P: '06003041423303',
  Q: '100105163645413010 3457',
  R: '06003041423303 2346',
  S: '413010010213334445361605',
  T: '0040 2026',
  U: '000516364540',
  V: '002640',
  W: '0016223640',
  X: '0046 4006',
  Y: '002340 2326',
  Z: '00400646',
  0: '100105163645413010',
  1: '112026 1636',
  2: '01103041420646',
  3: '01103041423323 334445361605',
  4: '36300444',
  5: '400002324345361605',
  6: '30100105163645443303',
  7: '004016',
  8: '13020110304142331304051636454433',
  9: '16364541301001021343',
  '.': '0606',
  ',': '1607',
  ':': '0202 0505',
  '-': '0333',
  '+': '0343 2125',
  '°': '1001122110',
  '·': '1313',
  '?': '01103041422324 2626',
};

const SPACE = 3;
const GAP = 2;

/** Calls back with each segment of a text, in units of which a capital is 6 high. Returns the width. */
function eachSegment(text: string, visit?: (ax: number, ay: number, bx: number, by: number) => void): number {
  let left = 0;
  for (const character of text.toUpperCase()) {
    let width = character === ' ' ? SPACE - GAP : 0;
    for (const stroke of character === ' ' ? [] : (GLYPHS[character] ?? GLYPHS['?']).split(' ')) {
      const digits = [...stroke].map(Number);
      for (let i = 0; i + 3 < digits.length; i += 2) {
        visit?.(left + digits[i], digits[i + 1], left + digits[i + 2], digits[i + 3]);
        width = Math.max(width, digits[i], digits[i + 2]);
      }
    }
    left += width + GAP;
  }
  return left - GAP;
}

/** `unit` is a sixth of a capital's height, in pixels. */
export function widthOfText(text: string, unit: number): number {
  return eachSegment(text) * unit;
}

/** Calls back with each pixel that a text covers, and how much. A pixel may come more than once. */
export function letter(
  text: string,
  [left, top]: number[],
  unit: number,
  paint: (x: number, y: number, cover: number) => void,
): void {
  const half = Math.max(0.36 * unit, 0.55);
  eachSegment(text, (...ends) => {
    const [ax, ay, bx, by] = ends.map((value, i) => (i % 2 ? top : left) + value * unit);
    const [dx, dy] = [bx - ax, by - ay];
    for (let y = Math.floor(Math.min(ay, by) - half - 1); y <= Math.max(ay, by) + half + 1; y++) {
      for (let x = Math.floor(Math.min(ax, bx) - half - 1); x <= Math.max(ax, bx) + half + 1; x++) {
        const share = Math.min(Math.max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
        const cover = half + (dx || dy ? 0.5 : 0.9) - Math.hypot(ax + share * dx - x, ay + share * dy - y);
        if (cover > 0) paint(x, y, Math.min(cover, 1));
      }
    }
  });
}
