// The facts of FlatGeobuf 3: its magic bytes, a header, an index if the header says so, and the features. The header and
// each feature are FlatBuffers after their length. The enums number the fields of each table.
import { TABLE_OPTIONS } from '../table/columns.js';

export const MAGIC = 'fgb\x03fgb\x01';

export enum HeaderField {
  Name,
  Envelope,
  GeometryType,
  HasZ,
  HasM,
  HasT,
  HasTM,
  Columns,
  FeaturesCount,
  IndexNodeSize,
  Crs,
}
export enum ColumnField {
  Name,
  Type,
}
export enum CrsField {
  Org,
  Code,
  Name,
  Description,
  Wkt,
  CodeString,
}
export enum FeatureField {
  Geometry,
  Properties,
  Columns,
}
export enum GeometryField {
  Ends,
  Xy,
  Z,
  M,
  T,
  Tm,
  Type,
  Parts,
}

export enum ValueType {
  Byte,
  UByte,
  Bool,
  Short,
  UShort,
  Int,
  UInt,
  Long,
  ULong,
  Float,
  Double,
  String,
  Json,
  DateTime,
  Binary,
}

/** How many children a node of the index has, unless the header says otherwise. */
export const NODE_SIZE = 16;
/** A box of four doubles, and the offset of a feature or the number of a first child. */
export const NODE_BYTES = 40;

/** How many nodes each level of the index has, from the leaves to the root. */
export function levelSizes(features: number, nodeSize = NODE_SIZE): number[] {
  const sizes = [features];
  do sizes.push(Math.ceil(sizes[sizes.length - 1] / nodeSize));
  while (sizes[sizes.length - 1] > 1);
  return sizes;
}

export const FLATGEOBUF_OPTIONS = {
  ...TABLE_OPTIONS,
  noIndex: { type: 'boolean', describe: 'Write FlatGeobuf without its index, which keeps the order of the features' },
} as const;
