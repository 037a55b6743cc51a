// Names the JSON formats that people mistake for GeoJSON.

import { quote } from '../../base/words.js';
import { JsonObject } from '../../json/object.js';
import { stringOf, toPlain } from '../../json/value.js';
import { Fault } from '../fault.js';

/** A record that is data of some other kind. */
export class ForeignFault extends Fault {
  constructor(message: string, hint: string, rule = 'type', place?: Fault['place']) {
    super(rule, message, hint, place);
  }
}

/** Whether a fault shows that its record is GeoJSON, though flawed. */
export function isAboutGeoJSON(fault: Fault): boolean {
  return fault.rule !== 'syntax' && !(fault instanceof ForeignFault);
}

const CONVERT_HINT = 'Convert it first, with ogr2ogr.';

const NOT_JSON: [start: RegExp, message: string, hint: string][] = [
  [
    /^<(!doctype html|html|head|body|!--)/i,
    'this is HTML, not GeoJSON',
    'It may be an error or sign-in page: check the download, and use the address of the raw file.',
  ],
  [/^<[?a-z]/i, 'this is XML, such as KML, GPX or GML, not GeoJSON', 'Convert it first, with ogr2ogr or togeojson.'],
  [
    /^version https:\/\/git-lfs/,
    'this is a Git LFS pointer, not the file that it stands for',
    'Fetch the file with git lfs pull.',
  ],
  [/^(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\b/, 'this is WKT, not GeoJSON', CONVERT_HINT],
  [
    /^((var|let|const) |export default|[\w$.]+\s*[(=]\s*[{[])/,
    'this is JavaScript, not JSON',
    'Remove the code around the data.',
  ],
  [/^"?[a-z_][\w ]*"?([,;\t]"?[a-z_][\w ]*"?)+\r?(\n|$)/i, 'this looks like CSV, not GeoJSON', 'Pass --from csv.'],
];

/** Names a record that is text of some other kind. */
export function explainNotJson(text: Buffer): ForeignFault | undefined {
  const start = text.toString('utf8', 0, 1024);
  const known = NOT_JSON.find(([pattern]) => pattern.test(start));
  return known && new ForeignFault(known[1], known[2], 'syntax');
}

const ESRI_MEMBERS = ['geometryType', 'spatialReference', 'objectIdFieldName', 'rings', 'paths'];

export function nameForeignFormat(members: JsonObject): ForeignFault | undefined {
  const type = stringOf(members.get('type'));
  if (type === 'Topology') {
    return new ForeignFault('this is TopoJSON, not GeoJSON', 'Convert it first, with topo2geo or ogr2ogr.');
  }
  if (type === undefined && (ESRI_MEMBERS.some((name) => members.has(name)) || isEsriFeature(members))) {
    return new ForeignFault(
      'this is Esri JSON, not GeoJSON',
      'Ask the service for f=geojson, or convert it with ogr2ogr.',
    );
  }
  if (type === undefined && members.has('findings') && members.has('text'))
    return new ForeignFault('this is a line of rejects, not GeoJSON', 'Pass --from rejects to read its record back.');
  if (['geometry', 'coordinates', 'features'].some((name) => members.has(name))) return undefined;
  const complaint = complaintOf(members);
  if (complaint === undefined) return undefined;
  const message = `this looks like an API's error response, not GeoJSON: ${quote(complaint)}`;
  return new ForeignFault(message, 'Check the request that fetched it.');
}

function isEsriFeature(members: JsonObject): boolean {
  return (
    members.has('attributes') &&
    !members.has('properties') &&
    JsonObject.from(members.get('geometry'))?.has('type') === false
  );
}

/** The text of an error body, in the shapes that ArcGIS, OGC APIs, GraphQL and RFC 9457 use. */
function complaintOf(members: JsonObject): string | undefined {
  const error = toPlain(members.get('error') ?? members.get('errors') ?? members.get('exceptions'));
  const first = Array.isArray(error) ? error[0] : error;
  if (typeof first === 'string' && first) return first;
  const holder = JsonObject.from(first) ?? members;
  const isError = holder !== members || !['data', 'result', 'results'].some((name) => members.has(name));
  const texts = ['message', 'detail', 'text'].map((name) => stringOf(holder.get(name)));
  if (members.has('code')) texts.push(stringOf(members.get('description')));
  return isError ? texts.find(Boolean) : undefined;
}
