// Rows in the text format of COPY, with the geometry as PostGIS's extended WKB in hex.
import { BACKSLASH, NEWLINE, TAB } from '../../json/ascii.js';
import { claim, putSource } from '../../json/binary.js';
import { writeByte, writeText } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import type { Converted } from '../output.js';
import { type Plan, RowReader, Spread } from '../table/row-reader.js';
import { EWKB_SRID, EWKB_Z, WKB_Z } from '../table/wkb.js';

export interface CopyPlan extends Plan {
  srid: number;
}

const NULL = '\\N';
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
/** The two digits of each byte, as one little-endian number. */
const HEX = Uint16Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(byte.toString(16).padStart(2, '0').toUpperCase()).readUInt16LE(),
);

export function convert(bytes: Uint8Array, { columns, srid }: CopyPlan): Converted {
  const rows = new RowReader(bytes, columns);
  const spread = new Spread(rows);
  const { starts, ends } = spread;
  while (spread.nextRow()) {
    for (let i = 0; i < columns.length; i++) {
      if (starts[i]) writeField(starts[i], ends[i]);
      else writeText(NULL);
      writeByte(TAB);
    }
    if (rows.geometry < rows.geometryEnd) writeGeometry(rows.geometry, rows.geometryEnd, srid);
    else writeText(NULL);
    writeByte(NEWLINE);
  }
  return rows.done(undefined);
}

function writeField(start: number, end: number): void {
  const { bytes } = workspace;
  let at = start;
  while (at < end && bytes[at] >= 0x20 && bytes[at] !== BACKSLASH) at++;
  if (at === end) putSource(start, end);
  else writeText(bytes.toString('utf8', start, end).replace(/[\\\t\n\r]/g, (character) => ESCAPES[character]));
}

/** The SRID goes after the type. That is written over the row's own lengths, which have been read. */
function writeGeometry(start: number, end: number, srid: number): void {
  const code = workspace.view.getUint32(start + 1, true);
  workspace.bytes[start - 4] = workspace.bytes[start];
  workspace.view.setUint32(start - 3, (code % WKB_Z) + (code > WKB_Z ? EWKB_Z : 0) + EWKB_SRID, true);
  workspace.view.setUint32(start + 1, srid, true);
  let to = claim(2 * (end - start + 4));
  const { bytes, view } = workspace;
  for (let at = start - 4; at < end; at++, to += 2) view.setUint16(to, HEX[bytes[at]], true);
}
