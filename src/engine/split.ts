// Many output documents. Their features gather in a hidden folder, and all take their names once the run is done.
// No file stays open, so the number of parts has no limit.
import fs from 'node:fs';
import path from 'node:path';
import { ioError, UsageError } from '../base/errors.js';
import type { Cut, Encoded, Writer } from '../formats/geojson/document.js';
import type { Envelope } from '../formats/geojson/envelope.js';
import { MadeFolders } from '../io/atomic.js';
import { isGzipName } from '../io/outputs.js';
import { PartNames } from '../io/part-names.js';
import { followLinks } from '../io/paths.js';
import { moveInto, temporaryIn } from '../io/temporary.js';
import { addExtent, type Extent, emptyExtent } from '../model/geometry/extent.js';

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
  extent: Extent;
  /** Its name, and the file that this leads to. Known once all parts are. */
  name: string;
  target: string;
}

/** Text waits in memory up to this size in all, so that a file is not opened for every feature. */
const BUFFER_BYTES = 16 * 2 ** 20;
/** The longest that a `bbox` member can be. */
const BOX_BYTES = 10 + 6 * 25;

export class Split implements Writer {
  private readonly parts: Part[] = [];
  private readonly current = new Map<string, Part>();
  private readonly waiting = new Map<Part, Uint8Array[]>();
  private waitingBytes = 0;
  private readonly folders = new MadeFolders();
  private readonly staging: string;
  private head: Buffer | undefined;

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

  async write({ bytes, cuts = [] }: Encoded, envelope: Envelope | undefined): Promise<void> {
    const copy = Buffer.from(bytes);
    let start = 0;
    for (const cut of cuts) {
      const part = this.partFor(cut, cut.end - start, envelope);
      this.add(part, copy.subarray(envelope && part.count === 0 ? start + 1 : start, cut.end));
      part.count++;
      if (cut.extent) addExtent(part.extent, cut.extent);
      start = cut.end;
    }
    if (this.waitingBytes > BUFFER_BYTES) this.flush();
  }

  async finish(envelope: Envelope | undefined): Promise<void> {
    for (const part of envelope ? this.parts : []) {
      this.add(part, Buffer.from(envelope?.tail(part.extent) ?? ''));
      if (this.waitingBytes > BUFFER_BYTES) this.flush();
    }
    this.flush();
    if (isGzipName(this.pattern)) await this.compress();
    this.place();
  }

  private async compress(): Promise<void> {
    const [{ createGzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream/promises')]);
    for (const part of this.parts) {
      const plain = part.file;
      part.file += '.gz';
      await pipeline(fs.createReadStream(plain), createGzip(), fs.createWriteStream(part.file)).catch((error) => {
        throw ioError('write', this.pattern, error);
      });
      fs.rmSync(plain);
    }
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

  private partFor({ key }: Cut, length: number, envelope: Envelope | undefined): Part {
    const { splitCount = Infinity, splitSize = Infinity } = this.options;
    const last = this.current.get(key);
    const closing = envelope ? '\n]}\n'.length + (envelope.hasBox ? BOX_BYTES : 0) : 0;
    if (last && last.count < splitCount && last.size + length + closing <= splitSize) return last;
    const file = path.join(this.staging, String(this.parts.length));
    const part = {
      key,
      number: last ? last.number + 1 : 0,
      file,
      count: 0,
      size: 0,
      extent: emptyExtent(),
      name: '',
      target: '',
    };
    this.parts.push(part);
    this.current.set(key, part);
    this.head ??= Buffer.from(envelope?.head() ?? '');
    this.add(part, this.head);
    return part;
  }

  private add(part: Part, text: Uint8Array): void {
    const texts = this.waiting.get(part);
    if (texts) texts.push(text);
    else this.waiting.set(part, [text]);
    part.size += text.length;
    this.waitingBytes += text.length;
  }

  private flush(): void {
    this.attempt(() => {
      for (const [{ file }, texts] of this.waiting) fs.appendFileSync(file, Buffer.concat(texts));
    });
    this.waiting.clear();
    this.waitingBytes = 0;
  }

  private attempt(action: () => void, name = this.pattern): void {
    try {
      action();
    } catch (error) {
      throw ioError('write', name, error);
    }
  }
}
