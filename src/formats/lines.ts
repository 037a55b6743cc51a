// The formats that have one record of GeoJSON a line.

import { NEWLINE, RECORD_SEPARATOR } from '../json/ascii.js';
import type { JsonObject } from '../json/object.js';
import { writeByte } from '../json/output.js';
import { toPlain } from '../json/value.js';
import { crsName, lostCrs, WGS84 } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import { defineOutput } from './output.js';

export const ndjson = defineOutput({
  name: 'ndjson',
  summary: 'One Feature a line',
  extensions: ['.ndjson', '.jsonl', '.geojsonl'],
  crs: 'record',
  frame: [[], [NEWLINE]],
  encode: (feature) => writeLine(withCrs(feature.members, feature)),
});

export const geojsonseq = defineOutput({
  name: 'geojsonseq',
  summary: 'RFC 8142: one Feature a line, each after a record separator',
  extensions: ['.geojsons'],
  crs: 'record',
  frame: [[RECORD_SEPARATOR], [NEWLINE]],
  encode(feature) {
    writeByte(RECORD_SEPARATOR);
    return writeLine(withCrs(feature.members, feature));
  },
});

export const geometries = defineOutput({
  name: 'geometries',
  summary: 'One bare geometry a line',
  extensions: ['.ndjson'],
  crs: 'nowhere',
  encode(feature) {
    if (!feature.shape && !feature.geometry) {
      feature.count('null geometries dropped');
      return false;
    }
    noteLostCrs(feature);
    return writeLine(bareGeometry(feature));
  },
});

export const records = defineOutput({
  name: 'records',
  summary: 'One record a line as it came, a bare geometry staying bare',
  crs: 'record',
  frame: [[], [NEWLINE]],
  encode: (feature) => writeLine(withCrs(feature.isBare ? bareGeometry(feature) : feature.members, feature)),
});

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

/** For a format that has no place for a feature's own `crs`. */
export function noteLostCrs({ members, ledger }: Feature): void {
  const name = crsName(toPlain(members.get('crs')));
  if (name !== WGS84 && ledger.countWarning('crs-dropped')) ledger.add(lostCrs(name, members.placeOf('crs')));
}
