// What a step is. Everything that runs steps works from these, whatever the user held: a word, a stream or a job file.

import type { Finding, Severity } from '../base/errors.js';
import { isOurs } from '../base/package.js';
import type { BoxPlan, Member } from '../model/collection.js';
import type { Fault } from '../model/fault.js';
import type { Feature } from '../model/feature/feature.js';
import type { InputFile } from '../model/feature/ledger.js';
import type { Extent } from '../model/geometry/extent.js';
import type { Named } from './named.js';
import { type OptionSpecs, type Options, resolveOptions } from './options.js';

/** Handles one feature: changes it or not, and emits it, several made from it, or none. It cannot be async. */
export type Apply = (feature: Feature, emit: (feature: Feature) => void) => void;

export interface Definition<Specs extends OptionSpecs = OptionSpecs> {
  /** `import.meta.url` of a module that exports the step. With it, the step runs in worker threads. */
  module?: string;
  /** As on the command line, and in messages. */
  name: string;
  /** One line for help. */
  summary?: string;
  /** @internal Where help lists it. */
  group?: 'mend' | 'geometry' | 'properties' | 'order' | 'reports' | 'jobs';
  /** @internal A paragraph for help and the docs. */
  details?: string;
  /** @internal What follows `geojson-stream` in a command that works from the project's folder. */
  example?: string;
  options?: Specs;
  /** Promises to emit all the positions that it is given, unmoved, so a collection's `bbox` needs no recomputing. */
  keepsExtent?: boolean;
  /** Called once in each thread that runs the step, before any feature. */
  create(options: Options<Specs>, prepared?: unknown): Apply | Promise<Apply>;
  /** @internal Called once a run. Each thread's `create` gets a clone of the result, and so shares its shared memory. */
  prepare?(options: Options<Specs>, warn: (finding: Finding) => void): unknown;
  /** @internal All that it does to an ordinary feature, or after its gate, if that can be said. See engine/shortcut.ts. */
  ordinarily?(options: Options<Specs>): Ordinarily | undefined;
  /** @internal It needs the features in order. The chain is cut before it, and what it creates runs after the gate. */
  stage?: Stage<Specs>;
  /** @internal It must know a collection's `crs` even if that follows the features. */
  needsCrs?: boolean;
  /** @internal Its results hold only in degrees, or only in the CRS that it was shown. It then needs that CRS too. */
  restsOn?(options: Options<Specs>): 'degrees' | 'crs' | undefined;
  /** @internal It takes positions to another CRS. It returns the one that they are in, if its options say so. */
  convertsFrom?(options: Options<Specs>): string | undefined;
  /** @internal It wants a collection whose `features` is null read as an empty one. */
  mendsNullFeatures?: boolean;
  /** @internal It loads a module of the user's. */
  runsUserCode?: boolean;
  /** @internal Whether it may take any time at all over a small feature. A user's own code always may. */
  mayStall?(options: Options<Specs>): boolean;
  /** @internal The properties that its options name. */
  names?(options: Options<Specs>): Named[];
  /** @internal Throws a UsageError for options that make no sense together. */
  check?(options: Options<Specs>): void;
  /** @internal Called on the main thread with a collection's members before its features, and again after them. */
  collection?(collection: Collection, options: Options<Specs>): void | Promise<void>;
}

/** @internal With nothing set, the step passes the feature on as it is. */
export interface Ordinarily {
  /** It checks the feature, and this is what each rule's faults are to it. */
  judges?: Record<string, Severity | undefined>;
  /** That holds only if there is no altitude. */
  ifFlat?: boolean;
  winds?: 'right' | 'left';
  addsBox?: boolean;
}

/** @internal */
export interface Stage<Specs extends OptionSpecs> {
  /** What is done in the one place: all pass, or the first of each key and those with none, or all in the order of their keys. */
  gate: 'all' | 'first' | 'sorted';
  key?(options: Options<Specs>): WriteKey | Promise<WriteKey>;
}

/** @internal Writes a feature's key to the output. For `first` that is 16 bytes, or none. */
export type WriteKey = (feature: Feature) => void;

/** @internal A step with its options resolved. */
export interface Step {
  definition: Definition;
  options: Options<OptionSpecs>;
}

/** @internal A collection on its way through the steps. Each sees what those before it left. */
export interface Collection {
  /** Those before the features, or with `isFooter` those after them. */
  members: Member[];
  isFooter: boolean;
  /** Its `features` was null. */
  wasNull: boolean;
  /** With `isFooter`, the members before the features as this step saw them. */
  header: readonly Member[];
  /** It is not in the input: it stands for records that are in no collection, or for an end that was not read. */
  isImplied: boolean;
  /** The `crs` that the features were taken to be in. */
  crs: unknown;
  box: BoxPlan;
  /** With `isFooter`, the extent of the features that `validate` saw. */
  validated: Extent | undefined;
  input: InputFile;
  /** An error ends the run, since a collection cannot be set aside. Without a member it is about the whole. */
  report(fault: Fault, member?: Member): void;
  count(what: string): void;
}

/** @internal */
export function makeStep(definition: Definition, given: unknown, spell?: (name: string) => string): Step {
  const options = resolveOptions(definition.name, definition.options ?? {}, given, { spell });
  definition.check?.(options);
  return { definition, options };
}

/** @internal The definition behind what `defineTransform` returned, also if another copy of this package made it. */
export function definitionOf(value: unknown): Definition | undefined {
  return typeof value === 'function' ? (value as { [DEFINITION]?: Definition })[DEFINITION] : undefined;
}

/** @internal */
export const DEFINITION = Symbol.for('geojson-stream.definition');

/** @internal The steps behind one of this package's streams. */
export const STEPS = Symbol.for('geojson-stream.steps');

/** @internal Remembers what was made for a step's options, for a hook that is called with them again and again. */
export function oncePerOptions<Given extends object, Made>(make: (options: Given) => Made): (options: Given) => Made {
  const made = new WeakMap<Given, Made>();
  return (options) => {
    if (!made.has(options)) made.set(options, make(options));
    return made.get(options) as Made;
  };
}

/** @internal */
export function runsUserCode({ definition: { module, runsUserCode } }: Step): boolean {
  return runsUserCode === true || !module || !isOurs(module);
}

/** @internal */
export function needsCrs({ definition, options }: Step): boolean {
  return definition.needsCrs === true || definition.restsOn?.(options) !== undefined;
}

/** @internal What each step's `prepare` gives. */
export async function prepareSteps(steps: readonly Step[], warn: (finding: Finding) => void): Promise<unknown[]> {
  const prepared: unknown[] = [];
  for (const { definition, options } of steps) prepared.push(await definition.prepare?.(options, warn));
  return prepared;
}
