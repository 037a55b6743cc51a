// EPSG codes as PROJ strings, from two offline tables that are loaded only when a code is asked for.
import { createRequire } from 'node:module';
import { LAST_EPSG_CODE, WEB_MERCATOR } from '../../model/feature/crs.js';

const require = createRequire(import.meta.url);

/** Datum shifts for which EPSG has a better one than the table: its transformations 9676 (Israel) and 15995 (Romania). */
const ISRAEL = '23.772,17.49,17.859,-0.3132,-1.85274,1.67299,-5.4262';
const BETTER_SHIFTS: Record<number, string> = {
  2039: ISRAEL,
  4141: ISRAEL,
  3844: '2.329,-147.042,-92.08,-0.309,0.325,0.497,5.69',
};

export function epsgDefinition(code: number): string | undefined {
  if (WEB_MERCATOR.includes(code)) return epsgDefinition(3857);
  // Altitudes are not converted, so a geoid is of no account.
  const listed = (require('proj4-list') as Record<string, string[]>)[`EPSG:${code}`]?.[1]
    .replace(/\+geoidgrids=\S+/, '')
    .trim();
  if (!listed) return code > LAST_EPSG_CODE ? undefined : newerDefinition(code);
  return code in BETTER_SHIFTS ? listed.replace(/(?<=\+towgs84=)\S+/, BETTER_SHIFTS[code]) : listed;
}

interface GeoKeys {
  toProj4(keys: object): { proj4: string; errors: object; conversionParameters: { x: number } };
}

/** This table is kept up to date, but has few datum shifts. New codes are mostly on datums that need none. */
function newerDefinition(code: number): string | undefined {
  const { toProj4 } = require('geotiff-geokeys-to-proj4') as GeoKeys;
  const { proj4, errors, conversionParameters } = toProj4({ GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: code });
  if (Object.keys(errors).length || conversionParameters.x !== 1) return undefined;
  return proj4
    .replace(/\+towgs84=\S+ ?/, '')
    .replace(/\+axis=(\w\w) /, (_, axes) => (/[ws]/.test(axes) ? `+axis=${axes}u ` : ''));
}
