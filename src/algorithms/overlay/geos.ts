// What we ask of GEOS, in the plane, with bare numbers in and out. Each method throws a Fault if GEOS fails.
import { GeosMemory } from './geos-memory.js';
import type { Polygon, Positions } from './rings.js';

/** Types of geometry, as GEOS numbers them. */
const POLYGON = 3;
const MULTI_POINT = 4;
const MULTI_LINE = 5;
const MULTI_POLYGON = 6;

export interface Invalidity {
  /** Such as "self-intersection at [1, 2]". */
  message: string;
  x: number;
  y: number;
}

let loading: Promise<Geos> | undefined;

export function loadGeos(): Promise<Geos> {
  loading ??= GeosMemory.load().then((memory) => new Geos(memory));
  return loading;
}

export class Geos {
  private readonly c: GeosMemory['module'];
  private readonly context: number;

  constructor(readonly memory: GeosMemory) {
    this.c = memory.module;
    this.context = memory.context;
  }

  /** The first thing that makes some polygons no valid MultiPolygon. Rings that are open are closed first. */
  invalidity(polygons: readonly Polygon[]): Invalidity | undefined {
    const { c, context, memory } = this;
    return memory.run(() => {
      const { scratch } = memory;
      if (c._GEOSisValidDetail_r(context, this.area(polygons), 0, scratch, scratch + 4) !== 0) return undefined;
      const [reason, location] = c.HEAPU32.slice(scratch / 4, scratch / 4 + 2);
      const point = memory.positions(memory.own(location));
      const [x, y] = [point.x(0), point.y(0)];
      return { message: `${memory.text(reason).toLowerCase()} at [${x}, ${y}]`, x, y };
    });
  }

  /** The faces into which a ring cuts the plane, but for the endless one, each with a point inside it. */
  faces(ring: Positions): { rings: Polygon; x: number; y: number }[] {
    const { c, context, memory } = this;
    return memory.run(() => {
      const edges = memory.own(c._GEOSUnaryUnion_r(context, this.lines([ring])));
      const all = memory.own(memory.combine([edges], (array) => c._GEOSPolygonize_r(context, array, 1)));
      return Array.from({ length: c._GEOSGetNumGeometries_r(context, all) }, (_, i) => {
        const face = c._GEOSGetGeometryN_r(context, all, i);
        const point = memory.positions(memory.own(c._GEOSPointOnSurface_r(context, face)));
        return { rings: this.polygonsOf(face, [])[0], x: point.x(0), y: point.y(0) };
      });
    });
  }

  /** Each must be valid by itself. */
  union(polygons: readonly Polygon[]): Polygon[] {
    return this.derive(polygons, (area) => this.c._GEOSDisjointSubsetUnion_r(this.context, area));
  }

  intersection(polygon: Polygon, others: readonly Polygon[]): Polygon[] {
    return this.derive([polygon], (area) => this.c._GEOSIntersection_r(this.context, area, this.area(others)));
  }

  difference(polygons: readonly Polygon[], others: readonly Polygon[]): Polygon[] {
    return this.derive(polygons, (area) => this.c._GEOSDifference_r(this.context, area, this.area(others)));
  }

  /** The DE-9IM matrix, such as "212101212". */
  relation(polygon: Polygon, others: readonly Polygon[]): string {
    const { c, context, memory } = this;
    return memory.run(() => memory.text(c._GEOSRelate_r(context, this.area([polygon]), this.area(others))));
  }

  snapped(polygons: readonly Polygon[], grid: number): Polygon[] {
    return this.derive(polygons, (area) => this.c._GEOSGeom_setPrecision_r(this.context, area, grid, 0));
  }

  simplified(polygons: readonly Polygon[], tolerance: number): Polygon[] {
    return this.derive(polygons, (area) => this.c._GEOSTopologyPreserveSimplify_r(this.context, area, tolerance));
  }

  /** Of parts that all have one dimension, and a position each. With `isInside` it is a point of one of them. */
  centre(parts: readonly Polygon[], dimension: number, isInside: boolean): [x: number, y: number] {
    const { c, context, memory } = this;
    return memory.run(() => {
      const whole =
        dimension === 2 ? this.area(parts) : dimension ? this.lines(parts.flat()) : this.points(parts.flat());
      const made = isInside ? c._GEOSPointOnSurface_r(context, whole) : c._GEOSGetCentroid_r(context, whole);
      const point = memory.positions(memory.own(made));
      return [point.x(0), point.y(0)];
    });
  }

  private derive(polygons: readonly Polygon[], make: (area: number) => number): Polygon[] {
    const { memory } = this;
    return memory.run(() => this.polygonsOf(memory.own(make(this.area(polygons))), []));
  }

  private area(polygons: readonly Polygon[]): number {
    if (polygons.length === 1) return this.memory.own(this.polygon(polygons[0]));
    return this.collection(
      MULTI_POLYGON,
      polygons.map((rings) => this.polygon(rings)),
    );
  }

  private polygon(rings: Polygon): number {
    const { c, context, memory } = this;
    const shell = this.ring(rings[0]);
    if (rings.length === 1) return memory.need(c._GEOSGeom_createPolygon_r(context, shell, 0, 0));
    const holes = rings.slice(1).map((ring) => this.ring(ring));
    return memory.combine(holes, (array) => c._GEOSGeom_createPolygon_r(context, shell, array, holes.length));
  }

  /** GEOS refuses to hold a ring that is open or short. */
  private ring(ring: Positions): number {
    const { c, context, memory } = this;
    const last = ring.length - 1;
    const isOpen = ring.x(0) !== ring.x(last) || ring.y(0) !== ring.y(last);
    const length = ring.length && Math.max(ring.length + Number(isOpen), 4);
    return memory.need(c._GEOSGeom_createLinearRing_r(context, memory.sequence(ring, length)));
  }

  private lines(lines: readonly Positions[]): number {
    const { c, context, memory } = this;
    const make = (line: Positions): number =>
      memory.need(c._GEOSGeom_createLineString_r(context, memory.sequence(line, Math.max(line.length, 2))));
    return this.collection(MULTI_LINE, lines.map(make));
  }

  private points(paths: readonly Positions[]): number {
    const { c, context, memory } = this;
    const points: number[] = [];
    for (const path of paths)
      for (let i = 0; i < path.length; i++)
        points.push(memory.need(c._GEOSGeom_createPointFromXY_r(context, path.x(i), path.y(i))));
    return this.collection(MULTI_POINT, points);
  }

  private collection(type: number, members: readonly number[]): number {
    const { c, context, memory } = this;
    return memory.own(
      memory.combine(members, (array) => c._GEOSGeom_createCollection_r(context, type, array, members.length)),
    );
  }

  /** Lines and points are left out. */
  private polygonsOf(geometry: number, found: Polygon[]): Polygon[] {
    const { c, context, memory } = this;
    const type = c._GEOSGeomTypeId_r(context, geometry);
    if (type >= MULTI_POLYGON) {
      const count = c._GEOSGetNumGeometries_r(context, geometry);
      for (let i = 0; i < count; i++) this.polygonsOf(c._GEOSGetGeometryN_r(context, geometry, i), found);
    } else if (type === POLYGON && !c._GEOSisEmpty_r(context, geometry)) {
      const rings = [memory.positions(c._GEOSGetExteriorRing_r(context, geometry))];
      const count = c._GEOSGetNumInteriorRings_r(context, geometry);
      for (let i = 0; i < count; i++) rings.push(memory.positions(c._GEOSGetInteriorRingN_r(context, geometry, i)));
      found.push(rings);
    }
    return found;
  }
}
