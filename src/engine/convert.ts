// Writes one output from results, and leaves nothing of it behind if that fails.
import { Document, type Writer } from '../write/document.js';
import { type Output, openSink, type Sink } from '../write/sink.js';
import { Assembler } from './assembler.js';
import type { Job } from './job.js';
import type { Result } from './outcome.js';
import { isSplit } from './settings.js';
import type { Tally } from './tally.js';

export interface Destination {
  output: Output | undefined;
  /** A folder for the output to be written in before it takes its name. */
  staging?: string;
  rejects: Sink;
  tally: Tally;
  /** The output will not hold just the features of one input. */
  isPartial: boolean;
  signal: AbortSignal;
}

export type Producer = (take: (result: Result) => Promise<void>) => Promise<void>;

/** Returns the number of errors that `check` found outside any feature. */
export async function convert(job: Job, destination: Destination, produce: Producer): Promise<number> {
  const { rejects, tally, isPartial, signal } = destination;
  const writer = await openWriter(job, destination);
  return discarding(writer, signal, async () => {
    const assembler = new Assembler(job, writer, rejects, tally, isPartial);
    await produce((result) => assembler.take(result));
    await assembler.finish();
    // The rejects go first: the output may be replacing the only other copy of them.
    await rejects.finish();
    signal.throwIfAborted();
    rejects.commit();
    writer.commit();
    return assembler.errors;
  });
}

/** Runs an action, and then discards what it did not commit. An abort discards at once, as the process may be ending. */
export async function discarding<T>(
  output: { discard(): void },
  signal: AbortSignal,
  action: () => Promise<T>,
): Promise<T> {
  const discard = (): void => output.discard();
  signal.addEventListener('abort', discard);
  try {
    signal.throwIfAborted();
    return await action();
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    signal.removeEventListener('abort', discard);
    discard();
  }
}

/** Writes a small file whole. */
export async function writeWhole(name: string, text: string, staging?: string): Promise<void> {
  const sink = await openSink(name, staging);
  try {
    await sink.write(Buffer.from(text));
    await sink.finish();
    sink.commit();
  } finally {
    sink.discard();
  }
}

async function openWriter({ settings }: Job, { output, staging }: Destination): Promise<Writer> {
  if (isSplit(settings)) return new (await import('../write/split.js')).Split(output as string, settings);
  return new Document(await openSink(output, staging));
}
