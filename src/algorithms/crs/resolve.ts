// From a code or WKT to a definition. WKT seldom has a datum shift, so it is traced to a code: its own if it says
// just what that code does, and otherwise that of its datum.
import { horizontalCode, LAST_EPSG_CODE, WEB_MERCATOR } from '../../model/feature/crs.js';
import { DATUM_CODES } from './datum-codes.js';
import { CrsError, type Definition } from './definition.js';
import { epsgDefinition } from './epsg.js';
import { type EsriEntry, esriEntries, esriEntry } from './esri.js';
import { parametersOf, projStringOf } from './methods.js';
import { readWkt, type Wkt } from './wkt.js';

/** Names that leave the datum open, so that only the ellipsoid says anything. */
const UNNAMED_DATUM = /^(unknown|unnamed|notspecified|grs(19)?80|wgs(19)?84|sphere|$)/;

export function defineCode(code: number, name: string, isEsri = false): Definition {
  const definition = findCode(code, name, isEsri);
  if (definition) return definition;
  throw new CrsError(`${name} is not in the table of ${isEsri || code > LAST_EPSG_CODE ? 'ESRI' : 'EPSG'} codes`);
}

function findCode(code: number, name: string, isEsri = false): Definition | undefined {
  const entry = (isEsri || code > LAST_EPSG_CODE) && !WEB_MERCATOR.includes(code) ? esriEntry(code) : undefined;
  if (entry) return { ...defineEntry(entry, name), esriCode: code };
  const text = isEsri && !WEB_MERCATOR.includes(code) ? undefined : epsgDefinition(code);
  return text ? { name, code, text } : undefined;
}

function defineEntry(entry: EsriEntry, name: string): Definition {
  const code = horizontalCode(entry.code);
  const text = epsgDefinition(code);
  return text ? { name, code, text } : { ...assemble(readWkt(entry.wkt, name), name), code };
}

export function defineWkt(text: string, name: string): Definition {
  const wkt = readWkt(text, name);
  const own = projStringOf(wkt);
  const claimed = wkt.code === undefined ? undefined : horizontalCode(wkt.code);
  if (claimed !== undefined && !contradicts(wkt, own, claimed)) {
    const definition = findCode(claimed, name);
    if (definition) return definition;
  }
  if (wkt.extension) return { name, code: undefined, text: wkt.extension, isSpelledOut: true };
  const entry = wkt.shift || !own ? undefined : findTwin(wkt, own);
  return entry ? defineEntry(entry, name) : assemble(wkt, name);
}

/** WKT that is edited often keeps the code that it had. */
function contradicts(wkt: Wkt, own: string | undefined, code: number): boolean {
  const entry = epsgDefinition(code) ? undefined : esriEntry(code);
  const listed = entry ? projStringOfEntry(entry) : epsgDefinition(code);
  if (!listed || wkt.extension) return false;
  const differs = (a: number, b: number): boolean => Math.abs(a - b) > 1e-5 * Math.max(1, Math.abs(a) / 10);
  const theirs = placeOf(listed);
  if (own && placeOf(own).some((value, i) => differs(value, theirs[i]))) return true;
  // Dialects differ in what they call the other parameters, but not in their values.
  const values = [...listed.matchAll(/=(-?[\d.]+)/g)].map(([, value]) => Number(value));
  const known = [...values, ...theirs, 0, 1, 90, ...(/proj=(utm|ups)/.test(listed) ? [0.9996, 0.994] : [])].map(
    Math.abs,
  );
  return Object.entries(parametersOf(wkt)).some(
    ([name, value]) => /^(lat_|k_0|[xy]_0)/.test(name) && known.every((other) => differs(Math.abs(value), other)),
  );
}

function placeOf(text: string): number[] {
  const read = (name: string): number => Number(new RegExp(`\\+(?:${name})=(\\S+)`).exec(text)?.[1] ?? 0);
  const unit = read('to_meter') || (/\+units=us-ft/.test(text) ? 1200 / 3937 : /\+units=ft/.test(text) ? 0.3048 : 1);
  const zone = read('zone');
  if (zone) return [6 * zone - 183, 0, 5e5, text.includes('+south') ? 1e7 : 0, unit];
  return [read('lon_0|lonc'), read('lat_0'), Math.abs(read('x_0')), Math.abs(read('y_0')), unit];
}

/** The listed CRS that has the same datum and projection, and if there are several the same name. */
function findTwin(wkt: Wkt, own: string): EsriEntry | undefined {
  const datum = datumCode(wkt.datum);
  const twins = esriEntries(wkt.method ? 'projcs' : 'geogcs').filter(
    (entry) => datum !== undefined && datumCode(entry.datum) === datum && projStringOfEntry(entry) === own,
  );
  return twins.find((entry) => entry.name === wkt.name) ?? twins[0];
}

const entryStrings = new Map<EsriEntry, string | undefined>();

function projStringOfEntry(entry: EsriEntry): string | undefined {
  if (!entryStrings.has(entry)) entryStrings.set(entry, projStringOf(readWkt(entry.wkt, entry.name)));
  return entryStrings.get(entry);
}

function assemble(wkt: Wkt, name: string): Definition {
  const text = projStringOf(wkt);
  if (!text) throw new CrsError(`${name} has a projection, a unit or axes that cannot be converted`);
  if (wkt.shift) {
    const shift = text.includes('+R=') && wkt.shift.every((value) => value === 0) ? '' : ` +towgs84=${wkt.shift}`;
    return { name, code: undefined, text: text + shift, isSpelledOut: true };
  }
  const code = datumCode(wkt.datum) ?? wkt.baseCode;
  if (code === undefined && !UNNAMED_DATUM.test(wkt.datum))
    throw new CrsError(`${name} has a datum whose shift to WGS 84 is not known`);
  const listed = code === undefined ? undefined : epsgDefinition(code);
  const shift = listed?.match(/ \+(datum=(?!WGS84|NAD83)|nadgrids=|towgs84=(?=\S*[1-9]))\S+/g)?.join('') ?? '';
  const area = shift ? esriEntries('geogcs').find((entry) => entry.code === code)?.area : undefined;
  return { name, code: undefined, text: text + shift, base: { name, code, text: listed ?? text }, area };
}

let datums: Map<string, number> | undefined;

/** The code of a datum's longitudes and latitudes, by its name at EPSG or at Esri. */
function datumCode(name: string): number | undefined {
  if (!datums) {
    const fromEsri = esriEntries('geogcs').filter(({ wkt }) => wkt.includes('"Greenwich"'));
    datums = new Map([
      ...[...esriEntries('geogcs').toReversed(), ...fromEsri.reverse()].map(
        ({ datum, code }) => [datum, horizontalCode(code)] as const,
      ),
      ...[...DATUM_CODES.matchAll(/(\w+):(\d+)/g)].map(([, datum, code]) => [datum, Number(code)] as const),
    ]);
  }
  return datums.get(name);
}
