// The package's main entry point. What is exported here is kept in every later release.

export { type Finding, GeoJSONError } from './base/errors.js';
export type { FileReport, Summary } from './engine/summary.js';
export type { Feature as StreamFeature } from './model/feature/feature.js';
export type { Path } from './model/geometry/path.js';
export { type RunOptions, run } from './run.js';
export { compose } from './streams/compose.js';
export { defineTransform } from './streams/define.js';
export { type ParseOptions, parse } from './streams/parse.js';
export { type StringifyOptions, stringify } from './streams/stringify.js';
export type { FeatureStream, Reject } from './streams/verdicts.js';
