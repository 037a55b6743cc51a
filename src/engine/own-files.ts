// The files that a run writes, which it must not also read or write twice.
import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { descriptorOfOutput, type Output } from '../io/outputs.js';
import { identityOf, isWithin } from '../io/paths.js';
import { type Input, STDIN } from '../io/source.js';
import type { Settings } from './settings.js';

export class OwnFiles {
  /** The option that names each file, by its identity. */
  private readonly options = new Map<string, string>();
  private readonly parts: RegExp | undefined;
  private readonly outDir: string | undefined;
  /** The files that a shell has opened for the run to write to. */
  private readonly redirected: fs.Stats[] = [];

  constructor(output: Output | undefined, template: readonly string[] | undefined, settings: Settings) {
    const { rejects, summary, report, outDir } = settings;
    for (const [option, name] of Object.entries({
      '-o': output,
      '--rejects': rejects,
      '--summary': summary,
      '--report': report,
    })) {
      if (typeof name !== 'string') continue;
      const fd = descriptorOfOutput(name);
      const stats = statsOf(fd ?? name);
      if (fd !== undefined && stats?.isFile()) this.redirected.push(stats);
      if (fd !== undefined || (stats && !stats.isFile())) continue;
      const other = this.options.get(identityOf(name));
      if (other) throw new UsageError(`${other} and ${option} both name ${quote(name)}`);
      this.options.set(identityOf(name), option);
    }
    const pieces = template && path.resolve(template.join('\0')).split('\0');
    this.parts = pieces && new RegExp(`^${pieces.map((piece) => piece.replace(/\W/g, '\\$&')).join('[^/\\\\]+')}$`);
    this.outDir = outDir && path.dirname(identityOf(path.join(outDir, 'x')));
  }

  /** Those of a glob's matches that the run writes. If all lie in `outDir`, outputs go beside their inputs. */
  among(files: readonly string[]): Set<string> {
    const { outDir, parts, options } = this;
    const real = files.map(identityOf);
    const inOutDir = real.map((file) => outDir !== undefined && isWithin(outDir, file));
    const isApart = inOutDir.includes(false);
    const isWritten = (file: string, i: number): boolean =>
      options.has(real[i]) ||
      (isApart && inOutDir[i]) ||
      parts?.test(path.resolve(file)) === true ||
      this.isRedirected(file);
    return new Set(files.filter(isWritten));
  }

  /** Only an output of features may take the place of an input. */
  checkAgainst(inputs: readonly Input[], isReport: boolean): void {
    for (const input of inputs) {
      if (typeof input !== 'string' || input === STDIN || !statsOf(input)?.isFile()) continue;
      if (this.isRedirected(input))
        throw new UsageError(
          `the output is redirected to the input ${quote(input)}`,
          'Use -o to rewrite a file in place.',
        );
      const option = this.options.size ? this.options.get(identityOf(input)) : undefined;
      if (option && (option !== '-o' || isReport))
        throw new UsageError(`${option} would overwrite the input ${quote(input)}`);
    }
  }

  private isRedirected(file: string): boolean {
    const stats = this.redirected.length ? statsOf(file) : undefined;
    return this.redirected.some(({ ino, dev }) => ino === stats?.ino && dev === stats.dev);
  }
}

/** Undefined for whatever reason: opening the file will give that. */
function statsOf(file: string | number): fs.Stats | undefined {
  try {
    return typeof file === 'number' ? fs.fstatSync(file) : fs.statSync(file);
  } catch {
    return undefined;
  }
}
