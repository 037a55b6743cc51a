// What a run is to do, once its options are checked.

import type { ReportStyle } from '../base/colour.js';
import { type ReadOptions, rootPointer } from '../formats/geojson/reader.js';
import type { Ending } from '../formats/registry.js';
import type { Step } from '../steps/definition.js';
import type { InputEdge, Orders } from './outcome.js';
import { DEFAULT_MAX_FEATURE_SIZE, isSplit, type Settings, skips } from './settings.js';

export interface Job {
  steps: readonly Step[];
  settings: Settings;
  /** Undefined leaves it to the input. */
  ending: Ending | undefined;
  reportStyle: ReportStyle;
  /** How many warnings of each rule, and how many errors, are wanted in full. */
  warningSample: number;
  errorSample: number;
}

export function readOptionsFor({ settings, ending, steps }: Job, file: string | null): ReadOptions {
  const { encoding, jsonc, nanToNull, path, maxFeatureSize = DEFAULT_MAX_FEATURE_SIZE } = settings;
  return {
    file,
    encoding,
    jsonc,
    nanToNull,
    path,
    maxFeatureSize,
    goesOn: skips(settings) || ending === 'check',
    allowsNullFeatures: steps.some(({ definition }) => definition.mendsNullFeatures),
  };
}

export function ordersFor(job: Job, ending: Ending, { file, path }: InputEdge): Orders {
  const { settings, reportStyle } = job;
  return {
    file,
    root: rootPointer(settings.path),
    path,
    ending,
    geometryField: settings.geometryField ?? 'geometry',
    reportStyle,
    skips: skips(settings) || ending === 'check',
    keepsRejectText: settings.rejects !== undefined,
    givenCrs: givenCrsOf(job),
    warningSample: ending === 'check' ? Infinity : job.warningSample,
    errorSample: job.errorSample,
    isSplit: isSplit(settings),
    splitBy: settings.splitBy,
    limit: settings.limit ?? Infinity,
  };
}

export function wantsLateCrs({ steps, settings }: Job): boolean {
  return (
    settings.from !== 'rejects' &&
    (settings.rejects !== undefined || steps.some(({ definition }) => definition.needsCrs))
  );
}

/** The CRS that the first step to convert positions is told that they are in. */
export function givenCrsOf({ steps }: Job): string | undefined {
  const step = steps.find(({ definition }) => definition.convertsFrom);
  return step?.definition.convertsFrom?.(step.options);
}
