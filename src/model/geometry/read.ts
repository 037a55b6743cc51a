// Reads a geometry from a Value. This is the one judge of a geometry's structure: a step stops at the first fault
// that is noted here, and `validate` reports them all.

import { quote } from '../../base/words.js';
import type { Place } from '../../json/held.js';
import { ROW_SIZE } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { itemsOf, kindOf, List, lengthOf, numberOf, placeOf, Span, stringOf, type Value } from '../../json/value.js';
import { Fault, sortOf } from '../fault.js';
import { Geometry, NONE, type Part } from './geometry.js';
import { Path, type Role } from './path.js';
import { RowWriter } from './rows.js';
import { scannedParts, scannedPath } from './scanned.js';
import { type GeometryType, isGeometryType, SHAPES, type SimpleType, standardType } from './types.js';

/** Takes note of what is wrong. A type in the wrong letter case does not keep a geometry from being read. */
export interface FaultList {
  addFault(fault: Fault): void;
  addMisspelling(fault: Fault): void;
}

const TYPE_HINT = `Use one of ${Object.keys(SHAPES).join(', ')} or GeometryCollection.`;

/** Null if the object's type is not a geometry's. The geometry takes `members` for its own. */
export function readGeometry(members: JsonObject, faults: FaultList): Geometry | null {
  const name = members.stringAt('type');
  const type = standardType(name);
  if (!isGeometryType(type)) {
    const message =
      name === undefined
        ? `a geometry's "type" is ${sortOf(members.get('type'))}`
        : `${quote(name)} is not a geometry type`;
    faults.addFault(new Fault('type', message, TYPE_HINT, members.placeOf('type')));
    return null;
  }
  if (name !== type) respell(members, type, faults);
  const node = type === 'GeometryCollection' ? 0 : members.nodeAt('coordinates');
  const scanned = node && scannedParts(type as SimpleType, node);
  if (scanned) return new Geometry(type, members, scanned, NONE);
  const memberName = type === 'GeometryCollection' ? 'geometries' : 'coordinates';
  const content = members.get(memberName);
  if (kindOf(content) !== 'array') {
    const message = `the "${memberName}" of a ${type} is ${sortOf(content)}`;
    faults.addFault(
      new Fault('member', message, 'Make it an array, or make the geometry null.', members.placeOf(memberName)),
    );
    return new Geometry(type, members, NONE, NONE, false);
  }
  if (type === 'GeometryCollection') return readCollection(members, content, faults);
  const parts = readParts(type, content, faults);
  return new Geometry(type, members, parts ?? NONE, NONE, parts !== undefined);
}

export function respell(members: JsonObject, type: GeometryType | 'Feature', faults: FaultList): void {
  const message = `${quote(stringOf(members.get('type')))} should be spelled "${type}"`;
  faults.addMisspelling(
    new Fault('type-case', message, 'Any step, such as cat, respells it.', members.placeOf('type')),
  );
  members.set('type', type);
}

function readCollection(members: JsonObject, list: Value, faults: FaultList): Geometry {
  const children: Geometry[] = [];
  let isRespelled = false;
  const items = (itemsOf(list) ?? NONE).map((item, i) => {
    const object = JsonObject.from(item);
    const child = object && readGeometry(object, faults);
    if (!object) {
      const message = `a member of a GeometryCollection is ${sortOf(item)}`;
      faults.addFault(new Fault('member', message, 'Make it a geometry, or remove it.', placeOf(item, list, i)));
    }
    if (child) children.push(child);
    isRespelled ||= object?.isEdited === true;
    return object ?? item;
  });
  if (isRespelled) members.set('geometries', new List(items, placeOf(list)));
  return new Geometry('GeometryCollection', members, NONE, children, children.length === items.length);
}

/** Undefined if there were faults. */
function readParts(type: SimpleType, coordinates: Value, faults: FaultList): readonly Part[] | undefined {
  const { depth, role } = SHAPES[type];
  const items = itemsOf(coordinates) ?? NONE;
  if (items.length === 0) return NONE;
  const reader = new PartReader(type, coordinates, faults);
  let parts: Part[];
  if (type === 'Point') parts = [[reader.positions([coordinates], coordinates, role)]];
  else if (depth === 1) parts = [[reader.positions(items, coordinates, role)]];
  else if (type === 'Polygon') parts = [reader.rings(items, coordinates)];
  else if (depth === 2) parts = items.map((line, i) => [reader.path(line, coordinates, i, role)]);
  else parts = items.map((rings, i) => reader.rings(reader.items(rings, coordinates, i, 'a list of rings'), rings));
  return reader.isSound ? parts : undefined;
}

