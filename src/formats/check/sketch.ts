// A small drawing of a geometry with its fault marked, as SVG of a few kilobytes. It holds numbers, and none of the data's text.
import { addPath, type Box, emptyBounds } from '../../model/geometry/bounds.js';
import type { Path } from '../../model/geometry/path.js';
import { cutToBox } from '../picture/segment.js';
import { type View, viewOf } from '../picture/view.js';
import type { Spot } from './spot.js';

const SIZE = 300;
const MARGIN = 18;
const BEYOND: Box = [-5, -5, SIZE + 5, SIZE + 5];
const MOST_CHARACTERS = 1200;
/** Of a geometry with more, only those round the faulty one are drawn. */
const MOST_PATHS = 200;

/** The whole, and beside it a close view if the fault would be too small to see. */
export function sketchOf(all: readonly Path[], spot: Spot): string {
  const { x, y, path, index } = spot;
  const first = all.length > MOST_PATHS ? Math.max(all.indexOf(path as Path) - MOST_PATHS / 2, 0) : 0;
  const paths = all.slice(first, first + MOST_PATHS).filter(({ length }) => length);
  const whole = boxOf(paths);
  const detail = !path?.length ? whole : index === undefined ? boxOf([path]) : surroundings(path, index, x, y);
  const isSmall = sizeOf(detail) > 0 && sizeOf(detail) < sizeOf(whole) / 3;
  return panel(paths, spot, whole, 'The geometry') + (isSmall ? panel(paths, spot, detail, 'Close up') : '');
}

function boxOf(paths: readonly Path[]): Box {
  const bounds = emptyBounds();
  for (const path of paths) addPath(bounds, path);
  return [bounds[0], bounds[1], bounds[3], bounds[4]];
}

function sizeOf([west, south, east, north]: Box): number {
  return Math.max(east - west, north - south);
}

/** A square round a place that holds the few nearest positions. */
function surroundings(path: Path, index: number, x: number, y: number): Box {
  const distances: number[] = [];
  for (let i = Math.max(index - 3, 0); i <= Math.min(index + 3, path.length - 1); i++)
    distances.push(Math.max(Math.abs(path.x(i) - x), Math.abs(path.y(i) - y)));
  const reach = 1.3 * (distances.filter(Boolean).sort((a, b) => a - b)[2] ?? Math.max(...distances));
  return [x - reach, y - reach, x + reach, y + reach];
}

function panel(paths: readonly Path[], { x, y, path, index }: Spot, box: Box, title: string): string {
  const inDegrees = Math.max(-box[0], box[2]) <= 360 && Math.max(-box[1], box[3]) <= 90;
  const view = viewOf(
    { box, inDegrees, strays: 0 },
    [SIZE, SIZE],
    [MARGIN, MARGIN, SIZE - MARGIN, SIZE - MARGIN],
    false,
  );
  const isWhole = path !== undefined && index === undefined;
  const layer = (name: string, isIn: (one: Path) => boolean): string => {
    const outline = outlineOf(paths.filter(isIn), view, name === 'area');
    return outline && `<path class="${name}" d="${outline}"/>`;
  };
  const [left, top] = [view.left + x * view.across, view.top - y * view.down].map(Math.round);
  const mark = isWhole ? arrowOf(path, view) : path ? `<circle class="mark" cx="${left}" cy="${top}" r="13"/>` : '';
  const layers = [
    layer('area', (one) => one.isRing),
    layer('line', (one) => one.role === 'line'),
    layer('dots', (one) => one.role === 'points' || one.length === 1),
    isWhole ? layer('faulty', (one) => one === path) : '',
  ];
  return `<svg viewBox="0 0 ${SIZE} ${SIZE}" role="img" aria-label="${title}">${layers.join('')}${cornersOf(path, index, view)}${mark}</svg>`;
}

/** The positions next to a faulty one, if they are far enough apart to tell. */
function cornersOf(path: Path | undefined, index: number | undefined, { left, top, across, down }: View): string {
  if (!path || index === undefined) return '';
  const [from, to] = [Math.max(index - 4, 0), Math.min(index + 5, path.length)];
  const corners = Array.from({ length: to - from }, (_, i) =>
    [left + path.x(from + i) * across, top - path.y(from + i) * down].map(Math.round),
  );
  const spread = Math.max(...corners.map(([x, y]) => Math.hypot(x - corners[0][0], y - corners[0][1])));
  const seen = corners.filter((corner) => corner.every((value) => value >= 0 && value <= SIZE));
  return spread > SIZE / 3 ? `<path class="dots" d="${seen.map(([x, y]) => `M${x} ${y}h0`).join('')}"/>` : '';
}

