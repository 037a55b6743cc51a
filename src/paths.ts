// Where names in the file system really lead.

import fs from 'node:fs';
import path from 'node:path';
import { ioError } from './errors.js';

/** The file that a name leads to, which need not exist. */
export function followLinks(name: string): string {
  let file = path.resolve(name);
  // This throws for a loop of links.
  fs.statSync(file, { throwIfNoEntry: false });
  while (fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) {
    file = path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file));
  }
  return file;
}

/** The one path of a file or folder, with every link resolved. It need not exist. */
export function realPath(name: string): string {
  const file = followLinks(name);
  return fs.existsSync(file) ? fs.realpathSync(file) : path.join(realPath(path.dirname(file)), path.basename(file));
}

/** Whether a path is a folder or lies below it. */
export function isWithin(folder: string, file: string): boolean {
  const way = path.relative(folder, file);
  return way !== '..' && !way.startsWith(`..${path.sep}`) && !path.isAbsolute(way);
}

/** The real path of a file that is to be written, or an error in words. */
export function outputPath(name: string): string {
  try {
    return realPath(name);
  } catch (error) {
    throw ioError('write', name, error);
  }
}
