// Holds every EPSG code against GDAL, and rewrites the list of those that reproject must refuse.
// Usage: /usr/bin/python3 benchmarks/crs/positions.py | node benchmarks/crs/survey.js
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { converter } from '../../build/src/crs/convert.js';
import { CrsError, defineName } from '../../build/src/crs/lookup.js';
import { MISPLACED } from '../../build/src/crs/misplaced.js';

const LIMIT_METRES = 5;
const METRES_PER_DEGREE = 111_320;

/** The worst of the positions that are not refused, in metres. Undefined if the code is refused anyway. */
function distanceFromGdal(code, positions) {
  try {
    const move = converter(defineName(`EPSG:${code}`), defineName('EPSG:4326')) ?? ((x, y) => [x, y]);
    const distances = positions
      .filter(([x, y]) => move(x, y))
      .map(([x, y, longitude, latitude]) => {
        const [east, north] = move(x, y);
        const across = (((east - longitude + 540) % 360) - 180) * Math.cos((latitude * Math.PI) / 180);
        return Math.hypot(across, north - latitude) * METRES_PER_DEGREE;
      });
    return distances.length ? Math.max(...distances) : Infinity;
  } catch (error) {
    if (error instanceof CrsError) return undefined;
    throw error;
  }
}

MISPLACED.clear();
const codes = Object.entries(JSON.parse(await text(process.stdin)));
const distances = codes.map(([code, positions]) => [code, distanceFromGdal(code, positions)]);
const within = (least, most) =>
  distances.filter(([, metres]) => metres >= least && metres <= most).map(([code]) => code);
const misplaced = within(LIMIT_METRES, Infinity).map(Number);
const lines = misplaced.join(' ').replace(/(.{100,}?) /g, '$1\n  ');
fs.writeFileSync(
  new URL('../../src/crs/misplaced.ts', import.meta.url),
  `// The EPSG codes that our tables place ${LIMIT_METRES} m or more from where GDAL does. Written by benchmarks/crs/survey.js.
const CODES = \`
  ${lines}\`;

export const MISPLACED = new Set(CODES.trim().split(/\\s+/).map(Number));
`,
);
console.log({
  codes: codes.length,
  'within 1 cm': within(0, 0.01).length,
  'within 5 m': within(0, LIMIT_METRES).length,
  'refused as misplaced': misplaced.length,
  'refused as unknown, or for want of a shift': distances.filter(([, metres]) => metres === undefined).length,
});
