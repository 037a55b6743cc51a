// How steps and batches get to a worker thread.
import { pathToFileURL } from 'node:url';
import type { Converted } from '../../formats/output.js';
import type { Batch } from '../../formats/pieces.js';
import { realPath } from '../../io/paths.js';
import { type Definition, definitionOf, type Step } from '../../steps/definition.js';
import type { Conversion, Orders, Outcome } from '../results.js';

export interface PortableStep {
  module: string;
  name: string;
  options: Step['options'];
}

/** Only a batch and a conversion get a reply. */
export type Request =
  | { kind: 'batch'; batch: Batch; orders: Orders }
  | { kind: 'conversion'; conversion: Conversion }
  /** The size so far of a large feature that is being read. */
  | { kind: 'expect'; bytes: number }
  /** An overflow has been read. */
  | { kind: 'release'; fd: number }
  | { kind: 'exit' };

/** An empty reply says that the worker is ready. */
export interface Reply {
  outcome?: Outcome;
  converted?: Converted;
  error?: unknown;
  isUsage?: boolean;
}

export function findDefinition(exports: object, name: string): Definition | undefined {
  return Object.values(exports)
    .map(definitionOf)
    .find((definition) => definition?.name === name);
}

/** The steps as a worker can load them; undefined if it cannot load them all. */
export async function toPortable(steps: readonly Step[]): Promise<PortableStep[] | undefined> {
  const portable: PortableStep[] = [];
  for (const { definition, options } of steps) {
    const { module, name } = definition;
    // Importing the user's main module in a worker would run their program again.
    if (!module || isMain(module)) return undefined;
    if (findDefinition(await import(module), name) !== definition) return undefined;
    portable.push({ module, name, options });
  }
  return portable;
}

function isMain(module: string): boolean {
  const main = process.argv[1] && pathToFileURL(realPath(process.argv[1])).href;
  return module === main || module.replace(/\.[cm]?[jt]s$/, '') === main;
}
