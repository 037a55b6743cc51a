// An output in many files. Their features gather in a hidden folder, and all take their names once the run is done.
// No file stays open, so the number of parts has no limit.

import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ioError, UsageError } from '../base/errors.js';
import type { OutputFormat, WriteContext } from '../formats/output.js';
import { MadeFolders, writeAll } from '../io/atomic.js';
import { recycle } from '../io/buffers.js';
import { isGzipName } from '../io/outputs.js';
import { PartNames } from '../io/part-names.js';
import { followLinks } from '../io/paths.js';
import { NO_SINK } from '../io/sink.js';
import { readBack } from '../io/spool.js';
import { moveInto, temporaryIn } from '../io/temporary.js';
import type { Destination } from './destination.js';
import { openWriter } from './destination.js';
import type { Encoded } from './results.js';

export interface SplitOptions {
  splitCount?: number;
  splitSize?: number;
  splitBy?: string;
}

interface Part {
  key: string;
  /** Its number among the parts of its key. */
  number: number;
  /** Where its text gathers. */
  file: string;
  count: number;
  size: number;
  /** The length of each block of whole features in that file. */
  blocks: number[];
  total: unknown;
  /** Its name, and the file that this leads to. Known once all parts are. */
  name: string;
  target: string;
}

/** Text waits in memory up to this size in all, so that a file is not opened for every feature. */
const BUFFER_BYTES = 16 * 2 ** 20;

export class Split implements Destination {
  private readonly parts: Part[] = [];
  private readonly current = new Map<string, Part>();
  private readonly waiting = new Map<Part, Uint8Array[]>();
  private waitingBytes = 0;
  private readonly folders = new MadeFolders();
  private readonly staging: string;
  private format!: OutputFormat;
  private context!: WriteContext;
  private overhead: number | undefined;

  private readonly pattern: string;

  /** `template` is the text before, between and after the places of a part's name. */
  constructor(
    private readonly template: readonly string[],
    private readonly options: SplitOptions,
  ) {
    this.pattern = template.join('{}');
    this.staging = temporaryIn(path.resolve(path.dirname(`${template[0]}x`)));
    this.attempt(() => this.folders.make(this.staging));
  }

  open(format: OutputFormat, context: WriteContext): void {
    [this.format, this.context] = [format, context];
  }

  write({ bytes, cuts = [] }: Encoded): void {
    const copy = Buffer.from(bytes);
    let start = 0;
    for (const { key, end, total } of cuts) {
      const part = this.partFor(key, end - start);
      if (!this.waiting.get(part)?.push(copy.subarray(start, end))) this.waiting.set(part, [copy.subarray(start, end)]);
      part.count++;
      part.size += end - start;
      this.format.total?.merge(part.total, total);
      start = end;
    }
    this.waitingBytes += start;
    if (this.waitingBytes > BUFFER_BYTES) this.flush();
  }

  async finish(whole: unknown): Promise<void> {
    this.flush();
    if (this.format.open || isGzipName(this.pattern)) for (const part of this.parts) await this.rewrite(part, whole);
    this.place();
  }

  /** Makes a file of a part's features, through the format's writer and gzip. */
  private async rewrite(part: Part, whole: unknown): Promise<void> {
    const [encoded, file] = [part.file, `${part.file}.done`];
    const [from, to] = this.attempt(() => [fs.openSync(encoded, 'r'), fs.openSync(file, 'w')]);
    const plain = { ...NO_SINK, write: (bytes: Uint8Array) => this.attempt(() => writeAll(to, bytes)) };
    const sink = isGzipName(this.pattern) ? (await import('../io/gzip.js')).gzipSink(plain) : plain;
    const writer = openWriter(this.format, sink, this.context);
    try {
      let start = 0;
      for (const length of part.blocks) {
        const bytes = readBack({ fd: from, folder: this.staging, size: part.size }, start, length);
        await writer.write(bytes);
        recycle(bytes);
        start += length;
        await nextTurn();
      }
      await writer.finish(part.total, whole);
      await sink.finish();
    } finally {
      writer.discard?.();
      for (const fd of [from, to]) fs.closeSync(fd);
    }
    fs.rmSync(encoded);
    part.file = file;
  }

  /** Does all that can fail for one part, such as a folder in its way, before any takes the place of an old file. */
  private place(): void {
    const { splitBy, splitCount, splitSize } = this.options;
    const isNumbered = splitCount !== undefined || splitSize !== undefined;
    const names = new PartNames(splitBy !== undefined, isNumbered ? this.parts.length : undefined);
    for (const part of this.parts) {
      part.name = this.template.join(names.nameOf(part.key, part.number));
      this.attempt(() => {
        part.target = followLinks(part.name);
        const [folder, old] = [path.dirname(part.target), fs.statSync(part.target, { throwIfNoEntry: false })];
        if (old && !old.isFile())
          throw new UsageError(
            `cannot write ${part.name}: it is ${old.isDirectory() ? 'a folder' : 'no ordinary file'}`,
            'Move it away, or name the parts in another way.',
          );
        if (old) fs.chmodSync(part.file, old.mode & 0o7777);
        this.folders.make(folder);
        if (folder !== path.dirname(this.staging)) part.file = moveInto(folder, part.file);
      }, part.name);
    }
  }

  commit(): void {
    for (const { file, target, name } of this.parts) this.attempt(() => fs.renameSync(file, target), name);
    this.attempt(() => fs.rmdirSync(this.staging));
  }

  discard(): void {
    if (!fs.existsSync(this.staging)) return;
    for (const { file, target } of this.parts) if (target) fs.rmSync(file, { force: true });
    fs.rmSync(this.staging, { recursive: true });
    this.folders.undo();
  }

  private partFor(key: string, length: number): Part {
    const { splitCount = Infinity, splitSize = Infinity } = this.options;
    const last = this.current.get(key);
    this.overhead ??= this.format.overhead?.(this.context.collection) ?? 0;
    if (
      last &&
      last.count < splitCount &&
      (last.size + length) * (this.format.growth ?? 1) + this.overhead <= splitSize
    )
      return last;
    const file = path.join(this.staging, String(this.parts.length));
    const part = {
      key,
      number: last ? last.number + 1 : 0,
      file,
      count: 0,
      size: 0,
      blocks: [],
      total: this.format.total?.empty(),
      name: '',
      target: '',
    };
    this.parts.push(part);
    this.current.set(key, part);
    return part;
  }

  private flush(): void {
    for (const [{ file, blocks }, texts] of this.waiting) {
      const block = Buffer.concat(texts);
      this.attempt(() => fs.appendFileSync(file, block));
      blocks.push(block.length);
    }
    this.waiting.clear();
    this.waitingBytes = 0;
  }

  private attempt<T>(action: () => T, name = this.pattern): T {
    try {
      return action();
    } catch (error) {
      throw ioError('write', name, error);
    }
  }
}
