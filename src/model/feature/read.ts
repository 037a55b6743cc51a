// Makes a Feature of one record, be it scanned text or a plain object.

import { quote } from '../../base/words.js';
import { JsonObject } from '../../json/object.js';
import { kindOf, placeOf, stringOf, type Value } from '../../json/value.js';
import { Fault, sortOf } from '../fault.js';
import { respell } from '../geometry/read.js';
import { isGeometryType, standardType } from '../geometry/types.js';
import { Feature } from './feature.js';
import { ForeignFault, nameForeignFormat } from './foreign.js';
import type { Ledger } from './ledger.js';

/** What surrounds a record. */
export interface Surroundings {
  /** Whether it is an item of a collection's `features`. */
  inCollection: boolean;
  crs: unknown;
}

/** Throws a Fault if the record is neither a Feature nor a geometry. Faults further in are left for the steps. */
export function readFeature(record: Value, { inCollection, crs }: Surroundings, ledger: Ledger): Feature {
  const members = JsonObject.from(record);
  if (!members) throw notAFeature(record, inCollection);
  const name = members.stringAt('type');
  const type = standardType(name);
  let feature: Feature;
  if (type === 'Feature' || (name === undefined && lacksOnlyType(members, inCollection))) {
    feature = new Feature(members, ledger, crs);
    if (type && name !== type) respell(members, 'Feature', feature);
  } else if (isGeometryType(type) && !inCollection) {
    feature = new Feature(
      JsonObject.empty().set('type', 'Feature').set('properties', {}).set('geometry', record),
      ledger,
      crs,
    );
    feature.wasBare = true;
  } else throw wrongType(members, inCollection);
  feature.inCollection = inCollection;
  feature.readGeometry();
  if (
    !feature.shape?.isReadable &&
    !inCollection &&
    !members.has('geometry') &&
    kindOf(members.get('features')) === 'array'
  ) {
    throw typeDisagrees(name, members.placeOf('type'));
  }
  return feature;
}

function lacksOnlyType(members: JsonObject, inCollection: boolean): boolean {
  if (members.has('type') || nameForeignFormat(members)) return false;
  return members.has('geometry') || (inCollection && members.has('properties'));
}

export function typeDisagrees(type: unknown, place?: Fault['place']): Fault {
  const message = `an object with a "features" array has the type ${quote(type)}`;
  return new Fault('type', message, 'Make the type "FeatureCollection".', place);
}

const PATH_HINT =
  'If the features are nested in it, name the way to them with --path, as in --path data.features. For flat rows, pass --from rows.';

function notAFeature(record: Value, inCollection: boolean): Fault {
  const message = `expected a Feature but found ${sortOf(record)}`;
  if (inCollection)
    return new Fault('type', message, 'Remove it, or pass --rejects FILE to set such items aside.', placeOf(record));
  return new ForeignFault(`${message}, which is not GeoJSON`, PATH_HINT);
}

function wrongType(members: JsonObject, inCollection: boolean): Fault {
  const foreign = nameForeignFormat(members);
  if (foreign) return foreign;
  const value = members.get('type');
  const name = stringOf(value);
  const type = standardType(name);
  const place = members.placeOf('type');
  if (type === 'FeatureCollection' && !inCollection && kindOf(members.get('features')) !== 'array') {
    const message = `the "features" of a FeatureCollection is ${sortOf(members.get('features'))}`;
    const hint = `Make it an array of Features.${members.kindOf('features') === 'null' ? ' The repair step makes it an empty one.' : ''}`;
    return new Fault('member', message, hint, members.placeOf('features'));
  }
  if (type)
    return new Fault(
      'type',
      `expected a Feature but found a ${type}`,
      'Only Features belong here: wrap it in one, or unpack it.',
      place,
    );
  const message = name === undefined ? `"type" is ${sortOf(value)}` : `${quote(name)} is not a GeoJSON type`;
  const looksLikeGeoJSON =
    inCollection || ['coordinates', 'geometry', 'geometries'].some((member) => members.has(member));
  if (looksLikeGeoJSON) return new Fault('type', message, 'Use "Feature", or a geometry type such as "Point".', place);
  const names = [...members.entries().keys()].slice(0, 6).map(quote).join(', ');
  return new ForeignFault(`this is not GeoJSON: ${message}${names && `, and the members are ${names}`}`, PATH_HINT);
}
