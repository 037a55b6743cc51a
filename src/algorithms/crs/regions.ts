// Three old datums in wide use need another shift in each region. The tables give them only a mean one.
// The numbers are those of the EPSG transformations named, as [code, west, south, east, north, +towgs84].
import type { Definition } from './definition.js';

type Region = [code: number, west: number, south: number, east: number, north: number, shift: string];

/** For a region whose best transformation is no single shift. */
const UNKNOWN = '';

/** By the mean shift, with the most accurate region first. */
const REGIONS: Record<string, Region[]> = {
  // Monte Mario: Sardinia, Sicily, and the sea west of Sicily.
  '-104.1,-49.1,-9.9,0.971,-2.917,0.714,-11.68': [
    [1662, 8.08, 38.82, 9.89, 41.31, '-168.6,-34,38.6,-0.374,-0.679,-1.379,-9.48'],
    [1664, 12.36, 36.59, 15.71, 38.35, '-50.2,-50.4,84.8,-0.69,-2.012,0.459,-28.08'],
    [1094, 10.68, 35.28, 13.01, 37.86, '-230.47,-56.08,22.43'],
  ],
  // S-JTSK: Czechia and Slovakia.
  '589,76,480,0,0,0,0': [
    [4836, 16.84, 47.73, 22.56, 49.61, '485,169.5,483.8,7.786,4.398,4.103,0'],
    [1623, 12.09, 48.58, 18.86, 51.06, '570.8,85.7,462.8,4.998,1.587,5.261,3.56'],
  ],
  // ED50: the seas of north-west Europe, the Arctic, Norway, Iberia, France and Turkey.
  '-87,-98,-121,0,0,0,0': [
    [1311, -16.1, 47.42, 10.86, 63.89, '-89.5,-93.8,-123.1,0,0,-0.156,1.2'],
    [0, -3.35, 65, 38.01, 84.73, UNKNOWN],
    [1612, -3.35, 62, 38.01, 65, '-116.641,-56.931,-110.559,0.893,0.921,-0.917,-3.52'],
    [1989, -9.56, 36.95, -6.19, 42.16, '-74.292,-135.889,-104.967,-0.524,-0.136,0.61,-3.761'],
    [1631, 1.12, 38.59, 4.39, 40.15, '-181.5,-90.3,-187.2,0.144,0.492,-0.394,17.57'],
    [1635, -9.37, 41.5, -4.5, 43.82, '-178.4,-83.2,-221.3,0.54,-0.532,-0.126,21.2'],
    [1633, -7.54, 35.26, 3.39, 43.56, '-131,-100.3,-163.4,-1.244,-0.02,-1.144,9.39'],
    [1275, -9.86, 41.15, 10.38, 51.56, '-84,-97,-117'],
    [1784, 25.62, 34.42, 44.83, 43.45, '-84.1,-101.8,-129.7,0,0,0.468,1.05'],
    [15964, -13.87, 34.91, -7.24, 41.88, '-86.277,-108.879,-120.181'],
  ],
};

const SHIFT = /(?<=\+towgs84=)\S+/;

/** An area is given to the coast, and its shift holds some way out to sea. */
const MARGIN = 0.25;

/** Gives the PROJ string for a longitude and latitude, empty if none suits. Undefined if one suits everywhere. */
export function regionalVariants({
  text,
  isSpelledOut,
  area,
}: Definition): ((x: number, y: number) => string) | undefined {
  const regions = isSpelledOut ? undefined : REGIONS[SHIFT.exec(text)?.[0] ?? ''];
  if (!regions && !area?.length) return undefined;
  const variants = regions?.map((region) => region[5] && text.replace(SHIFT, region[5])) ?? [];
  return (x, y) => {
    const holds = ([west, south, east, north]: number[]): boolean =>
      y >= south - MARGIN &&
      y <= north + MARGIN &&
      (x - west + MARGIN + 720) % 360 <= ((east - west + 360) % 360 || 360) + 2 * MARGIN;
    if (area?.length && !area.some(holds)) return '';
    const at = regions?.findIndex(([, west, south, east, north]) => x >= west && x <= east && y >= south && y <= north);
    return variants[at ?? -1] ?? text;
  };
}
