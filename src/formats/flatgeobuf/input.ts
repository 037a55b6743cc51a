import { GEOJSON_OPTIONS } from '../geojson/options.js';
import { defineInput } from '../input.js';
import { type FeatureBatch, FeatureRecords } from './records.js';

export const flatgeobufInput = defineInput({
  name: 'flatgeobuf',
  summary: 'FlatGeobuf, with or without an index',
  recognises: (head) => Buffer.from(head.subarray(0, 3)).toString() === 'fgb' && head[3] < 9,
  extensions: ['.fgb'],
  options: { nanToNull: GEOJSON_OPTIONS.nanToNull },
  isTable: true,
  async *read(input, request) {
    yield* (await import('./reader.js')).readFlatGeobuf(input, request);
  },
  records: (batch) => new FeatureRecords(batch as FeatureBatch),
});
