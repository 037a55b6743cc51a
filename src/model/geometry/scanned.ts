// Paths straight from the tape, for coordinates in which the scanner found nothing amiss. That is nearly all of them.
import { ARRAY, CHILD, COUNT, FIRST_ROW, KIND, NEXT, POSITION, POSITIONS, ROW_SIZE } from '../../json/layout.js';
import { workspace } from '../../json/workspace.js';
import type { Part } from './geometry.js';
import { Path, type Role } from './path.js';
import type { SimpleType } from './types.js';

/** Undefined unless the node is nested as the type asks, with no empty list. */
export function scannedParts(type: SimpleType, node: number): Part[] | undefined {
  if (type === 'MultiPolygon') return listOf(node, scannedRings);
  if (type === 'MultiLineString') return listOf(node, scannedLine);
  let part: Part | undefined;
  if (type === 'Polygon') part = scannedRings(node);
  else if (type === 'LineString') part = scannedLine(node);
  else part = partOf(scannedPath(node, 'points', type === 'Point' ? POSITION : POSITIONS));
  return part && [part];
}

export function scannedPath(node: number, role: Role, kind = POSITIONS): Path | undefined {
  const { nodes } = workspace;
  if (nodes[node + KIND] !== kind) return undefined;
  return Path.scanned(role, kind === POSITION ? 1 : nodes[node + COUNT], nodes[node + FIRST_ROW], ROW_SIZE, node);
}

function scannedLine(node: number): Part | undefined {
  return partOf(scannedPath(node, 'line'));
}

function scannedRings(node: number): Part | undefined {
  const { nodes } = workspace;
  if (nodes[node + KIND] !== ARRAY || nodes[node + CHILD] === 0) return undefined;
  if (nodes[node + COUNT] === 1) return partOf(scannedPath(nodes[node + CHILD], 'exterior'));
  return listOf(node, (ring, index) => scannedPath(ring, index ? 'hole' : 'exterior'));
}

function partOf(path: Path | undefined): Part | undefined {
  return path && [path];
}

function listOf<T>(node: number, read: (item: number, index: number) => T | undefined): T[] | undefined {
  const { nodes } = workspace;
  if (nodes[node + KIND] !== ARRAY || nodes[node + CHILD] === 0) return undefined;
  const list: T[] = new Array(nodes[node + COUNT]);
  for (let i = 0, child = nodes[node + CHILD]; child; i++, child = nodes[child + NEXT]) {
    const item = read(child, i);
    if (item === undefined) return undefined;
    list[i] = item;
  }
  return list;
}
