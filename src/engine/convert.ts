// Writes one output from results, and leaves nothing of it behind if that fails.
import { Document, type Writer } from '../formats/geojson/document.js';
import { type Output, openSink } from '../io/outputs.js';
import type { Sink } from '../io/sink.js';
import { Assembler } from './assembler.js';
import type { Job } from './job.js';
import type { Result } from './outcome.js';
import type { Outlet } from './outlet.js';
import type { Tally } from './tally.js';

export interface Destination {
  output: Output | undefined;
  /** For a split output: the text before, between and after the places of a part's name. */
  template?: readonly string[];
  /** Without one, a reader that goes away is a failure like any other. */
  outlet?: Outlet;
  /** A folder for the output to be written in before it takes its name. */
  staging?: string;
  rejects: Sink;
  tally: Tally;
  /** The output will not hold just the features of one input. */
  isPartial: boolean;
  signal: AbortSignal;
}

export type Producer = (take: (result: Result) => Promise<void>) => Promise<void>;

const READER_GONE = Symbol('the reader has gone');

/** Returns the assembler, for what it has learned. */
export async function convert(job: Job, destination: Destination, produce: Producer): Promise<Assembler> {
  const { rejects, tally, isPartial, signal, outlet } = destination;
  const writer = await openWriter(job, destination);
  return discarding(writer, signal, async () => {
    const assembler = new Assembler(job, writer, rejects, tally, isPartial);
    const take = async (result: Result): Promise<void> => {
      try {
        await assembler.take(result);
      } finally {
        if (outlet) outlet.ending = assembler.ending;
      }
      // The verdict of `check` is its exit status, so it goes on unread until it has one.
      if (outlet?.closed && (job.ending !== 'check' || assembler.errors + tally.rejected > 0)) throw READER_GONE;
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
    if (isWhole) writer.commit();
    return assembler;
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

async function openWriter({ settings }: Job, { output, template, staging, outlet }: Destination): Promise<Writer> {
  if (template) return new (await import('./split.js')).Split(template, settings);
  const sink = await openSink(output, staging);
  return new Document(outlet?.watch(sink) ?? sink);
}
