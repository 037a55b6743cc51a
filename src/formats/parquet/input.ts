import { putBytes } from '../../json/binary.js';
import { writeText } from '../../json/output.js';
import { GEOJSON_OPTIONS } from '../geojson/options.js';
import { defineInput } from '../input.js';
import { GEOMETRY_FIELD } from '../table/columns.js';
import { type TableBatch, TableRecords } from '../table/records.js';
import { readWkb } from '../table/wkb-reader.js';

const OPTIONS = { ...GEOMETRY_FIELD, nanToNull: GEOJSON_OPTIONS.nanToNull };

export const parquetInput = defineInput({
  name: 'parquet',
  summary: 'GeoParquet with WKB, or any Parquet that has a geometry',
  // A header of CSV could start with the same four letters, but would go on as text.
  recognises: (head) => /^PAR[1E]([^\t\r\n -~]|$)/.test(Buffer.from(head.subarray(0, 5)).toString('latin1')),
  extensions: ['.parquet', '.geoparquet'],
  options: OPTIONS,
  isTable: true,
  async *read(input, request) {
    yield* (await import('./reader.js')).readParquet(input, request);
  },
  records: (batch) => new ParquetRecords(batch as TableBatch),
});

/** A row is the length of its properties, those as JSON, and its WKB, of which a null geometry has none. */
class ParquetRecords extends TableRecords {
  private readonly view = new DataView(this.source.buffer, this.source.byteOffset, this.source.length);

  protected writeMembers(start: number, end: number): void {
    const wkb = start + 4 + this.view.getUint32(start, true);
    writeText('"properties":');
    putBytes(this.source, start + 4, wkb);
    writeText(',"geometry":');
    if (wkb < end) readWkb(this.view, wkb, end);
    else writeText('null');
  }
}