/** Ever coarser, until it is short enough. */
function outlineOf(paths: readonly Path[], view: View, isFilled: boolean): string {
  let text = '';
  for (let grain = 1.5; grain < 50; grain *= 2) {
    text = paths.map((path) => traceOf(path, view, grain, isFilled)).join('');
    if (text.length <= MOST_CHARACTERS) return text;
  }
  return text.slice(0, text.lastIndexOf('l', MOST_CHARACTERS) + 1).replace(/l$/, '');
}

/** What lies outside the panel is drawn just beyond its edge, so that a ring is still filled on its right side. */
function traceOf(path: Path, { left, top, across, down }: View, grain: number, isFilled: boolean): string {
  const segment = new Float64Array(4);
  let [text, penX, penY] = ['', Number.NaN, Number.NaN];
  const go = (x: number, y: number, isJoined: boolean, isNeeded = false): void => {
    const [toX, toY] = [x, y].map((value) => Math.round(Math.min(Math.max(value || 0, BEYOND[0]), BEYOND[2])));
    const distance = Math.abs(toX - penX) + Math.abs(toY - penY);
    if (distance === 0 || (distance < grain && !isNeeded) || text.length > MOST_CHARACTERS) return;
    text += isJoined && text ? `l${toX - penX} ${toY - penY}` : `M${toX} ${toY}h0`;
    [penX, penY] = [toX, toY];
  };
  const isBeyond = (x: number, y: number): number => Number(x < 0 || x > SIZE) + Number(y < 0 || y > SIZE);
  for (let i = 0; i < path.length && text.length <= MOST_CHARACTERS; i++) {
    const [x, y] = [left + path.x(i) * across, top - path.y(i) * down];
    const isJoined = i > 0 && path.role !== 'points';
    segment.set(isJoined ? [left + path.x(i - 1) * across, top - path.y(i - 1) * down, x, y] : [x, y, x, y]);
    const wasBeyond = isBeyond(segment[0], segment[1]);
    if (cutToBox(segment, BEYOND)) {
      if (wasBeyond) go(segment[0], segment[1], isFilled, true);
      go(segment[2], segment[3], isJoined, isBeyond(x, y) > 0 || i === path.length - 1);
    } else if (isFilled) {
      if (isJoined) go(...cornerBetween(penX, penY, x, y), true, true);
      if (!text || isBeyond(x, y) === 2) go(x, y, isJoined, true);
    }
  }
  return text;
}

/** The way from the pen, which is on the rim, round to another side of it. On the same side the pen stays. */
function cornerBetween(penX: number, penY: number, x: number, y: number): [number, number] {
  const sideOf = (value: number): number => Number(value >= BEYOND[2]) - Number(value <= BEYOND[0]);
  if ((sideOf(x) && sideOf(x) === sideOf(penX)) || (sideOf(y) && sideOf(y) === sideOf(penY))) return [penX, penY];
  return [sideOf(x) ? x : penX, sideOf(y) ? y : penY];
}

/** Shows the way that a path runs, on its longest edge, and where it starts. */
function arrowOf(path: Path, { left, top, across, down }: View): string {
  if (path.length === 0) return '';
  const at = (i: number): number[] => [left + path.x(i) * across, top - path.y(i) * down];
  const lengthOf = (i: number): number => Math.hypot(path.x(i) - path.x(i - 1), path.y(i) - path.y(i - 1));
  let longest = Math.min(1, path.length - 1);
  for (let i = 2; i < path.length; i++) if (lengthOf(i) > lengthOf(longest)) longest = i;
  const [[ax, ay], [bx, by], [x, y]] = [at(Math.max(longest - 1, 0)), at(longest), at(0)];
  const angle = Math.round((Math.atan2(by - ay, bx - ax) * 180) / Math.PI);
  const place = `translate(${Math.round((ax + bx) / 2)} ${Math.round((ay + by) / 2)}) rotate(${angle})`;
  const arrow = ax === bx && ay === by ? '' : `<path class="tip" d="M12 0l-22-10v20z" transform="${place}"/>`;
  return `${arrow}<circle class="tip" cx="${Math.round(x)}" cy="${Math.round(y)}" r="6"/>`;
}
