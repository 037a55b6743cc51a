// The `geo` metadata of GeoParquet 1.1, for a file that is written.
import { toBox } from '../../model/geometry/bounds.js';
import { WKB_TYPES } from '../table/wkb.js';
import { type Facts, warnOfCrs } from '../table/writer.js';

export const SIDES = ['xmin', 'ymin', 'xmax', 'ymax'];

export function geoMetadata([geometry, box]: readonly string[], facts: Facts): object {
  const { flat, raised, bounds } = facts.survey;
  const typesIn = (bits: number, suffix: string): string[] =>
    WKB_TYPES.flatMap((type, code) => (bits & (1 << code) ? `${type}${suffix}` : []));
  // With no `crs` it is WGS 84, and with null it is unknown.
  const crs = facts.crs.code === 4326 ? undefined : (facts.crs.projjson() ?? null);
  if (crs === null) warnOfCrs(facts, 'it says that its CRS is unknown');
  const column = {
    encoding: 'WKB',
    geometry_types: [...typesIn(flat, ''), ...typesIn(raised, ' Z')],
    crs,
    bbox: toBox(bounds),
    covering: { bbox: Object.fromEntries(SIDES.map((side) => [side, [box, side]])) },
  };
  return { version: '1.1.0', primary_column: geometry, columns: { [geometry]: column } };
}
