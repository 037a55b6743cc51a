import type { JsonObject } from '../../json/object.js';
import { List } from '../../json/value.js';
import { type Bounds, followBounds } from './bounds.js';
import { Coordinates } from './coordinates.js';
import type { Path } from './path.js';
import { type GeometryType, SHAPES, type SimpleType } from './types.js';

/** A polygon's rings, or the one path of a line or of points. */
export type Part = readonly Path[];

export const NONE: readonly never[] = [];

/**
 * A geometry that never changes: its methods give a new one, or the same one if nothing differs.
 * `members` is always the JSON to write for it.
 */
export class Geometry {
  /** Kept by `boundsOf`. */
  bounds: Bounds | undefined = undefined;

  constructor(
    readonly type: GeometryType,
    readonly members: JsonObject,
    /** None for empty `coordinates`. All the points of a MultiPoint are one path. */
    readonly parts: readonly Part[],
    /** A GeometryCollection's members. */
    readonly children: readonly Geometry[],
    /** False if `coordinates` or `geometries` is malformed. Only `validate` and `repair` see such a geometry. */
    readonly isReadable = true,
  ) {}

  get isArea(): boolean {
    return this.type === 'Polygon' || this.type === 'MultiPolygon';
  }

  /** Every path, at any depth, in order. */
  paths(): readonly Path[] {
    if (this.parts.length === 1) return this.parts[0];
    const paths: Path[] = [];
    for (const part of this.parts) for (const path of part) paths.push(path);
    for (const child of this.children) for (const path of child.paths()) paths.push(path);
    return paths;
  }

  /** This geometry if it is no collection, or else the members at any depth that are none. */
  leaves(): Geometry[] {
    return this.type === 'GeometryCollection' ? this.children.flatMap((child) => child.leaves()) : [this];
  }

  /** `bounds` may be given if they are known. */
  withParts(parts: readonly Part[], type = this.type as SimpleType, bounds?: Bounds): Geometry {
    const members = this.members.clone().set('coordinates', new Coordinates(type, parts));
    if (this.type === 'GeometryCollection') members.set('geometries', undefined);
    if (type !== this.type) members.set('type', type);
    const next = new Geometry(type, members, parts, NONE);
    next.bounds = bounds;
    return this.followedBy(next);
  }

  /** A single type becomes its Multi* if it must. */
  withAnyParts(parts: readonly Part[]): Geometry {
    return this.withParts(parts, parts.length > 1 ? SHAPES[this.type as SimpleType].multi : undefined);
  }

  withMembers(members: JsonObject): Geometry {
    return new Geometry(this.type, members, this.parts, this.children, this.isReadable);
  }

  /** Replaces each member of a collection. Null removes one, and a collection that loses them all is null. */
  mapChildren(edit: (child: Geometry) => Geometry | null): Geometry | null {
    const children = mapList(this.children, edit);
    if (children === this.children) return this;
    if (children.length === 0) return null;
    const list = new List(
      children.map((child) => child.members),
      this.members.placeOf('geometries'),
    );
    return this.followedBy(new Geometry(this.type, this.members.clone().set('geometries', list), NONE, children));
  }

  mapLeaves(edit: (leaf: Geometry) => Geometry | null): Geometry | null {
    return this.type === 'GeometryCollection' ? this.mapChildren((child) => child.mapLeaves(edit)) : edit(this);
  }

  /** Replaces each path. Null removes one; holes go with their exterior; a geometry that loses every part is null. */
  mapPaths(edit: (path: Path) => Path | null): Geometry | null {
    if (this.type === 'GeometryCollection') return this.mapChildren((child) => child.mapPaths(edit));
    let edited: Part[] | undefined;
    let isOnlyTurned = this.bounds !== undefined;
    for (let i = 0; i < this.parts.length; i++) {
      const part = mapPart(this.parts[i], edit);
      isOnlyTurned &&= hasSameRows(this.parts[i], part);
      if (part !== this.parts[i]) edited ??= this.parts.slice(0, i);
      if (part) edited?.push(part);
    }
    if (!edited) return this;
    return edited.length ? this.withParts(edited, undefined, isOnlyTurned ? this.bounds : undefined) : null;
  }

  private followedBy(next: Geometry): Geometry {
    followBounds(next.members, this, next);
    return next;
  }
}

/** Whether each path of a part has just the positions that it had, in some direction. */
function hasSameRows(before: Part, after: Part | null): boolean {
  if (after?.length !== before.length) return false;
  for (let i = 0; i < before.length; i++) if (after[i] !== before[i] && !after[i].isReverseOf(before[i])) return false;
  return true;
}

function mapPart(part: Part, edit: (path: Path) => Path | null): Part | null {
  if (part.length === 0) return part;
  const first = checked(edit(part[0]));
  if (!first) return null;
  if (part.length === 1) return first === part[0] ? part : [first];
  return mapList(part, (path, i) => (i ? checked(edit(path)) : first));
}

/** A forgotten `return` in a user's step must not remove the path. */
function checked(path: Path | null): Path | null {
  if (path === null || path?.table) return path;
  throw new TypeError('the function given to editPaths must return a path, or null to remove it');
}

/** Maps and drops nulls, giving the very same list if nothing changes. */
function mapList<T>(items: readonly T[], edit: (item: T, index: number) => T | null): readonly T[] {
  let edited: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = edit(items[i], i);
    if (item !== items[i]) edited ??= items.slice(0, i);
    if (item) edited?.push(item);
  }
  return edited ?? items;
}
