// Esri's list of coordinate systems, which has its own codes and the names that .prj files use. It is 15 MB, so each
// half is loaded only when it is needed.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { Area } from './definition.js';
import { plainName } from './wkt.js';

export interface EsriEntry {
  code: number;
  /** A code that it had before. */
  wkid: number;
  /** For a projection, the code of its longitudes and latitudes. */
  base: number | undefined;
  /** This and the datum as `plainName` gives them. */
  name: string;
  datum: string;
  wkt: string;
  area: Area;
}

interface Listed {
  wkid: number;
  latestWkid: number;
  gcsWkid?: number;
  name: string;
  wkt: string;
  deprecated: string;
  extent?: { llon: number; slat: number; rlon: number; nlat: number }[];
}

const loaded = new Map<string, EsriEntry[]>();

/** Those in use come first, and among them EPSG's. */
export function esriEntries(kind: 'geogcs' | 'projcs'): EsriEntry[] {
  const entries = loaded.get(kind) ?? load(kind);
  loaded.set(kind, entries);
  return entries;
}

function load(kind: string): EsriEntry[] {
  const file = createRequire(import.meta.url).resolve(`@esri/proj-codes/pe_list_${kind}.json`);
  const listed = Object.values(JSON.parse(fs.readFileSync(file, 'utf8'))).find(Array.isArray) as Listed[];
  const rank = ({ deprecated, latestWkid }: Listed): number => (deprecated === 'yes' ? 1e7 : 0) + latestWkid;
  return listed
    .sort((a, b) => rank(a) - rank(b))
    .map(({ wkid, latestWkid, gcsWkid, name, wkt, extent = [] }) => {
      const datum = plainName(/DATUM\["([^"]*)/.exec(wkt)?.[1]);
      return {
        code: latestWkid,
        wkid,
        base: gcsWkid,
        name: plainName(name),
        datum,
        wkt,
        area: extent.map(({ llon, slat, rlon, nlat }) => [llon, slat, rlon, nlat]),
      };
    });
}

export function esriEntry(code: number): EsriEntry | undefined {
  const find = (field: 'wkid' | 'code'): EsriEntry | undefined =>
    esriEntries('geogcs').find((entry) => entry[field] === code) ??
    esriEntries('projcs').find((entry) => entry[field] === code);
  return find('wkid') ?? find('code');
}
