// The files that a run writes, which it must not also read or write twice.
import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../errors.js';
import { isWithin, outputPath, realPath } from '../paths.js';
import { type Input, STDIN } from '../read/source.js';
import { quote } from '../words.js';
import { isStandard, type Output } from '../write/sink.js';
import { isSplit, type Settings } from './settings.js';

export class Written {
  /** The option that names each file, by its real path. */
  private readonly options = new Map<string, string>();
  private readonly parts: RegExp | undefined;
  private readonly outDir: string | undefined;
  /** The file that a shell has sent standard output to. */
  private readonly redirected: fs.Stats | undefined;

  constructor(output: Output | undefined, settings: Settings) {
    const named = {
      '-o': output,
      '--rejects': settings.rejects,
      '--summary': settings.summary,
      '--report': settings.report,
    };
    for (const [option, name] of Object.entries(named)) {
      if (typeof name !== 'string' || isStandard(name) || name.startsWith('/dev/')) continue;
      const file = outputPath(name);
      const other = this.options.get(file);
      if (other) throw new UsageError(`${other} and ${option} both name ${quote(name)}`);
      this.options.set(file, option);
    }
    const pieces = isSplit(settings) ? path.resolve(output as string).split('{}') : undefined;
    this.parts = pieces && new RegExp(`^${pieces.map((piece) => piece.replace(/\W/g, '\\$&')).join('[^/\\\\]+')}$`);
    this.outDir = settings.outDir && outputPath(settings.outDir);
    this.redirected = output === '-' && fs.fstatSync(1).isFile() ? fs.fstatSync(1) : undefined;
  }

  /** Those of a glob's matches that the run writes. If all lie in `outDir`, outputs go beside their inputs. */
  among(files: readonly string[]): Set<string> {
    const { outDir, parts, options } = this;
    const real = files.map(realPath);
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
      if (typeof input !== 'string' || input === STDIN || input.startsWith('/dev/')) continue;
      if (this.isRedirected(input))
        throw new UsageError(
          `the output is redirected to the input ${quote(input)}`,
          'Use -o to rewrite a file in place.',
        );
      const option = this.options.size ? this.options.get(realPath(input)) : undefined;
      if (option && (option !== '-o' || isReport))
        throw new UsageError(`${option} would overwrite the input ${quote(input)}`);
    }
  }

  private isRedirected(file: string): boolean {
    const stats = this.redirected && fs.statSync(file);
    return stats !== undefined && stats.ino === this.redirected?.ino && stats.dev === this.redirected.dev;
  }
}
