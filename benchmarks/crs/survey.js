// Holds every EPSG and ESRI code against GDAL, in each form that it can be given in, and rewrites the list of those
// that reproject must refuse. It exits with 1 if any form is still placed wrongly.
// Usage: /usr/bin/python3 benchmarks/crs/positions.py | node benchmarks/crs/survey.js

import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { converter } from '../../build/src/algorithms/crs/convert.js';
import { CrsError } from '../../build/src/algorithms/crs/definition.js';
import { defineName } from '../../build/src/algorithms/crs/lookup.js';
import { MISPLACED, MISPLACED_ESRI, UNEVEN } from '../../build/src/algorithms/crs/misplaced.js';
import { LAST_EPSG_CODE } from '../../build/src/model/feature/crs.js';

const LIMIT_METRES = 5;
const METRES_PER_DEGREE = 111_320;
const WGS84 = defineName('EPSG:4326');

/** Undefined for a refusal. */
function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof CrsError) return undefined;
    throw error;
  }
}

/** The worst of the positions that are not refused, in metres. Undefined if all are. */
function distanceFromGdal(text, positions) {
  const move = attempt(() => converter(defineName(text), WGS84) ?? ((x, y) => [x, y]));
  const distances = positions.flatMap(([x, y, longitude, latitude]) => {
    const moved = move?.(x, y);
    if (!Array.isArray(moved)) return [];
    const across = (((moved[0] - longitude + 540) % 360) - 180) * Math.cos((latitude * Math.PI) / 180);
    return Math.hypot(across, moved[1] - latitude) * METRES_PER_DEGREE;
  });
  return distances.length ? Math.max(...distances) : undefined;
}

const withoutIds = (wkt) => wkt.replace(/,(AUTHORITY|ID)\[[^\]]*\]/g, '');
const only = (isWanted, form) => (line) => (isWanted(line) ? form(line) : ['']);
const byCode = ({ name, positions }) => [name, positions];
const isEpsg = ({ name }) => name.startsWith('EPSG');

/** A projection of the user's own: the same under another name, and 1,000 units to the west. */
function ofOwn({ WKT1_ESRI, positions }) {
  const wkt = WKT1_ESRI.replace(/"False_Easting",([-\d.]+)/, (_, x) => `"False_Easting",${Number(x) + 1000}`);
  return [
    wkt === WKT1_ESRI ? '' : wkt.replace(/"[^"]*"/, '"Own"'),
    positions.map(([x, ...rest]) => [x + 1000, ...rest]),
  ];
}

/** Each gives a text, and one or more readings of it by GDAL. That of Esri's WKT is now and then not that of its code. */
const FORMS = {
  'EPSG code': only((line) => isEpsg(line) && line.kind !== '3D', byCode),
  'Compound or 3D EPSG code': only((line) => isEpsg(line) && line.kind === '3D', byCode),
  'ESRI code': only(
    (line) => !isEpsg(line),
    (line) => [...byCode(line), line['WKT1_ESRI positions']],
  ),
  'Esri WKT, as in a `.prj`': (line) => [line.WKT1_ESRI, line.positions, line['WKT1_ESRI positions']],
  'Esri WKT of a projection that has no code': only(({ isShifted }) => isShifted, ofOwn),
  "GDAL's WKT 1": (line) => [line.WKT1_GDAL, line.positions, line['WKT1_ESRI positions']],
  "GDAL's WKT 1 without ids": (line) => [withoutIds(line.WKT1_GDAL), line.positions, line['WKT1_ESRI positions']],
  'WKT 2 without ids': (line) => [withoutIds(line.WKT2_2019), line.positions, line['WKT1_ESRI positions']],
  'PROJ string': (line) => [line.PROJ, line['PROJ positions']],
};

/** The distance from the nearest reading; undefined for a refusal. */
function distanceOf([text, ...readings]) {
  const distances = readings
    .map((positions) => distanceFromGdal(text, positions))
    .filter((metres) => metres !== undefined);
  return distances.length ? Math.min(...distances) : undefined;
}

const lines = [];
for await (const line of createInterface({ input: process.stdin })) lines.push(JSON.parse(line));
// GDAL has no shift for some ESRI datums that it has one for under their EPSG code. Their WKT is the same text.
const byName = new Map(lines.map((line) => [line.name, line]));
for (const line of lines.filter((line) => !isEpsg(line) && !line.isShifted)) {
  const twin = byName.get(`EPSG:${attempt(() => defineName(line.name).code)}`);
  if (twin?.isShifted) line['WKT1_ESRI positions'] = twin.positions;
}
const triedIn = (form) => lines.filter((line) => form(line)[0] && form(line)[1].length);
const wrongIn = (form) => triedIn(form).filter((line) => distanceOf(form(line)) >= LIMIT_METRES);

for (const list of [MISPLACED, MISPLACED_ESRI, UNEVEN]) list.clear();
for (const line of lines) {
  const distance = distanceOf(isEpsg(line) ? byCode(line) : FORMS['ESRI code'](line));
  const definition = attempt(() => defineName(line.name));
  // One that misses its own area altogether is wrong, not merely outside its domain.
  const isLost = distance === undefined && attempt(() => converter(definition ?? WGS84, WGS84)) && !definition.area;
  if (!(distance >= LIMIT_METRES || isLost)) continue;
  const isAlias = definition.esriCode && definition.code <= LAST_EPSG_CODE && !line.isShifted;
  if (isAlias) MISPLACED_ESRI.add(definition.esriCode);
  else MISPLACED.add(definition.code);
}
for (const form of Object.values(FORMS)) {
  for (const { code, base } of wrongIn(form).map((line) => defineName(form(line)[0]))) {
    if (base) (code ? MISPLACED : UNEVEN).add(code ?? base.code);
  }
}

const listOf = (codes) =>
  [...codes]
    .filter(Boolean)
    .sort((a, b) => a - b)
    .join(' ')
    .replace(/(.{100,}?) /g, '$1\n  ');
fs.writeFileSync(
  new URL('../../src/algorithms/crs/misplaced.ts', import.meta.url),
  `// Written by benchmarks/crs/survey.js.
const codesIn = (text: string): Set<number> => new Set(text.trim().split(/\\s+/).map(Number));

/** The codes that our tables place ${LIMIT_METRES} m or more from where GDAL does. */
export const MISPLACED = codesIn(\`
  ${listOf(MISPLACED)}\`);

/** ESRI codes that GDAL does not take for the EPSG code that they lead to. */
export const MISPLACED_ESRI = codesIn(\`${listOf(MISPLACED_ESRI)}\`);

/** Longitudes and latitudes whose shift is right on the whole, but not in every zone that is projected from them. */
export const UNEVEN = codesIn(\`
  ${listOf(UNEVEN)}\`);
`,
);

console.log('| Given as | Tried | Within 5 m | Refused | Wrong |\n|---|--:|--:|--:|--:|');
for (const [title, form] of Object.entries(FORMS)) {
  const [tried, wrong] = [triedIn(form), wrongIn(form)];
  const refused = tried.filter((line) => distanceOf(form(line)) === undefined).length;
  const counts = [tried.length, tried.length - refused - wrong.length, refused, wrong.length];
  console.log(`| ${title} | ${counts.map((count) => count.toLocaleString('en')).join(' | ')} |`);
  if (wrong.length === 0) continue;
  console.error(`Wrong: ${wrong.map((line) => `${line.name} (${distanceOf(form(line)).toFixed(0)} m)`).join(', ')}`);
  process.exitCode = 1;
}
