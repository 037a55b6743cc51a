import { defineTransform } from '../src/streams/define.js';

/**
 * Passes features on as they are. Around it, a run still converts, merges and splits.
 *
 * @example
 * await run({ input: ['a.geojson', 'b.geojson'], steps: [cat()], output: 'all.ndjson' });
 */
export const cat = defineTransform({
  module: import.meta.url,
  name: 'cat',
  group: 'order',
  summary: 'Change nothing: convert, merge or split',
  details: 'The JSON is checked in full, but geometry is not judged, so a file can be converted before it is repaired.',
  example: 'cat fixtures/parks.geojson --to ndjson',
  keepsExtent: true,
  ordinarily: () => ({}),
  create: () => (feature, emit) => emit(feature),
});
