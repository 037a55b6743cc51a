// Where bytes go: a file, a pipe or a stream, through gzip if its name asks for that.

import fs from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ioError, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { AtomicFile, writeAll } from './atomic.js';
import { checkInherited, descriptorOf } from './paths.js';
import type { Sink } from './sink.js';
import { NO_SINK } from './sink.js';

/** A path, `-` for standard output, or a stream. */
export type Output = string | NodeJS.WritableStream;

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name);
}

/** The descriptor that an output stands for, if it is open already. */
export function descriptorOfOutput(output: Output | undefined): number | undefined {
  if (output === '-' || output === process.stdout) return 1;
  return typeof output === 'string' ? descriptorOf(output) : undefined;
}

export async function openSink(output: Output | undefined, staging?: string): Promise<Sink> {
  if (output === undefined) return NO_SINK;
  if (typeof output !== 'string') return streamSink(output as Writable);
  const gzip = isGzipName(output) ? await import('./gzip.js') : undefined;
  const fd = descriptorOfOutput(output);
  let sink: Sink;
  if (fd !== undefined) sink = descriptorSink(fd, output);
  else sink = isDevice(output) ? streamSink(fs.createWriteStream(output), output) : new AtomicFile(output, staging);
  return gzip ? gzip.gzipSink(sink) : sink;
}

/** Tells the reader of an output stream that no more is coming, and that what came is not whole. */
export function abandon(output: Output | undefined): void {
  if (typeof output === 'object' && !isShared(output)) (output as Writable).destroy?.();
}

function isShared(stream: unknown): boolean {
  return stream === process.stdout || stream === process.stderr;
}

function descriptorSink(fd: number, output: string): Sink {
  const name = output === '-' ? 'standard output' : output;
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw ioError('write', name, error);
    }
  };
  const stats = attempt(() => fs.fstatSync(fd));
  checkInherited(fd, name, 'write');
  if (fd === 1 && (stats.isFIFO() || stats.isSocket())) return streamSink(process.stdout, name);
  if (fd > 2 && stats.isFIFO()) return streamSink(fs.createWriteStream(output), name);
  // For a file, Node's own stream does not notice a write that a full disk cuts short.
  return { ...NO_SINK, write: (bytes) => attempt(() => writeAll(fd, bytes)) };
}

export function isDevice(name: string): boolean {
  let stats: fs.Stats | undefined;
  try {
    stats = fs.statSync(name, { throwIfNoEntry: false });
  } catch (error) {
    throw ioError('write', name, error);
  }
  if (stats?.isDirectory() || name.endsWith('/')) {
    throw new UsageError(
      `the output ${quote(name)} is a folder`,
      'Name a file, or use --out-dir for one output per input.',
    );
  }
  return stats !== undefined && !stats.isFile();
}

/** `name` is given for a stream of our own, which is done with a chunk when it calls back. */
function streamSink(stream: Writable, name?: string): Sink {
  const staysOpen = isShared(stream);
  let isCommitted = false;
  let onFailure = (_: unknown): void => {};
  let failure: unknown;
  const fail = (error: unknown): void => {
    failure ??= name ? ioError('write', name, error) : error;
    onFailure(failure);
  };
  const closing = staysOpen ? undefined : finished(stream, { readable: false }).catch(fail);
  if (staysOpen) stream.on('error', fail);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        onFailure = reject;
        stream.write(name || staysOpen ? bytes : Buffer.from(bytes), (error) =>
          error ? fail(stream.errored ?? error) : resolve(),
        );
      }),
    async finish() {
      if (!staysOpen) stream.end();
      await closing;
      if (failure) throw failure;
    },
    commit() {
      isCommitted = true;
      if (staysOpen) stream.off('error', fail);
    },
    discard() {
      // A failed write calls back first and emits its error later, which must still find a listener.
      if (staysOpen) setImmediate(() => stream.off('error', fail));
      else if (!isCommitted) stream.destroy?.();
    },
  };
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
