// Writes one output from results, and leaves nothing of it behind if that fails.

import { type Output, openSink } from '../io/outputs.js';
import { discarding } from './abort.js';
import { Assembler, type Setting } from './assemble.js';
import type { Destination } from './destination.js';
import { oneFile } from './destination.js';
import type { Job } from './job.js';
import type { Outlet } from './outlet.js';
import type { Result, Take } from './results.js';

export interface Target extends Setting {
  output: Output | undefined;
  /** For a split output: the text before, between and after the places of a part's name. */
  template?: readonly string[];
  /** Without one, a reader that goes away is a failure like any other. */
  outlet?: Outlet;
  /** A folder for the output to be written in before it takes its name. */
  staging?: string;
  signal: AbortSignal;
}

export type Producer = (take: Take) => Promise<void>;

const READER_GONE = Symbol('the reader has gone');

/** Returns the assembler, for what it has learned. */
export async function writeOutput(job: Job, target: Target, produce: Producer): Promise<Assembler> {
  const { rejects, signal, outlet } = target;
  const destination = await openDestination(job, target);
  return discarding(destination, signal, async () => {
    const assembler = new Assembler(job, destination, target);
    const take = async (result: Result): Promise<void> => {
      try {
        await assembler.take(result);
      } finally {
        if (outlet && assembler.hasFeatures) outlet.format = assembler.format;
      }
      // A list of findings has its verdict in the exit status, so it goes on unread until it has one.
      if (outlet?.closed && (!job.format?.listsFindings || assembler.hasErrors)) throw READER_GONE;
    };
    const isWhole = await produce(take).then(
      () => true,
      (error) => error !== READER_GONE && Promise.reject(error),
    );
    // The rejects go first: the output must not look whole without them, and may replace the only other copy of them.
    await rejects.finish();
    if (isWhole) await assembler.finish();
    signal.throwIfAborted();
    rejects.commit();
    if (isWhole) destination.commit();
    return assembler;
  });
}

async function openDestination({ settings }: Job, { output, template, staging, outlet }: Target): Promise<Destination> {
  if (template) return new (await import('./split.js')).Split(template, settings);
  const sink = await openSink(output, staging);
  return oneFile(outlet?.watch(sink) ?? sink);
}
