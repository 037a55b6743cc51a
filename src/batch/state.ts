// What a batch job remembers for `--resume`, in a hidden folder beside its outputs. docs/batch.md gives the format.
// Each output has files of its own, so any number of processes and machines can work in one folder.

import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Job } from '../engine/job.js';
import { skips } from '../engine/settings.js';
import type { Counted } from '../engine/tally.js';
import { UsageError } from '../errors.js';
import { isOurs } from '../package.js';
import type { Step } from '../steps/definition.js';
import { quote } from '../words.js';

export const STATE_VERSION = 1;
export const STATE_FOLDER = '.geojson-stream';

/** A file's size and modification time, by which a change to it is noticed. */
export type Stamp = string;

export interface Receipt {
  version: number;
  input: Stamp;
  recipe: string;
  output: Stamp;
  counts: Counted;
}

export interface Places {
  output: string;
  receipt: string;
  rejects: string;
  /** Holds unfinished files and finished shards, until the output is done. */
  work: string;
}

/** `name` is the output's path relative to `outDir`. */
export function placesOf(outDir: string, name: string): Places {
  const stem = path.join(outDir, STATE_FOLDER, digest(name.replaceAll(path.sep, '/')));
  return { output: path.join(outDir, name), receipt: `${stem}.json`, rejects: `${stem}.rejects`, work: `${stem}.work` };
}

export function stampOf(file: string): Stamp {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.size}:${stats.mtimeNs}` : 'missing';
}

export function digest(text: string | Uint8Array): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** A digest of all that decides the bytes of an output, other than its input. Options that are not set leave no trace. */
export function recipeOf({ steps, settings }: Job): string {
  const { format, geometryField, limit, encoding, jsonc, nanToNull, path: at, maxFeatureSize } = settings;
  const options = { format, geometryField, limit, encoding, jsonc, nanToNull, path: at, maxFeatureSize };
  const recipe = [
    steps.map(describeStep),
    sortedEntries({ ...options, skips: skips(settings), rejects: settings.rejects !== undefined }),
  ];
  return digest(JSON.stringify(recipe));
}

/** A user's module counts by its content. A step without one may hold any state, and so never counts as unchanged. */
function describeStep({ definition, options }: Step): unknown {
  const { name, module, options: specs = {} } = definition;
  const values = sortedEntries(options).map(([key, value]) => [
    key,
    specs[key]?.isPath ? contentOf(value as string) : value,
  ]);
  return module && isOurs(module) ? [name, values] : [name, values, module ? contentOf(module) : randomUUID()];
}

function sortedEntries(options: object): [string, unknown][] {
  return Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== false)
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export function contentOf(name: string): string {
  const file = name.startsWith('file:') ? fileURLToPath(name) : name;
  return fs.existsSync(file) ? digest(fs.readFileSync(file)) : name;
}

/** The counts of the run that made an output, if it and its input and recipe are unchanged since. */
export function finishedCounts(
  places: Places,
  input: Stamp,
  recipe: string,
  keepsRejects: boolean,
): Counted | undefined {
  const receipt = readReceipt(places.receipt);
  const isCurrent = receipt?.input === input && receipt.recipe === recipe && receipt.output === stampOf(places.output);
  return isCurrent && !(keepsRejects && receipt.counts.rejected && !fs.existsSync(places.rejects))
    ? receipt.counts
    : undefined;
}

/** One that is missing or damaged only means that the work is done again. */
function readReceipt(file: string): Receipt | undefined {
  let receipt: Receipt | undefined;
  try {
    receipt = JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
  if (receipt && receipt.version > STATE_VERSION) {
    throw new UsageError(
      `the resume state ${quote(file)} has version ${receipt.version}, from a later release`,
      'Upgrade, or run without --resume.',
    );
  }
  return receipt?.counts ? receipt : undefined;
}
