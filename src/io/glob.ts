// Finds the files that a glob matches. minimatch reads the pattern. The walk is done here, since the packages that
// offer one pass over what they cannot read.
import fs from 'node:fs';
import path from 'node:path';
import { braceExpand, GLOBSTAR, Minimatch, type ParseReturnFiltered as Segment } from 'minimatch';
import { ioError, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';

const MOST_EXPANSIONS = 100_000;

/** Each match with undefined, and each file or folder that may be or hold one, but cannot be read, with the reason. */
export function findMatches(pattern: string, base = '.', platform = process.platform): Map<string, Error | undefined> {
  const options = {
    noext: true,
    nonegate: true,
    nocomment: true,
    optimizationLevel: 0,
    windowsPathsNoEscape: platform === 'win32',
    braceExpandMax: MOST_EXPANSIONS,
  };
  if (braceExpand(pattern, options).length >= MOST_EXPANSIONS)
    throw new UsageError(`the braces in ${quote(pattern)} stand for too many names`, 'Use * in their place.');
  const walk = new Walk(base);
  for (const segments of new Minimatch(pattern, options).set) walk.from('', segments, []);
  return new Map([...walk.found].sort(([a], [b]) => (a < b ? -1 : 1)));
}

class Walk {
  readonly found = new Map<string, Error | undefined>();

  constructor(private readonly base: string) {}

  /** `folder` is empty or ends in a slash. `above` has the real folders that `**` has gone through, as links may loop. */
  from(folder: string, [segment, ...rest]: readonly Segment[], above: readonly string[]): void {
    if (this.isGarbled(folder.slice(0, -1))) return void this.found.set(`${folder}*`, notUtf8(folder));
    if (typeof segment === 'string') {
      if (rest.length) this.from(segment === '.' ? folder : `${folder}${segment}/`, rest, above);
      else if (segment) this.add(folder + segment, false);
      return;
    }
    const entries = this.list(folder);
    if (segment !== GLOBSTAR) {
      for (const entry of entries.filter(({ name }) => segment.test(name)))
        if (!rest.length) this.add(folder + entry.name, true);
        else if (!entry.isFile()) this.from(`${folder}${entry.name}/`, rest, above);
      return;
    }
    const real = entries.length ? fs.realpathSync(this.at(folder)) : '';
    if (above.includes(real)) return;
    if (rest.length) this.from(folder, rest, above);
    for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
      if (rest.length === 0) this.add(folder + entry.name, true);
      if (!entry.isFile()) this.from(`${folder}${entry.name}/`, [segment, ...rest], [...above, real]);
    }
  }

  private list(folder: string): fs.Dirent[] {
    try {
      return fs.readdirSync(this.at(folder), { withFileTypes: true });
    } catch (error) {
      if (!isAbsent(error) && (error as NodeJS.ErrnoException).code !== 'ELOOP')
        this.found.set(`${folder}*`, ioError('read', folder || '.', error));
      return [];
    }
  }

  /** `isListed` if its folder has shown that there is such a name. */
  private add(file: string, isListed: boolean): void {
    let exists = isListed;
    try {
      exists = Boolean(fs.lstatSync(this.at(file)));
      if (!fs.statSync(this.at(file)).isDirectory()) this.found.set(file, undefined);
    } catch (error) {
      if (exists || !isAbsent(error))
        this.found.set(file, this.isGarbled(file) ? notUtf8(file) : ioError('read', file, error));
    }
  }

  /** Node lists a name that is not UTF-8 with a mark for the bad bytes, and then cannot find it. */
  private isGarbled(name: string): boolean {
    return name.includes('\ufffd') && !fs.existsSync(this.at(name));
  }

  private at(name: string): string {
    return path.isAbsolute(name) ? name : `${this.base}/${name}`;
  }
}

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
}

function notUtf8(name: string): Error {
  return new UsageError(`cannot read ${quote(name)}: its name is not UTF-8`, 'Rename it, as with convmv.');
}
