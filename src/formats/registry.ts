import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';

export const FORMATS = ['geojson', 'ndjson', 'geojsonseq', 'geometries', 'rows'] as const;

export type Format = (typeof FORMATS)[number];

/** What ends a chain. `records` is one record a line as it came, a bare geometry staying bare. `none` writes nothing. */
export type Ending = Format | 'records' | 'none' | 'check' | 'info';

const BY_EXTENSION = new Map<string, Format>([
  ['geojson', 'geojson'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
  ['geojsonl', 'ndjson'],
  ['geojsons', 'geojsonseq'],
]);

export const EXTENSIONS: Record<Format, string> = {
  geojson: '.geojson',
  ndjson: '.ndjson',
  geojsonseq: '.geojsons',
  geometries: '.ndjson',
  rows: '.ndjson',
};

export function formatOfName(name: string): Format | undefined {
  return BY_EXTENSION.get(extensionOf(name));
}

function extensionOf(name: string): string {
  return /\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

const FOREIGN_EXTENSIONS =
  `shp shx dbf shz gpkg sqlite db gdb mdb kml kmz gml gpx tcx xml osm pbf topojson mvt mbtiles pmtiles
  tab mif dxf dwg wkt wkb csv tsv xls xlsx ods parquet geoparquet arrow feather fgb sql svg png jpg jpeg tif tiff pdf html
  zip 7z tar tgz bz2 xz zst br`.split(/\s+/);

/** Refuses a name that would pass GeoJSON off as another format. */
export function checkOutputName(name: string): void {
  const extension = extensionOf(name);
  if (!FOREIGN_EXTENSIONS.includes(extension)) return;
  throw new UsageError(
    `the output ${quote(name)} is named as a .${extension} file, which is not a format that can be written`,
    'Write .geojson or .ndjson, and convert that, as with ogr2ogr. To write GeoJSON under this name, pass --to geojson.',
  );
}

/** The format of an input that starts with this piece. */
export function formatOfPiece({ kind }: { kind: string }): Ending {
  return kind === 'header' || kind === 'array' ? 'geojson' : 'records';
}
