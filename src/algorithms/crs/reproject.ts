// What the reproject step does to a feature and to a collection. It is loaded, with proj4, only when that step runs.

import { UsageError } from '../../base/errors.js';
import { toPlain } from '../../json/value.js';
import { newMember, plainMember } from '../../model/collection.js';
import { Fault } from '../../model/fault.js';
import { authorityOf, crsName, namedCrs } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import type { InputFile } from '../../model/feature/ledger.js';
import { boundsOf } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import type { Collection } from '../../steps/definition.js';
import { converter, type Move } from './convert.js';
import { CrsError, type Definition, isGeographic } from './definition.js';
import { byCrs, defineMember, defineName } from './lookup.js';
import { projectionOf } from './projection.js';

const OWN_DEFINITION = 'If you know a definition that is right for your area, give it as a PROJ string with +towgs84';
const FROM_HINT = `Name the CRS with --from-crs. ${OWN_DEFINITION}.`;

interface Route {
  from: Definition;
  to: Definition;
  move: Move | undefined;
}

export class Reprojection {
  /** The `crs` member of the result. WGS 84 needs none. */
  private readonly member: unknown;
  private readonly routeOf: (crs: unknown, input: InputFile) => Route | CrsError;
  private readonly isFromGiven: boolean;

  constructor(fromCrs: string | undefined, toCrs = 'EPSG:4326') {
    const [given, to] = [fromCrs === undefined ? undefined : defineOption(fromCrs), defineOption(toCrs)];
    const name = to.code === undefined ? toCrs.trim() : `urn:ogc:def:crs:${authorityOf(to.code)}::${to.code}`;
    this.member = to.code === 4326 ? undefined : namedCrs(name);
    this.isFromGiven = given !== undefined;
    this.routeOf = byCrs((crs, input) => {
      try {
        const from = given ?? defineMember(crs, input);
        return { from, to, move: converter(from, to) };
      } catch (error) {
        if (error instanceof CrsError) return error;
        throw error;
      }
    });
  }

  feature(feature: Feature): void {
    const { geometry, members } = feature;
    if (geometry)
      feature.setGeometry(this.geometry(geometry, toPlain(members.get('crs')) ?? feature.outerCrs, feature));
    // A box around no positions would otherwise stay in the old CRS.
    if (feature.paths().length === 0) feature.refreshBoxes();
    members.delete('crs');
    feature.outerCrs = this.member;
    feature.newCrs = this.member;
  }

  collection(collection: Collection): void {
    const { members, isFooter, crs, input } = collection;
    const stated = members.findLast(({ name }) => name === 'crs');
    if (isFooter && stated && !this.isFromGiven && crsName(plainMember(stated, false)) !== crsName(crs)) {
      const message = 'the crs follows the features, and can be looked up first only at the end of a plain file';
      collection.report(
        new Fault(
          'crs',
          message,
          `Read this collection from a plain file of its own, or if all the input is in that CRS, pass --from-crs ${crsName(plainMember(stated, false))}.`,
        ),
        stated,
      );
    }
    const route = isFooter ? undefined : this.routeOf(crs, input);
    if (route instanceof CrsError) collection.report(new Fault('crs', route.message, FROM_HINT), stated);
    const rewritten = this.member && !isFooter ? [newMember('crs', JSON.stringify(this.member))] : [];
    const others = members.filter(({ name }) => name !== 'crs');
    collection.members = others.toSpliced(stated ? members.indexOf(stated) : others.length, 0, ...rewritten);
    collection.crs = this.member;
  }

  /** The innermost `crs` holds. */
  private geometry(geometry: Geometry, outer: unknown, feature: Feature): Geometry {
    const own = geometry.members.get('crs');
    const crs = toPlain(own) ?? outer;
    const moved =
      geometry.type === 'GeometryCollection'
        ? geometry.mapChildren((child) => this.geometry(child, crs, feature))
        : this.leaf(geometry, crs, feature);
    const result = moved ?? geometry;
    return own === undefined ? result : result.withMembers(result.members.clone().delete('crs'));
  }

  private leaf(leaf: Geometry, crs: unknown, feature: Feature): Geometry | null {
    const route = this.routeOf(crs, feature.ledger.input);
    if (route instanceof CrsError)
      throw new Fault(
        'crs',
        route.message,
        FROM_HINT,
        (leaf.members.has('crs') ? leaf : feature).members.placeOf('crs'),
      );
    const { from, move } = route;
    if (move) return leaf.mapPaths((path) => moveAll(path, move, route));
    const [, south, , , north] = boundsOf(leaf);
    if (isGeographic(from) && (south < -91 || north > 91))
      throw misplaced(
        `the latitude ${north > 91 ? north : south} is beyond ±90`,
        leaf.members.placeOf('coordinates'),
        route,
      );
    return leaf;
  }
}

function moveAll(path: Path, move: Move, route: Route): Path {
  let index = 0;
  return path.moved((x, y) => {
    const moved = move(x, y);
    if (typeof moved === 'string') throw misplaced(moved, path.place(index), route);
    index++;
    return moved;
  });
}

function misplaced(why: string, place: Fault['place'], { from, to }: Route): Fault {
  return new Fault(
    'crs',
    `a position ${from.text === to.text ? `is not in ${from.name}` : `cannot be taken from ${from.name} to ${to.name}`}: ${why}`,
    'If the positions are in another CRS, name it with --from-crs. Otherwise leave such features out, as with --rejects FILE.',
    place,
  );
}

function defineOption(text: string): Definition {
  try {
    const definition = defineName(text);
    projectionOf(definition);
    return definition;
  } catch (error) {
    throw error instanceof CrsError ? new UsageError(error.message, `${OWN_DEFINITION}.`) : error;
  }
}
