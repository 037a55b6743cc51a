// Writes a geometry as well-known text, with the digits of its source.
import { CLOSE_BRACKET, CLOSE_PARENTHESIS, COMMA, OPEN_BRACKET, OPEN_PARENTHESIS, SPACE } from '../../json/ascii.js';
import { writeByte, writeText } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import { writePath } from '../../model/geometry/coordinates.js';
import type { Geometry, Part } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { writePosition } from '../../model/geometry/position.js';
import { hasAltitudes } from './dimensions.js';
import { WKB_CODES, WKB_TYPES } from './wkb.js';

const KEYWORDS = WKB_TYPES.map((type) => `${type} `.toUpperCase());

export function writeWkt(geometry: Geometry, hasZ = hasAltitudes(geometry)): void {
  const { type, parts, children } = geometry;
  writeText(KEYWORDS[WKB_CODES[type]]);
  if (hasZ) writeText('Z ');
  if (type === 'GeometryCollection') writeList(children, (child) => writeWkt(child, hasZ));
  else if (type === 'MultiPolygon') writeList(parts, writeRings);
  else if (type === 'MultiLineString') writeList(parts, ([line]) => writePositions(line));
  else if (parts.length === 0) writeText('EMPTY');
  else if (type === 'Polygon') writeRings(parts[0]);
  else writePositions(parts[0][0], type === 'Point');
}

function writeList<T>(items: readonly T[], write: (item: T) => void): void {
  if (items.length === 0) return writeText('EMPTY');
  for (let i = 0; i < items.length; i++) {
    writeByte(i ? COMMA : OPEN_PARENTHESIS);
    write(items[i]);
  }
  writeByte(CLOSE_PARENTHESIS);
}

function writeRings(rings: Part): void {
  writeList(rings, writePositions);
}

/** Writes them as JSON, and then changes the punctuation in place. Only points have parentheses of their own. */
function writePositions(path: Path, isPoint = false): void {
  if (path.length === 0) return writeText('EMPTY');
  const start = workspace.written;
  if (isPoint) writePosition(path, 0);
  else writePath(path);
  const { output, written } = workspace;
  const arePoints = path.role === 'points';
  let to = start + 1;
  for (let at = to, before = 0; at < written - 1; before = output[at++]) {
    const byte = output[at];
    if (byte === COMMA) output[to++] = before === CLOSE_BRACKET || before === CLOSE_PARENTHESIS ? COMMA : SPACE;
    else if (byte !== OPEN_BRACKET && byte !== CLOSE_BRACKET) output[to++] = byte;
    else if (arePoints) output[to++] = byte === OPEN_BRACKET ? OPEN_PARENTHESIS : CLOSE_PARENTHESIS;
  }
  output[start] = OPEN_PARENTHESIS;
  output[to] = CLOSE_PARENTHESIS;
  workspace.written = to + 1;
}
