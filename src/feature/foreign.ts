// Names the JSON formats that people mistake for GeoJSON.
import { quote } from '../errors.js';
import { JsonObject } from '../json/object.js';
import { stringOf, toPlain } from '../json/value.js';
import { Fault } from './fault.js';

/** A record that is JSON of some other kind. */
export class ForeignFault extends Fault {
  constructor(
    message: string,
    hint: string,
    /** Whether the whole input is surely of that kind, so that skipping the record would be no help. */
    readonly isCertain: boolean,
  ) {
    super('type', message, hint);
  }
}

const ESRI_MEMBERS = ['geometryType', 'spatialReference', 'objectIdFieldName', 'rings', 'paths'];

export function nameForeignFormat(members: JsonObject): ForeignFault | undefined {
  const type = stringOf(members.get('type'));
  if (type === 'Topology') {
    return new ForeignFault('this is TopoJSON, not GeoJSON', 'Convert it first, with topo2geo or ogr2ogr.', true);
  }
  if (type === undefined && (ESRI_MEMBERS.some((name) => members.has(name)) || isEsriFeature(members))) {
    return new ForeignFault(
      'this is Esri JSON, not GeoJSON',
      'Ask the service for f=geojson, or convert it with ogr2ogr.',
      true,
    );
  }
  if (members.has('geometry') || members.has('coordinates')) return undefined;
  const complaint = complaintOf(members);
  if (complaint === undefined) return undefined;
  const message = `this looks like an API's error response, not GeoJSON: ${quote(complaint)}`;
  return new ForeignFault(message, 'Check the request that fetched it.', false);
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
