// Which part of the plane a picture shows, and where that lies on it.
import type { Box } from '../../model/geometry/bounds.js';
import { MOST_STRAYS, type Reach } from './reach.js';

export interface Fit {
  /** Across 180°, its east is beyond that. */
  box: Box;
  inDegrees: boolean;
  /** About how many positions lie too far out to be shown with the rest. */
  strays: number;
}

/** A place is at `left + x * across` and `top - y * down`, in pixels, and is drawn only within the frame. */
export interface View {
  width: number;
  height: number;
  frame: Box;
  left: number;
  top: number;
  across: number;
  down: number;
  /** The map repeats every 360. */
  wraps: boolean;
}

/** A position is a stray if it is this many times as far from the rest as they are wide. */
const STRAY_DISTANCE = 12;

/** `mayBeDegrees` is what the CRS says. Undefined if there are no positions and no box. */
export function fitOf(reach: Reach, given: Box | undefined, mayBeDegrees: boolean): Fit | undefined {
  const isOnGlobe = ([west, south, east, north]: Box): boolean =>
    mayBeDegrees && Math.max(-west, east) <= 540 && Math.max(-south, north) <= 100;
  if (given) {
    const [west, south, east, north] = given;
    return { box: [west, south, east + (west > east ? 360 : 0), north], inDegrees: isOnGlobe(given), strays: 0 };
  }
  if (reach.positions === 0) return undefined;
  const [plain, pacific] = [0, 4].map((side) =>
    trimmed(
      [side, 2, side + 1, 3].map((i) => reach.extremes[i]),
      reach,
    ),
  );
  const inDegrees = isOnGlobe(plain.box);
  const isNarrower = widthOf(pacific.box) < 0.9 * widthOf(plain.box) && pacific.strays <= plain.strays;
  const isHidden = pacific.strays > plain.strays && widthOf(plain.box) > 340 && widthOf(pacific.box) < 180;
  return { ...(inDegrees && (isNarrower || isHidden) ? pacific : plain), inDegrees };
}

function widthOf(box: Box): number {
  return box[2] - box[0];
}

/** The sides are those of a box, with the first two negated. */
function trimmed(sides: number[][], { positions }: Reach): Pick<Fit, 'box' | 'strays'> {
  const spare = Math.min(MOST_STRAYS, Math.floor(positions / 5));
  const [west, south, east, north] = sides.map((values) => values[spare]);
  const size = Math.max(west + east, south + north);
  const beyond = sides.map((values) =>
    size > 0 ? values.findIndex((value) => value - values[spare] <= STRAY_DISTANCE * size) : 0,
  );
  return {
    box: sides.map((values, side) => (side < 2 ? -1 : 1) * values[beyond[side]] + 0) as Box,
    strays: Math.max(beyond[0] + beyond[2], beyond[1] + beyond[3]),
  };
}

/** Fits a box into a frame, in the middle. With `isExact` nothing beyond the box is drawn. */
export function viewOf({ box, inDegrees }: Fit, [width, height]: number[], frame: Box, isExact: boolean): View {
  const [west, south, east, north] = box;
  const [x, y] = [west / 2 + east / 2, south / 2 + north / 2];
  // A degree of longitude is shorter than one of latitude. A map of the whole world is better without that.
  const squeeze = inDegrees && north - south < 120 ? Math.max(Math.cos((y * Math.PI) / 180), 0.1) : 1;
  const least = Math.max(
    1e-11 * Math.abs(x),
    1e-11 * Math.abs(y),
    east > west || north > south ? 1e-99 : inDegrees ? 0.01 : 100,
  );
  const [wide, tall] = [Math.max((east / 2 - west / 2) * squeeze, least), Math.max(north / 2 - south / 2, least)];
  const [room, headroom] = [(frame[2] - frame[0]) / 2, (frame[3] - frame[1]) / 2];
  const down = (isExact ? 1 : 0.96) * Math.min(room / wide, headroom / tall);
  const [middle, centre, across] = [frame[0] + room, frame[1] + headroom, down * squeeze];
  const half = [isExact ? wide * down : room, isExact ? tall * down : headroom];
  if (inDegrees) half[0] = Math.min(half[0], Math.max(180, east / 2 - west / 2) * across + 1);
  const shown: Box = [middle - half[0], centre - half[1], middle + half[0], centre + half[1]];
  return {
    width,
    height,
    frame: shown,
    left: middle - x * across,
    top: centre + y * down,
    across,
    down,
    wraps: inDegrees,
  };
}

/** Such as "124.8°W to 66.9°W, 24.5°N to 49.4°N". */
export function describeBox({ box: [west, south, east, north], inDegrees }: Fit): string {
  const size = Math.max(east - west, north - south) || 1e-3;
  const [x, y] = [0, 1].map((axis) => (value: number) => label(value, size / 500, inDegrees ? axis : undefined));
  const range = (from: string, to: string): string => (from === to ? from : `${from} to ${to}`);
  const [across, up] = [range(x(west), x(east)), range(y(south), y(north))];
  return inDegrees ? `${across}, ${up}` : `x ${across}, y ${up}`;
}

/** A coordinate, with the decimals that it takes to show a step. `axis` is given for degrees. */
export function label(value: number, step: number, axis: number | undefined): string {
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(step) - 1e-9), 0), 12);
  const wrapped =
    axis === 0 && Math.abs(value) > 180 && Math.abs(value) !== 360 ? value - 360 * Math.round(value / 360) : value;
  const round = Number(Number(wrapped.toFixed(decimals)).toPrecision(15));
  if (axis === undefined) return String(round);
  const side = round === 0 ? '' : ['EW', 'NS'][axis][Number(round < 0)];
  return `${Math.abs(round)}°${side}`;
}
