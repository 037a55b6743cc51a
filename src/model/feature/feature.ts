import type { Feature as PlainFeature, Geometry as PlainGeometry } from 'geojson';
import { JsonObject } from '../../json/object.js';
import { kindOf, toPlain } from '../../json/value.js';
import { Fault, sortOf } from '../fault.js';
import { followBounds, refreshBox } from '../geometry/bounds.js';
import { type Geometry, NONE } from '../geometry/geometry.js';
import type { Path } from '../geometry/path.js';
import { readGeometry } from '../geometry/read.js';
import type { GeometryType } from '../geometry/types.js';
import { carryArrays, type FoundArrays, findArrays, type PositionArray } from './arrays.js';
import type { Ledger } from './ledger.js';

/**
 * A feature as a step sees it. Its members stay source text until they are asked for, and what is not changed is
 * written back as it came. It is valid only during the step's call: use `toObject` to keep anything.
 *
 * @example
 * const step = (feature: StreamFeature, emit: (feature: StreamFeature) => void) => {
 *   feature.setProperty('positions', feature.paths().reduce((sum, path) => sum + path.length, 0));
 *   emit(feature);
 * };
 */
export class Feature {
  /** @internal The geometry as far as it could be read. Steps use `geometry`. */
  shape: Geometry | null = null;
  /** @internal Why the geometry cannot be read. */
  faults: readonly Fault[] = NONE;
  /** @internal Types that were respelled on reading. Only the first step of a chain is told, as in a pipe. */
  misspellings: readonly Fault[] = NONE;
  /** @internal The record was a geometry, which `members` wraps. */
  wasBare = false;
  /** @internal */
  inCollection = false;
  /** @internal A `crs` that a step gave this feature, which must be written on it if no collection states it. */
  newCrs: unknown = undefined;
  /** @internal Its number among the features that have passed a stage, for the step of that stage. */
  ordinal = 0;
  /** The `properties` object, if this feature alone holds it and so may edit it. */
  private ownProperties: JsonObject | undefined = undefined;
  private seenProperties: JsonObject | undefined = undefined;
  private found: FoundArrays | undefined = undefined;

  /** @internal */
  constructor(
    /** @internal Always the JSON to write. Objects in it may be shared with other features: replace, never edit them. */
    public members: JsonObject,
    /** @internal */
    readonly ledger: Ledger,
    /** @internal The `crs` of the collection that this feature is in. */
    public outerCrs: unknown,
  ) {}

  /** An integer beyond 2^53 is a bigint. */
  get id(): string | number | bigint | undefined {
    return toPlain(this.members.get('id')) as string | number | bigint | undefined;
  }

  set id(id: string | number | bigint | undefined) {
    this.members.set('id', id);
  }

  /** Null if the geometry is. */
  get geometryType(): GeometryType | null {
    return this.geometry?.type ?? null;
  }

  /** A property as plain JavaScript; undefined if there is none of that name. */
  getProperty(name: string): unknown {
    return toPlain(this.properties?.get(name));
  }

  /** Sets a property, or removes it if the value is undefined. */
  setProperty(name: string, value: unknown): void {
    if (value !== undefined || this.properties?.has(name)) this.editProperties().set(name, value);
  }

  /** Every line, ring and list of points in the geometry, at any depth. */
  paths(): readonly Path[] {
    return this.geometry?.paths() ?? NONE;
  }

  /**
   * Replaces each path by what `edit` returns, or removes it for null. Per-position arrays and `bbox` members follow.
   * Holes go with their exterior ring, and a geometry with nothing left becomes null.
   */
  editPaths(edit: (path: Path) => Path | null): void {
    const { geometry } = this;
    if (geometry) this.setGeometry(geometry.mapPaths(edit));
  }

  /** A copy that can be changed and emitted on its own. */
  clone(): Feature {
    const copy = new Feature(this.members.clone(), this.ledger, this.outerCrs);
    copy.shape = this.shape;
    copy.faults = this.faults;
    copy.wasBare = this.wasBare;
    copy.inCollection = this.inCollection;
    copy.newCrs = this.newCrs;
    copy.found = this.found;
    this.ownProperties = undefined;
    return copy;
  }

  /** The feature as plain JavaScript. Treat it as read-only. */
  toObject(): PlainFeature<PlainGeometry | null> {
    return this.members.toPlain(true) as unknown as PlainFeature<PlainGeometry | null>;
  }

  /** Rejects this feature as bad data. The run stops, or goes on under `--on-error skip`. */
  reject(message: string, hint = ''): never {
    throw new Fault('transform', message, hint);
  }

  /** Adds to the run's count of this phrase, such as "names trimmed". */
  count(what: string, times = 1): void {
    this.ledger.count(what, times);
  }

  /** @internal Throws if it cannot be read. */
  get geometry(): Geometry | null {
    if (this.faults.length) throw this.faults[0];
    return this.shape;
  }

