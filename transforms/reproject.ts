import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Converts positions from the document's `crs` to WGS 84, or between any two CRSs.
 *
 * @example
 * await pipeline(input, parse(), reproject({ fromCrs: 'EPSG:27700' }), stringify(), output);
 */
export const reproject = defineTransform({
  module: import.meta.url,
  name: 'reproject',
  group: 'geometry',
  summary: 'Convert positions to WGS 84, or to another CRS',
  details:
    'A CRS is an EPSG or ESRI code, URN, OGC URL, PROJ string or WKT, such as the text of a .prj file. A compound one counts as its horizontal part. Order is always x, y, and altitudes stay as they are. The crs member is removed for WGS 84, and otherwise rewritten. A CRS that cannot be placed to within 5 m without a datum grid, such as NAD27, is refused, and so is a position outside its map.',
  example: 'reproject then precision 6 fixtures/national-grid.geojson',
  options: {
    fromCrs: { type: 'string', label: 'CRS', describe: "The input's CRS, whatever its crs member says" },
    toCrs: { type: 'string', label: 'CRS', describe: "The output's CRS (default WGS 84)" },
  },
  needsCrs: true,
  convertsFrom: ({ fromCrs }) => fromCrs,
  async create(options) {
    const reprojection = await prepare(options);
    return (feature, emit) => {
      reprojection.feature(feature);
      emit(feature);
    };
  },
  collection: async (collection, options) => (await prepare(options)).collection(collection),
});

const prepare = oncePerOptions(async ({ fromCrs, toCrs }: { fromCrs?: string; toCrs?: string }) => {
  const { Reprojection } = await import('../src/algorithms/crs/reproject.js');
  return new Reprojection(fromCrs, toCrs);
});
