// The header of a FlatGeobuf file, and then its features, by way of the index if it has one.
import { Builder } from 'flatbuffers';
import { figure } from '../../base/words.js';
import { authorityOf, type CrsFacts, UNKNOWN_CRS } from '../../model/feature/crs.js';
import { isEmpty } from '../../model/geometry/bounds.js';
import type { WriteContext } from '../output.js';
import type { ColumnType } from '../table/columns.js';
import type { Schema } from '../table/schema.js';
import { WKB_TYPES } from '../table/wkb.js';
import { type Facts, type TableFile, type TableSink, warnOfCrs } from '../table/writer.js';
import type { FeaturePlan } from './features.js';
import { ColumnField, CrsField, type FLATGEOBUF_OPTIONS, HeaderField, MAGIC, NODE_SIZE, ValueType } from './layout.js';
import { IndexedFeatures } from './tree.js';

export { convert } from './features.js';

const TYPES: Record<ColumnType, ValueType> = {
  boolean: ValueType.Bool,
  integer: ValueType.Long,
  double: ValueType.Double,
  text: ValueType.String,
  json: ValueType.Json,
  date: ValueType.DateTime,
  timestamp: ValueType.DateTime,
};

export function openFile(sink: TableSink, context: WriteContext<typeof FLATGEOBUF_OPTIONS>): TableFile {
  let indexed: IndexedFeatures | undefined;
  return {
    naming: { added: [] },
    // The header says whether there are altitudes.
    streams: false,
    greet: () => sink.write(Buffer.from(MAGIC)),
    async begin(schema, known): Promise<FeaturePlan> {
      const facts = known as Facts;
      const { rows, blanks, bounds } = facts.survey;
      if (rows && !blanks && !context.options.noIndex) indexed = new IndexedFeatures(rows, context.tempDir);
      warnOfGaps(facts, context.options.noIndex === true);
      await sink.write(headerOf(schema, facts, indexed !== undefined));
      return { columns: schema.columns, hasZ: facts.whole.raised !== 0, bounds: indexed && bounds };
    },
    add({ bytes, notes }) {
      context.count('geometries given an altitude of 0', notes);
      return indexed ? indexed.add(bytes) : sink.write(bytes);
    },
    end: () => indexed?.writeTo(sink),
    discard: () => indexed?.close(),
  };
}

function warnOfGaps(facts: Facts, wantsNoIndex: boolean): void {
  const { whole, crs, warn } = facts;
  if (whole.blanks && !wantsNoIndex) {
    const message = `the index is left out, as it has no place for null or empty geometries, and there are ${figure(whole.blanks)}`;
    warn('index-left-out', message, "Drop them with filter '$positions > 0', or pass --no-index.");
  }
  if (whole.raised && Number.isNaN(whole.bounds[2])) {
    const message = 'in FlatGeobuf all geometries have altitudes or none do, so those without are put at 0';
    warn('altitude-added', message, 'Add the strip-altitude step, or write another format.');
  }
  if (!crs.code && !crs.wkt) warnOfCrs(facts, 'it says that its CRS is unknown');
}

function headerOf({ columns }: Schema, { survey, whole, crs }: Facts, hasIndex: boolean): Uint8Array {
  const builder = new Builder();
  const tables = columns.map(({ name, type }) => {
    const text = builder.createString(name);
    builder.startObject(ColumnField.Type + 1);
    builder.addFieldOffset(ColumnField.Name, text, 0);
    builder.addFieldInt8(ColumnField.Type, TYPES[type], 0);
    return builder.endObject();
  });
  builder.startVector(4, tables.length, 4);
  for (const table of tables.toReversed()) builder.addOffset(table);
  const columnList = builder.endVector();
  const { bounds } = survey;
  builder.startVector(8, 4, 8);
  for (const side of [4, 3, 1, 0]) builder.addFloat64(bounds[side]);
  const envelope = builder.endVector();
  const crsTable = addCrs(builder, crs);
  const code = Math.log2(whole.flat | whole.raised);
  builder.startObject(HeaderField.Crs + 1);
  builder.addFieldOffset(HeaderField.Envelope, isEmpty(bounds) ? 0 : envelope, 0);
  builder.addFieldInt8(HeaderField.GeometryType, WKB_TYPES[code] ? code : 0, 0);
  builder.addFieldInt8(HeaderField.HasZ, Number(whole.raised !== 0), 0);
  builder.addFieldOffset(HeaderField.Columns, columnList, 0);
  builder.addFieldInt64(HeaderField.FeaturesCount, BigInt(survey.rows), 0n);
  builder.addFieldInt16(HeaderField.IndexNodeSize, hasIndex ? NODE_SIZE : 0, NODE_SIZE);
  builder.addFieldOffset(HeaderField.Crs, crsTable, 0);
  builder.finishSizePrefixed(builder.endObject());
  return builder.asUint8Array();
}

function addCrs(builder: Builder, { code, wkt }: CrsFacts): number {
  const field = code ? CrsField.Org : wkt ? CrsField.Wkt : CrsField.Name;
  const text = builder.createString(code ? authorityOf(code) : (wkt ?? UNKNOWN_CRS));
  builder.startObject(CrsField.Wkt + 1);
  builder.addFieldOffset(field, text, 0);
  builder.addFieldInt32(CrsField.Code, code ?? 0, 0);
  return builder.endObject();
}
