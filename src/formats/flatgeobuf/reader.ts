// Cuts FlatGeobuf into batches of features. It reads from first byte to last, so a pipe needs no spool.
import { figure } from '../../base/words.js';
import { Unreadable } from '../../io/chunks.js';
import { CUT_OFF_HINT } from '../../json/syntax.js';
import { statedCrs, UNKNOWN_CRS } from '../../model/feature/crs.js';
import type { OpenInput, ReadRequest } from '../input.js';
import type { Members, Piece } from '../pieces.js';
import { failureAt, openTable, RowBuffer, tooLarge } from '../table/pieces.js';
import { FlatBuffer } from './buffer.js';
import { CrsField, HeaderField, levelSizes, MAGIC, NODE_BYTES, NODE_SIZE } from './layout.js';
import type { FeatureBatch, FeatureLayout } from './records.js';

interface Header extends Omit<FeatureLayout, 'nanToNull'> {
  /** 0 if it is not known. */
  count: number;
  crs: unknown;
  /** Its own, and those of the magic and the index. */
  bytes: number;
}

const HEADER_START = MAGIC.length + 4;
const LARGEST_HEADER = 16 * 2 ** 20;
const DAMAGED_HINT = 'Copy or export it again.';

export async function* readFlatGeobuf(
  { chunks, file, mayStall }: OpenInput,
  { maxFeatureSize, batchBytes, options }: ReadRequest & { options: { nanToNull?: boolean } },
): AsyncGenerator<Piece> {
  const buffer = new RowBuffer(batchBytes);
  let header: Header | undefined;
  let footer: Members | undefined;
  /** Where the next feature starts, which lies beyond the buffer while the index goes by. */
  let at = 0;
  function* flush(): Generator<FeatureBatch> {
    const { crs, columns, type } = header as Header;
    if (buffer.hasRows)
      yield { ...buffer.take('flatgeobuf', crs), layout: { columns, type, nanToNull: options.nanToNull } };
  }
  for await (const chunk of chunks) {
    at -= buffer.dropBefore(Math.min(at, buffer.filled));
    buffer.append(chunk);
    header ??= readHeader(buffer.bytes.subarray(0, buffer.filled));
    if (!header) continue;
    if (!footer) [at, footer] = [header.bytes, yield* openTable(header.crs, file)];
    while (at + 4 <= buffer.filled) {
      const end = at + 4 + buffer.bytes.readUInt32LE(at);
      const isExtra = header.count > 0 && buffer.rows === header.count;
      if (isExtra || end - at > maxFeatureSize) {
        yield* flush();
        const message = `more follows the ${figure(header.count)} features that the header counts`;
        return yield isExtra
          ? failureAt(file, buffer.rows, message, DAMAGED_HINT)
          : tooLarge(file, buffer.rows, maxFeatureSize, 'The file may be damaged. If it is not: ');
      }
      if (end > buffer.filled) break;
      buffer.addRow(at + 4, end);
      at = end;
      if (buffer.isFull) yield* flush();
    }
    if (mayStall) yield* flush();
  }
  if (!header || !footer) throw new Unreadable('the FlatGeobuf ends before its header does', CUT_OFF_HINT);
  yield* flush();
  const expected = header.count ? `, though its header counts ${figure(header.count)}` : '';
  const isWhole = at === buffer.filled && buffer.rows >= header.count;
  yield isWhole
    ? footer
    : failureAt(file, buffer.rows, `the FlatGeobuf ends before this feature does${expected}`, CUT_OFF_HINT);
}

/** Undefined until it has wholly come. */
function readHeader(bytes: Buffer): Header | undefined {
  if (bytes.length < HEADER_START) return undefined;
  if (bytes.toString('latin1', 0, 7) !== MAGIC.slice(0, 7))
    throw new Unreadable(
      'this is not FlatGeobuf of version 3',
      'Check --from and the name, or convert it with ogr2ogr.',
    );
  const end = HEADER_START + bytes.readUInt32LE(MAGIC.length);
  try {
    if (end > LARGEST_HEADER) throw new RangeError('too long');
    return end > bytes.length ? undefined : headerIn(new FlatBuffer(bytes.subarray(HEADER_START, end)), end);
  } catch (error) {
    throw error instanceof RangeError ? new Unreadable("the FlatGeobuf's header is damaged", DAMAGED_HINT) : error;
  }
}

function headerIn(buffer: FlatBuffer, end: number): Header {
  const { root, view } = buffer;
  const [countAt, nodeSizeAt] = [HeaderField.FeaturesCount, HeaderField.IndexNodeSize].map((field) =>
    buffer.field(root, field),
  );
  const count = countAt && Number(view.getBigUint64(countAt, true));
  const nodeSize = nodeSizeAt ? view.getUint16(nodeSizeAt, true) : NODE_SIZE;
  if (nodeSize === 1) throw new RangeError('no tree');
  const nodes = count && nodeSize ? levelSizes(count, nodeSize).reduce((sum, size) => sum + size) : 0;
  return {
    columns: buffer.columns(root, HeaderField.Columns) ?? [],
    type: buffer.byte(root, HeaderField.GeometryType),
    count,
    crs: crsIn(buffer, buffer.table(root, HeaderField.Crs)),
    bytes: end + nodes * NODE_BYTES,
  };
}

/** A file with no word on it is taken as GeoJSON is. */
function crsIn(buffer: FlatBuffer, table: number): unknown {
  if (!table) return undefined;
  const codeAt = buffer.field(table, CrsField.Code);
  const code = (codeAt && buffer.view.getInt32(codeAt, true)) || buffer.string(table, CrsField.CodeString);
  const authority = buffer.string(table, CrsField.Org).toUpperCase() || 'EPSG';
  const wkt = buffer.string(table, CrsField.Wkt);
  const isKnown = code && (!wkt || ['EPSG', 'ESRI', 'OGC'].includes(authority));
  return statedCrs(isKnown ? `${authority}:${code}` : wkt || UNKNOWN_CRS);
}
