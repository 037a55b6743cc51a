// Writes one feature in each format, to the workspace's output.

import { quote } from '../base/words.js';
import { CLOSE_BRACE, COMMA, NEWLINE, OPEN_BRACE, RECORD_SEPARATOR } from '../json/ascii.js';
import type { JsonObject } from '../json/object.js';
import { textOf, writeByte, writeMember } from '../json/output.js';
import { kindOf, toPlain, type Value } from '../json/value.js';
import { Fault } from '../model/fault.js';
import { crsName, WGS84 } from '../model/feature/crs.js';
import { type Feature, propertiesFault } from '../model/feature/feature.js';
import type { Format } from './registry.js';

/** False if the format has no place for the feature. */
export type Encoder = (feature: Feature, geometryField: string) => boolean;

export const ENCODERS: Record<Format | 'records', Encoder> = {
  // The writer leaves out the comma before a collection's first feature.
  geojson(feature) {
    writeByte(COMMA);
    writeByte(NEWLINE);
    feature.members.write();
    return true;
  },
  ndjson: (feature) => writeLine(withCrs(feature.members, feature)),
  geojsonseq(feature) {
    writeByte(RECORD_SEPARATOR);
    return writeLine(withCrs(feature.members, feature));
  },
  records: (feature) => writeLine(withCrs(feature.isBare ? bareGeometry(feature) : feature.members, feature)),
  geometries(feature) {
    if (!feature.shape && !feature.geometry) {
      feature.count('null geometries dropped');
      return false;
    }
    noteLostCrs(feature);
    return writeLine(bareGeometry(feature));
  },
  rows: writeRow,
};

function writeLine(object: JsonObject): true {
  object.write();
  writeByte(NEWLINE);
  return true;
}

/** A record that stood alone, and that a step has put in another CRS, says so itself. */
function withCrs(object: JsonObject, { newCrs, inCollection }: Feature): JsonObject {
  return newCrs === undefined || inCollection ? object : object.clone().set('crs', newCrs);
}

/** A box that a step gave to the wrapping of a bare geometry goes on the geometry. */
function bareGeometry({ shape, members, wasBare }: Feature): JsonObject {
  const geometry = shape?.members as JsonObject;
  return wasBare && members.has('bbox') ? geometry.clone().set('bbox', members.get('bbox')) : geometry;
}

function writeRow(feature: Feature, geometryField: string): true {
  const { members, properties } = feature;
  const id = members.get('id');
  if (!properties && members.has('properties') && kindOf(members.get('properties')) !== 'null')
    throw propertiesFault(members);
  if (properties?.has(geometryField))
    throw clash(properties, geometryField, 'geometry', 'Name another field with --geometry-field');
  const hasTwin = id !== undefined && properties?.has('id') === true;
  if (hasTwin && !isSameId(id, properties.get('id')))
    throw clash(properties, 'id', 'id', 'Rename the property with map');
  noteLostCrs(feature);
  writeByte(OPEN_BRACE);
  writeMember('id', id);
  (hasTwin ? properties.clone().delete('id') : properties)?.writeMembers();
  writeMember(geometryField, members.get('geometry') ?? null);
  writeByte(CLOSE_BRACE);
  writeByte(NEWLINE);
  return true;
}

function isSameId(a: Value, b: Value): boolean {
  return textOf(a) === textOf(b) || toPlain(a) === toPlain(b);
}

function clash(properties: JsonObject, name: string, other: string, advice: string): Fault {
  const message = `the property ${quote(name)} has the name that the row needs for the feature's ${other}`;
  return new Fault(
    'name-clash',
    message,
    `${advice}, or drop it with select ${name} --invert.`,
    properties.placeOf(name),
  );
}

function noteLostCrs({ members, ledger }: Feature): void {
  const name = crsName(toPlain(members.get('crs')));
  if (name !== WGS84 && ledger.countWarning('crs-dropped')) ledger.add(lostCrs(name, members.placeOf('crs')));
}

export function lostCrs(name: string, place?: Fault['place']): Fault {
  const message = `this output format has no place for the crs ${quote(name)}, so readers will take it for WGS 84`;
  return new Fault('crs-dropped', message, 'Write --to geojson, or reproject to WGS 84.', place, 'warning');
}
