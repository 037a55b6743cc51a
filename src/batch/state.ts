// What a batch job remembers for `--resume`, in a hidden folder beside its outputs. docs/batch.md gives the format.
// Each output has files of its own, so any number of processes and machines can work in one folder.

import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { linkedText } from '../algorithms/crs/lookup.js';
import { UsageError } from '../base/errors.js';
import { isOurs } from '../base/package.js';
import { quote } from '../base/words.js';
import type { Job } from '../engine/job.js';
import type { Counted } from '../engine/results.js';
import type { Settings } from '../engine/settings.js';
import { READ_OPTIONS, skips, WRITE_OPTIONS } from '../engine/settings.js';
import { readRange } from '../io/inputs.js';
import { realPath, stampOf } from '../io/paths.js';
import type { InputFile } from '../model/feature/ledger.js';
import type { Step } from '../steps/definition.js';

export const STATE_VERSION = 2;
export const STATE_FOLDER = '.geojson-stream';

/** As `stampOf` gives it. */
export type Stamp = string;

export interface Receipt {
  version: number;
  /** Since version 2: the input's path from the output folder, and the digest of each file that it links to. */
  source?: string;
  linked?: Record<string, string>;
  input: Stamp;
  recipe: string;
  output: Stamp;
  counts: Counted;
}

const DIGEST_DIGITS = 32;
const DIGEST_CHUNK = 2 ** 22;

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

/** The way from the output folder to a file. It tells inputs apart, and stays the same if both are moved together. */
export function wayTo(outDir: string, file: string): string {
  return path.relative(realPath(outDir), realPath(file)).replaceAll(path.sep, '/');
}

export function digest(text: string | Uint8Array): string {
  return createHash('sha256').update(text).digest('hex').slice(0, DIGEST_DIGITS);
}

/** A digest of all that decides the bytes of an output, other than its input. Options that are not set leave no trace. */
export function recipeOf({ steps, settings }: Pick<Job, 'steps' | 'settings'>): string {
  const names = Object.keys({ ...READ_OPTIONS, ...WRITE_OPTIONS }) as (keyof Settings)[];
  const options = Object.fromEntries(names.map((name) => [name, settings[name]]));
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
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  // What came through a pipe cannot be compared.
  if (!stats?.isFile()) return stats ? randomUUID() : name;
  const hash = createHash('sha256');
  for (let at = 0; at < stats.size; at += DIGEST_CHUNK)
    hash.update(readRange(file, at, Math.min(at + DIGEST_CHUNK, stats.size)));
  return hash.digest('hex').slice(0, DIGEST_DIGITS);
}

/** The counts of the run that made an output, if it and its input and recipe are unchanged since. */
export function finishedCounts(
  outDir: string,
  name: string,
  input: string,
  recipe: string,
  keepsRejects: boolean,
): Counted | undefined {
  const places = placesOf(outDir, name);
  const receipt = readReceipt(places.receipt);
  if (receipt?.input !== stampOf(input) || receipt.recipe !== recipe || receipt.output !== stampOf(places.output))
    return undefined;
  const { source = wayTo(outDir, input), linked = {}, counts } = receipt;
  const lacksRejects = keepsRejects && counts.rejected && !fs.existsSync(places.rejects);
  return source === wayTo(outDir, input) && isCurrent(linked, input) && !lacksRejects ? counts : undefined;
}

export function digestsOf(linked: InputFile['linked']): Record<string, string> {
  return Object.fromEntries(Object.entries(linked).map(([href, text]) => [href, digest(text)]));
}

/** Whether the files that an input links to still have these digests. */
export function isCurrent(digests: Record<string, string>, input: string): boolean {
  return Object.entries(digests).every(([href, then]) => digest(linkedText(href, input)) === then);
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
