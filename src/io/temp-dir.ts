// Chooses the folder for spools. Beside the output there must be room already, and the system's may be in memory.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ioError } from '../base/errors.js';
import { descriptorOfOutput, isDevice, type Output } from './outputs.js';
import { followLinks } from './paths.js';

export function tempDirFor(output: Output | undefined): string {
  if (typeof output !== 'string' || descriptorOfOutput(output) !== undefined) return os.tmpdir();
  try {
    return isDevice(output) ? os.tmpdir() : path.dirname(followLinks(output));
  } catch {
    // Opening the output will tell what is wrong with it.
    return os.tmpdir();
  }
}

/** Fails now, and not hours into a run, if a folder that the user names cannot be used. */
export function checkedTempDir(folder: string): string {
  try {
    fs.accessSync(`${folder}/.`, fs.constants.W_OK);
    return folder;
  } catch (error) {
    throw ioError('write', `in --temp-dir ${folder}`, error);
  }
}
