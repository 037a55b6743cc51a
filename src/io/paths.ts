// Where names in the file system really lead.

import fs from 'node:fs';
import path from 'node:path';
import { ioError, UsageError } from '../base/errors.js';

/** A name, and each that it leads to as a link. The last need not exist. */
function linksFrom(name: string): string[] {
  const files = [path.resolve(name)];
  // This throws for a loop of links.
  fs.statSync(files[0], { throwIfNoEntry: false });
  for (let file = files[0]; fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink(); files.push(file))
    file = path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file));
  return files;
}

/** The file that a name leads to, which need not exist. */
export function followLinks(name: string): string {
  return linksFrom(name).pop() as string;
}

/** The open descriptor that a name stands for, such as 1 for `/dev/stdout`, `/proc/self/fd/1` or a link to either. */
export function descriptorOf(name: string): number | undefined {
  const folders = new RegExp(`^(/dev|/proc/${process.pid}(/task/\\d+)?)/fd$`);
  try {
    const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(name);
    if (standard >= 0) return standard;
    const file = linksFrom(name).find(
      (file) => /\/\d+$/.test(file) && folders.test(fs.realpathSync(path.dirname(file))),
    );
    return file === undefined ? undefined : Number(path.basename(file));
  } catch {
    // Opening it will say what is wrong.
    return undefined;
  }
}

/** Refuses a descriptor that the shell did not open, and whose number Node has taken for a queue or a pipe of its own. */
export function checkInherited(fd: number, name: string, verb: 'read' | 'write'): void {
  const stats = fs.fstatSync(fd);
  const isOtherEnd = (entry: string): boolean => {
    const other = fs.statSync(`/dev/fd/${entry}`, { throwIfNoEntry: false });
    const modeOf = (number: string | number): number => fs.lstatSync(`/dev/fd/${number}`).mode & 0o600;
    return other?.ino === stats.ino && other.isFIFO() && modeOf(entry) !== modeOf(fd);
  };
  const isUnnamedPipe =
    stats.isFIFO() && process.platform === 'linux' && fs.readlinkSync(`/dev/fd/${fd}`).startsWith('pipe:');
  if (
    fd > 2 &&
    (!(stats.mode & fs.constants.S_IFMT) || (isUnnamedPipe && fs.readdirSync('/dev/fd').some(isOtherEnd)))
  ) {
    const redirection = `${fd}${verb === 'read' ? '<' : '>'}FILE`;
    throw new UsageError(
      `cannot ${verb} ${name}: that descriptor is not open`,
      `Open it in the shell, as with ${redirection}.`,
    );
  }
}

/** The one path of a file or folder, with every link resolved. It need not exist. */
export function realPath(name: string): string {
  const file = followLinks(name);
  return fs.existsSync(file) ? fs.realpathSync(file) : path.join(realPath(path.dirname(file)), path.basename(file));
}

/** What two names of one file have in common, whether it exists or not. macOS and Windows ignore letter case. */
export function identityOf(name: string): string {
  const file = outputPath(name);
  return ignoresCase(path.dirname(file)) ? file.normalize('NFD').toLowerCase() : file;
}

const caseless = new Map<string, boolean>();

/** Tries whether the nearest folder that exists, or else its own name, finds an entry in the other letter case. */
function ignoresCase(folder: string): boolean {
  if (!caseless.has(folder)) {
    const swapped = (name: string): string => (name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase());
    const name = firstEntry(folder, (entry) => /^[ -~]*[a-z][ -~]*$/i.test(entry));
    const [a, b] =
      name === undefined
        ? []
        : [name, swapped(name)].map((entry) =>
            fs.lstatSync(path.join(folder, entry), { bigint: true, throwIfNoEntry: false }),
          );
    const isTop = folder === path.dirname(folder);
    caseless.set(
      folder,
      a ? a.ino === b?.ino && (a.nlink === 1n || a.isDirectory()) : !isTop && ignoresCase(path.dirname(folder)),
    );
  }
  return caseless.get(folder) as boolean;
}

function firstEntry(folder: string, isWanted: (name: string) => boolean): string | undefined {
  let entries: fs.Dir | undefined;
  try {
    entries = fs.opendirSync(folder);
    for (let entry = entries.readSync(); entry; entry = entries.readSync()) if (isWanted(entry.name)) return entry.name;
  } catch {
    // One that is missing or cannot be listed is taken to be like the folder above.
  } finally {
    entries?.closeSync();
  }
  return undefined;
}

/** Whether a path is a folder or lies below it. */
export function isWithin(folder: string, file: string): boolean {
  const way = path.relative(folder, file);
  return way !== '..' && !way.startsWith(`..${path.sep}`) && !path.isAbsolute(way);
}

/** The real path of a file that is to be written, or an error in words. */
function outputPath(name: string): string {
  try {
    return realPath(name);
  } catch (error) {
    throw ioError('write', name, error);
  }
}

/** A file's size and modification time, by which a change to it is noticed. */
export function stampOf(file: string): string {
  try {
    const { size, mtimeNs } = fs.statSync(file, { bigint: true });
    return `${size}:${mtimeNs}`;
  } catch {
    return 'missing';
  }
}

/** With its dot, in small letters, and from before any `.gz`. Empty if there is none. */
export function extensionOf(name: string): string {
  return /\.\w+$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[0] ?? '';
}
