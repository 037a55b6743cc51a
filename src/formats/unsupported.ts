// Formats that are neither read nor written, so that a user who tries one is told the way out.

import { UsageError } from '../base/errors.js';
import { quote, shellPath } from '../base/words.js';
import { Unreadable } from '../io/chunks.js';
import { extensionOf } from '../io/paths.js';

/** Files that are not text, by their first four bytes in hex. */
const SIGNATURES: [start: RegExp, what: string, hint?: string][] = [
  [/^425a683/, 'compressed with bzip2', 'Pipe it through bzcat.'],
  [/^fd377a58/, 'compressed with xz', 'Pipe it through xzcat.'],
  [/^28b52ffd/, 'compressed with zstd', 'Pipe it through zstdcat.'],
  [/^d0cf11e0/, 'an old Excel or Office file', 'Save it as CSV.'],
  [/^0000270a/, 'a shapefile'],
  [/^53514c69/, 'a GeoPackage or SQLite database'],
];

const FOREIGN_EXTENSIONS =
  `shp shx dbf shz gpkg sqlite db gdb mdb kml kmz gml gpx tcx xml osm pbf topojson mvt mbtiles pmtiles
  tab mif dxf dwg wkt wkb tsv xls xlsx ods arrow feather svg png jpg jpeg gif webp tif tiff pdf html
  zip 7z tar tgz bz2 xz zst br`.split(/\s+/);

/** Names an input by its first bytes. */
export function refuseUnreadable(head: Uint8Array, name: string | undefined): void {
  const start = Buffer.from(head.subarray(0, 4)).toString('hex');
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) throw new Unreadable(`this is ${known[1]}, not GeoJSON`, known[2] ?? pipeHint(name ?? 'FILE'));
}

/** The command by which GDAL hands a file over, with its CRS. */
export function pipeHint(name: string): string {
  return `Pipe it in: ogr2ogr -f GeoJSON /vsistdout/ ${shellPath(name)} | geojson-stream …`;
}

export function isForeign(extension: string): boolean {
  return FOREIGN_EXTENSIONS.includes(extension.slice(1));
}

/** Refuses a name that no output has, and that would pass GeoJSON off as another format. */
export function refuseUnwritable(name: string): void {
  const extension = extensionOf(name);
  const report = { '.png': 'draw', '.html': 'check' }[extension];
  if (report) throw new UsageError(`only ${report} writes a ${extension} file`, `End the chain with: then ${report}`);
  if (!isForeign(extension)) return;
  throw new UsageError(
    `the output ${quote(name)} is named as a ${extension} file, which is not a format that can be written`,
    'Write .geojson, .fgb, .parquet or .csv, and convert that, as with ogr2ogr. To write GeoJSON under this name, pass --to geojson.',
  );
}