  /** @internal Reads `members.geometry`, afresh. */
  readGeometry(): void {
    const object = this.members.objectAt('geometry');
    this.faults = NONE;
    this.found = undefined;
    this.shape = object ? readGeometry(object, this) : null;
    if (object?.isEdited) this.members.set('geometry', object);
    const value = object ? undefined : this.members.get('geometry');
    if (value !== undefined && kindOf(value) !== 'null') {
      const message = `"geometry" is ${sortOf(value)}`;
      this.addFault(
        new Fault('member', message, 'Make it a geometry object or null.', this.members.placeOf('geometry')),
      );
    }
  }

  /** @internal */
  addFault(fault: Fault): void {
    if (this.faults === NONE) this.faults = [];
    (this.faults as Fault[]).push(fault);
  }

  /** @internal */
  addMisspelling(fault: Fault): void {
    if (this.misspellings === NONE) this.misspellings = [];
    (this.misspellings as Fault[]).push(fault);
  }

  /** @internal For reading. Undefined unless `properties` is an object. */
  get properties(): JsonObject | undefined {
    this.seenProperties ??= this.ownProperties ?? this.members.objectAt('properties');
    return this.seenProperties;
  }

  /** @internal For changing. Null or missing `properties` become an object. */
  editProperties(): JsonObject {
    this.found = undefined;
    if (this.ownProperties) return this.ownProperties;
    const value = this.members.get('properties');
    const kind = kindOf(value);
    const properties = kind === 'null' || kind === 'missing' ? JsonObject.empty() : JsonObject.from(value);
    if (!properties) throw propertiesFault(this.members);
    this.replaceProperties(properties);
    return properties;
  }

  /** @internal Puts in an object that nothing else holds. */
  replaceProperties(properties: JsonObject): void {
    this.found = undefined;
    this.members.set('properties', properties);
    this.ownProperties = this.seenProperties = properties;
  }

  /** @internal The per-position arrays, those that fit and those that do not. */
  findArrays(): FoundArrays {
    this.found ??= findArrays(this.properties, this.geometry);
    return this.found;
  }

  /** @internal The per-position arrays. Throws if one does not fit. */
  arrays(): readonly PositionArray[] {
    const { fitting, misfits } = this.findArrays();
    for (const { isArray, fault } of misfits) if (isArray) throw fault;
    return fitting;
  }

  /** @internal Puts in a geometry made from the present one. Every change of geometry passes through here. */
  setGeometry(geometry: Geometry | null): void {
    const before = this.geometry;
    if (geometry === before) return;
    const { fitting, misfits } = this.findArrays();
    if ((fitting.length || misfits.length) && !inSameOrder(before, geometry)) {
      const arrays = this.arrays();
      if (arrays.length) carryArrays(arrays, this.editProperties(), geometry);
    }
    this.shape = geometry;
    this.members.set('geometry', geometry ? geometry.members : null);
    followBounds(this.members, before, geometry);
  }

  /** @internal A copy with a geometry made from this one's. However many are made, the arrays are read once. */
  withGeometry(geometry: Geometry | null): Feature {
    this.findArrays();
    const copy = this.clone();
    copy.setGeometry(geometry);
    return copy;
  }

  /** @internal Recomputes each `bbox` on the feature and its geometries. */
  refreshBoxes(): void {
    const { geometry } = this;
    if (geometry && (geometry.children.length || geometry.members.has('bbox')))
      this.setGeometry(withFreshBoxes(geometry));
    refreshBox(this.members, this.shape);
  }

  /** @internal The `crs` that the positions are in: the innermost on the geometry, the feature or the collection. */
  get crs(): unknown {
    return toPlain(this.shape?.members.get('crs') ?? this.members.get('crs')) ?? this.outerCrs;
  }

  /** @internal Whether this is still just a geometry, with no members that only a Feature can hold. */
  get isBare(): boolean {
    if (!this.wasBare || !this.shape) return false;
    const isWrapping = (name: string): boolean => ['type', 'properties', 'geometry', 'bbox'].includes(name);
    return [...this.members.entries().keys()].every(isWrapping) && !this.properties?.entries().size;
  }
}

/** @internal */
export function propertiesFault(members: JsonObject): Fault {
  const value = members.get('properties');
  const hint = value === undefined ? 'The repair step adds it.' : 'Make it an object or null.';
  return new Fault('member', `"properties" is ${sortOf(value)}`, hint, members.placeOf('properties'));
}

/** Whether two geometries nest the same positions in the same way, whatever their numbers. */
function inSameOrder(a: Geometry | null, b: Geometry | null): boolean {
  if (!a || !b || a.type !== b.type || a.parts.length !== b.parts.length || a.children.length !== b.children.length)
    return false;
  return (
    a.parts.every(
      (part, i) => part.length === b.parts[i].length && part.every((path, j) => path.order === b.parts[i][j].order),
    ) && a.children.every((child, i) => inSameOrder(child, b.children[i]))
  );
}

function withFreshBoxes(geometry: Geometry): Geometry {
  const inner = geometry.children.length ? (geometry.mapChildren(withFreshBoxes) ?? geometry) : geometry;
  if (!inner.members.has('bbox')) return inner;
  const members = inner.members.clone();
  refreshBox(members, inner);
  return inner.withMembers(members);
}
