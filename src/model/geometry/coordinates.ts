import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../../json/ascii.js';
import { Held, type Kind, type Place } from '../../json/held.js';
import { END, START } from '../../json/layout.js';
import { isSpaced, reserve, writeByte, writeSource, writeValue } from '../../json/output.js';
import { toPlain } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import type { Path } from './path.js';
import { plainPosition, writePosition } from './position.js';
import { nest, type SimpleType } from './types.js';

/** The `coordinates` member of a geometry that a step changed. */
export class Coordinates extends Held {
  constructor(
    private readonly type: SimpleType,
    private readonly parts: readonly (readonly Path[])[],
  ) {
    super();
  }

  kind(): Kind {
    return 'array';
  }

  place(): Place | undefined {
    return this.parts[0]?.[0]?.place();
  }

  toPlain(): unknown {
    if (this.type === 'Point' && this.parts.length) return plainPosition(this.parts[0][0], 0);
    return nest<Path, unknown>(this.type, this.parts, plainPath, (items) => items);
  }

  write(): void {
    const { type, parts } = this;
    if (parts.length === 0 || type === 'MultiPolygon') writeList(parts, writeRings);
    else if (type === 'Polygon') writeRings(parts[0]);
    else if (type === 'MultiLineString') writeList(parts, ([line]) => writePath(line));
    else if (type === 'Point') writePosition(parts[0][0], 0);
    else writePath(parts[0][0]);
  }
}

function plainPath(path: Path): unknown {
  if (path.isIntact) return toPlain(path.source);
  const positions: unknown[] = new Array(path.length);
  for (let i = 0; i < path.length; i++) positions[i] = plainPosition(path, i);
  return positions;
}

function writeList<T>(items: readonly T[], write: (item: T) => void): void {
  writeByte(OPEN_BRACKET);
  for (let i = 0; i < items.length; i++) {
    if (i) writeByte(COMMA);
    write(items[i]);
  }
  writeByte(CLOSE_BRACKET);
}

function writeRings(rings: readonly Path[]): void {
  writeList(rings, writePath);
}

export function writePath(path: Path): void {
  const { origin } = path;
  if (typeof origin === 'number' && path.table === workspace.rows && path.length) return writeScanned(path, origin);
  if (path.isIntact) return writeValue(path.source);
  writeByte(OPEN_BRACKET);
  for (let i = 0; i < path.length; i++) {
    if (i) writeByte(COMMA);
    writePosition(path, i);
  }
  writeByte(CLOSE_BRACKET);
}

/** Writes rows that the scanner filled, from the list at a node. They all lie in it, so its length bounds theirs. */
function writeScanned(path: Path, list: number): void {
  const start = workspace.nodes[list + START];
  const end = workspace.nodes[list + END];
  if (path.isIntact) return writeSource(start, end);
  const to = reserve(end - start + 2);
  workspace.written += kernel.copyPositions(
    to,
    workspace.rowAddress + path.first * 8,
    path.stride * 8,
    path.length,
    isSpaced(),
  );
}
