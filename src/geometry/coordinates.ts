import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from '../json/ascii.js';
import { Held, type Kind, type Place } from '../json/held.js';
import { isSpaced, reserve, writeByte, writeValue } from '../json/output.js';
import { Span, toPlain } from '../json/value.js';
import { kernel, workspace } from '../json/workspace.js';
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

function writePath(path: Path): void {
  if (path.isIntact) return writeValue(path.source);
  writeByte(OPEN_BRACKET);
  if (path.length && path.table === workspace.rows && path.source instanceof Span) copyScannedRows(path, path.source);
  else {
    for (let i = 0; i < path.length; i++) {
      if (i) writeByte(COMMA);
      writePosition(path, i);
    }
  }
  writeByte(CLOSE_BRACKET);
}

function copyScannedRows(path: Path, list: Span): void {
  // The scanner's rows all lie in the list that they were read from, so its length bounds theirs.
  const to = reserve(list.end - list.start);
  const firstRow = workspace.rowAddress + path.first * 8;
  workspace.written += kernel.copyPositions(to, firstRow, path.stride * 8, path.length, isSpaced());
}