class PartReader {
  isSound = true;
  private hasDepthFault = false;

  constructor(
    private readonly type: SimpleType,
    private readonly coordinates: Value,
    private readonly faults: FaultList,
  ) {}

  rings(rings: readonly Value[], holder: Value): Part {
    const paths: Path[] = new Array(rings.length);
    for (let i = 0; i < rings.length; i++) paths[i] = this.path(rings[i], holder, i, i ? 'hole' : 'exterior');
    return paths;
  }

  path(value: Value, holder: Value, key: number, role: Role): Path {
    return (
      (value instanceof Span ? scannedPath(value.node, role) : undefined) ??
      this.positions(this.items(value, holder, key, 'a list of positions'), value, role)
    );
  }

  items(value: Value, holder: Value, key: number, expected: string): readonly Value[] {
    const items = itemsOf(value);
    if (!items) this.misplaced(value, placeOf(value, holder, key), expected);
    return items ?? NONE;
  }

  positions(positions: readonly Value[], holder: Value, role: Role): Path {
    const rows = new RowWriter(positions.length);
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      if (isPlainPair(position)) {
        rows.addValue(position[0], position[1], Number.NaN, position, false);
        continue;
      }
      const numbers = this.items(position, holder, i, 'a position');
      let isSound = numbers.length >= 2;
      for (let n = 0; isSound && n < numbers.length; n++) isSound = Number.isFinite(numberOf(numbers[n]));
      if (isSound) {
        const z = numbers.length > 2 ? numberOf(numbers[2]) : Number.NaN;
        rows.addValue(numberOf(numbers[0]), numberOf(numbers[1]), z, position, numbers.length > 3);
      } else if (numbers !== NONE) this.badPosition(position, numbers);
    }
    return new Path(role, positions.length, rows.table, rows.first, ROW_SIZE, holder);
  }

  private badPosition(position: Value, numbers: readonly Value[]): void {
    const at = numbers.findIndex((number) => !Number.isFinite(numberOf(number)));
    if (at < 0) {
      const message = `a position has ${numbers.length === 1 ? 'only one number' : 'no numbers'}`;
      return this.fail(message, 'Give it a longitude and a latitude.', placeOf(position));
    }
    const place = placeOf(numbers[at], position, at);
    const kind = kindOf(numbers[at]);
    if (kind === 'array') return this.misplaced(numbers[at], place, 'a number');
    const what = kind === 'number' ? 'a number that is not finite' : sortOf(numbers[at]);
    const hint = kind === 'string' ? 'The repair step turns numeric strings into numbers.' : 'Use finite numbers only.';
    this.fail(`a position holds ${what}`, hint, place);
  }

  /** Wrong nesting shows at every position, but is one fault. */
  private misplaced(value: Value, place: Place, expected: string): void {
    const kind = kindOf(value);
    const isDepthFault = kind === 'number' || kind === 'array';
    if (isDepthFault && this.hasDepthFault) return;
    this.hasDepthFault ||= isDepthFault;
    const [wanted, found] = [SHAPES[this.type].depth + 1, depthOf(this.coordinates)];
    if (isDepthFault && found !== wanted) {
      const message = `the coordinates of a ${this.type} are arrays ${wanted} deep, but these are ${found} deep`;
      this.fail(message, 'Correct the nesting or the type.', placeOf(this.coordinates));
    } else
      this.fail(`expected ${expected} but found ${sortOf(value)}`, `Correct the ${this.type}'s coordinates.`, place);
  }

  private fail(message: string, hint: string, place: Place): void {
    this.isSound = false;
    this.faults.addFault(new Fault('coordinates', message, hint, place));
  }
}

function isPlainPair(value: Value): value is [number, number] {
  return Array.isArray(value) && value.length === 2 && Number.isFinite(value[0]) && Number.isFinite(value[1]);
}

/** How many arrays lie around the first thing that is none. */
function depthOf(value: Value): number {
  let depth = 0;
  for (let inner = value; lengthOf(inner) >= 0 && depth < 99; inner = itemsOf(inner)?.[0]) depth++;
  return depth;
}
