// Reads the footer of a Parquet file, and what it says of the geometry.
import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import { messageOf } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import { Unreadable } from '../../io/chunks.js';
import type { Seekable } from '../../io/seekable.js';
import { CUT_OFF_HINT } from '../../json/syntax.js';
import { statedCrs, UNKNOWN_CRS } from '../../model/feature/crs.js';

export interface GeometryColumn {
  name: string;
  crs: unknown;
  /** The column that only repeats its box. */
  covering: string | undefined;
  isSpherical: boolean;
}

export interface Footer {
  metadata: FileMetaData;
  columns: SchemaTree[];
  /** Undefined for plain Parquet. */
  geometry: GeometryColumn | undefined;
}

interface Geo {
  primary_column?: string;
  columns?: Record<
    string,
    { encoding?: string; crs?: unknown; edges?: string; covering?: { bbox?: { xmin?: string[] } } }
  >;
}

interface Projjson {
  id?: { authority: string; code: number | string };
  ids?: Projjson['id'][];
  components?: Projjson[];
  source_crs?: Projjson;
}

export const DAMAGED_HINT = 'Copy or export it again.';
const LARGEST_FOOTER = 256 * 2 ** 20;

/** `wanted` chooses among several geometry columns. */
export function readFooter(file: Seekable, wanted: string | undefined): Footer {
  const [head, tail] = [file.read(0, 4).toString(), file.read(Math.max(file.size - 8, 0), file.size)];
  if (head === 'PARE')
    throw new Unreadable('the Parquet is encrypted', 'Have the program that has its key write it again.');
  if (head !== 'PAR1') throw new Unreadable('this is not Parquet', "Check --from and the file's name.");
  if (file.size < 12 || tail.toString('latin1', 4) !== 'PAR1')
    throw new Unreadable('the Parquet ends without its footer', CUT_OFF_HINT);
  const length = tail.readUInt32LE() + tail.length;
  try {
    if (length > Math.min(file.size - 4, LARGEST_FOOTER)) throw new Error(`it claims ${length} bytes`);
    const metadata = parquetMetadata(file.read(file.size - length, file.size), { geoparquet: false });
    const columns = parquetSchema(metadata).children;
    if (metadata.schema.some(({ name }, i) => i && typeof name !== 'string')) throw new Error('a column has no name');
    const rows = metadata.row_groups.reduce((sum, group) => sum + group.num_rows, 0n);
    if (rows !== metadata.num_rows) throw new Error('its counts of rows disagree');
    return { metadata, columns, geometry: geometryOf(metadata, columns, wanted) };
  } catch (error) {
    if (error instanceof Unreadable || (error as Error).name === 'IOError') throw error;
    throw new Unreadable(`the Parquet's footer is damaged (${messageOf(error)})`, DAMAGED_HINT);
  }
}

function geometryOf(metadata: FileMetaData, columns: SchemaTree[], wanted = ''): GeometryColumn | undefined {
  const metadataAt = (key: string): string | undefined =>
    metadata.key_value_metadata?.find((one) => one.key === key)?.value;
  const geo: Geo = JSON.parse(metadataAt('geo') ?? '{}');
  const described = new Map(Object.entries(geo.columns ?? {}));
  const candidates = columns.filter(
    ({ element }) => described.has(element.name) || /^GEO/.test(element.logical_type?.type ?? ''),
  );
  const named = (name: unknown): SchemaTree | undefined => candidates.find(({ element }) => element.name === name);
  const { element } = named(wanted) ?? named(geo.primary_column) ?? candidates[0] ?? {};
  if (!element) return undefined;
  const { name, type, logical_type: logical, repetition_type: repetition } = element;
  const { encoding = 'WKB', crs, edges, covering } = described.get(name) ?? {};
  if (encoding !== 'WKB' || type !== 'BYTE_ARRAY' || repetition === 'REPEATED') {
    const hint = 'Write it again as WKB, as with ogr2ogr -lco GEOMETRY_ENCODING=WKB.';
    throw new Unreadable(
      `the geometry column ${quote(name)} is encoded as ${quote(encoding)}, and only WKB is read`,
      hint,
    );
  }
  const own = logical && 'crs' in logical ? logical.crs || undefined : undefined;
  const stated = described.has(name) ? crs : own?.startsWith('projjson:') ? (metadataAt(own.slice(9)) ?? null) : own;
  return {
    name,
    crs: stated === undefined ? undefined : statedCrs(nameOfCrs(stated) ?? UNKNOWN_CRS),
    covering: covering?.bbox?.xmin?.[0],
    isSpherical: edges === 'spherical' || logical?.type === 'GEOGRAPHY',
  };
}

/** From PROJJSON, or from the text of that, of a code or of WKT. */
function nameOfCrs(crs: unknown): string | undefined {
  if (typeof crs === 'string')
    return crs.startsWith('{')
      ? nameOfCrs(JSON.parse(crs))
      : crs === 'srid:0'
        ? undefined
        : crs.replace(/^srid:/, 'EPSG:');
  const { id, ids, components, source_crs: source } = (crs ?? {}) as Projjson;
  const [own, inner] = [id ?? ids?.[0], components?.[0] ?? source];
  return own ? `${own.authority}:${own.code}` : inner && nameOfCrs(inner);
}
