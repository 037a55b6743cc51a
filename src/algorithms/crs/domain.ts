// Where a projection can be trusted. Outside its domain proj4 may clamp or fold a position without a word, but then
// the way back does not lead to the start. That is tried once for each cell of a grid, and for each position only in
// the cells where it fails somewhere.
import type { Projection } from './projection.js';

type Point = { x: number; y: number };

const DEGREE = Math.PI / 180;
const TOLERANCE_METRES = 2;
/** A pole that lies at infinity comes out beyond this, and even finds its way back. */
const FARTHEST_METRES = 1e12;
const CELL_METRES = 1e5;
const CELL_DEGREES = 1;
const MOST_CELLS = 2 ** 18;
const SAMPLES = [0, 0.5, 1].flatMap((across) => [0, 0.5, 1].map((up) => [across, up]));
/** On these maps a position beyond the edge lies on the next copy of the world. */
const CYLINDERS = ['merc', 'eqc', 'cea', 'mill'];

export class Domain {
  private readonly metres: number;
  private readonly meridian: number;
  /** The width of the world in metres, if the map repeats. */
  private readonly period: number = Infinity;

  constructor(private readonly projection: Projection) {
    const { to_meter = 1, from_greenwich = 0, long0, projName } = projection;
    [this.metres, this.meridian] = [to_meter, from_greenwich];
    const eastOf = (turn: number): number => projection.forward({ x: long0 + turn, y: 0 }).x;
    if (CYLINDERS.includes(projName)) this.period = 2 * Math.PI * (eastOf(1) - eastOf(0));
  }

  /** Whether an x and y of the map stand for a place on the globe. */
  hasPosition(x: number, y: number): boolean {
    return this.onMap(x * this.metres, y * this.metres);
  }

  /** Whether a longitude and latitude have a position on the map. */
  hasPlace(longitude: number, latitude: number): boolean {
    return this.onGlobe(longitude, latitude);
  }

  private readonly onMap = byCell(CELL_METRES, (x, y) => {
    const place = this.attempt('inverse', { x, y });
    const back = place && Math.abs(place.y) <= Math.PI / 2 + 1e-9 && this.attempt('forward', place);
    if (!back) return false;
    const across = Math.abs(back.x - x) % this.period;
    return Math.hypot(Math.min(across, this.period - across), back.y - y) <= TOLERANCE_METRES;
  });

  private readonly onGlobe = byCell(CELL_DEGREES, (longitude, latitude) => {
    const [x, y] = [longitude * DEGREE - this.meridian, latitude * DEGREE];
    const position = Math.abs(latitude) <= 90 && this.attempt('forward', { x, y });
    const back = position && this.attempt('inverse', position);
    if (!back || Math.hypot(position.x, position.y) > FARTHEST_METRES) return false;
    const across = 2 * Math.sin((back.x - x) / 2) * Math.cos(y);
    return Math.hypot(across, back.y - y) * this.projection.a <= TOLERANCE_METRES;
  });

  private attempt(way: 'forward' | 'inverse', point: Point): Point | undefined {
    try {
      const { x, y } = this.projection[way]({ ...point });
      return Number.isFinite(x + y) ? { x, y } : undefined;
    } catch {
      return undefined;
    }
  }
}

function byCell(size: number, test: (x: number, y: number) => boolean): (x: number, y: number) => boolean {
  const cells = new Map<number, boolean>();
  return (x, y) => {
    const [column, row] = [Math.floor(x / size), Math.floor(y / size)];
    if (!(Math.abs(column) < 2 ** 14 && Math.abs(row) < 2 ** 14)) return test(x, y);
    const key = column * 2 ** 15 + row;
    let isSound = cells.get(key);
    if (isSound === undefined) {
      if (cells.size === MOST_CELLS) cells.clear();
      isSound = SAMPLES.every(([across, up]) => test((column + across) * size, (row + up) * size));
      cells.set(key, isSound);
    }
    return isSound || test(x, y);
  };
}
