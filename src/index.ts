// The package's main entry point. What is exported here is kept in every later release.
export type { FileReport, Summary } from './engine/tally.js';
export { type Finding, GeoJSONError } from './errors.js';
export type { Feature as StreamFeature } from './feature/feature.js';
export type { Path } from './geometry/path.js';
export { type RunOptions, run } from './run.js';
export { defineTransform } from './steps/define.js';
export { compose } from './streams/compose.js';
export { type ParseOptions, parse } from './streams/parse.js';
export { type StringifyOptions, stringify } from './streams/stringify.js';
export type { FeatureStream, Reject } from './streams/verdicts.js';
