// One flat object a line: the id, the properties and the geometry.

import { UsageError } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import { CLOSE_BRACE, NEWLINE, OPEN_BRACE } from '../../json/ascii.js';
import type { JsonObject } from '../../json/object.js';
import { textOf, writeByte, writeMember } from '../../json/output.js';
import type { Value } from '../../json/value.js';
import { kindOf, toPlain } from '../../json/value.js';
import { Fault } from '../../model/fault.js';
import { type Feature, propertiesFault } from '../../model/feature/feature.js';
import { noteLostCrs } from '../lines.js';
import { defineOutput } from '../output.js';
import { GEOMETRY_FIELD } from '../table/columns.js';

export const rows = defineOutput({
  name: 'rows',
  summary: 'One flat object a line',
  extensions: ['.ndjson'],
  options: GEOMETRY_FIELD,
  check({ geometryField }) {
    if (geometryField === 'id')
      throw new UsageError('--geometry-field cannot be "id", which holds the id of each feature');
  },
  crs: 'nowhere',
  // A pair of fields is for a table that is read.
  encode: (feature, { geometryField = 'geometry', isFromTable }) =>
    writeRow(feature, isFromTable && geometryField.includes(',') ? 'geometry' : geometryField),
});

function writeRow(feature: Feature, geometryField: string): true {
  const { members, properties } = feature;
  const id = members.kindOf('id') === 'null' && properties?.has('id') ? undefined : members.get('id');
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
