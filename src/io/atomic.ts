// Files that appear whole or not at all.

import fs from 'node:fs';
import path from 'node:path';
import { ioError } from '../base/errors.js';
import { followLinks } from './paths.js';
import { moveInto, temporaryIn } from './temporary.js';

/** A file that is written under another name, and takes its own when it is complete. */
export class AtomicFile {
  private readonly target: string;
  private temporary: string;
  private fd: number | undefined;
  private isSettled = false;
  private readonly folders: MadeFolders;

  /** `staging` is a folder to write in. By default it is the file's own. */
  constructor(
    private readonly name: string,
    staging?: string,
  ) {
    this.target = this.attempt(() => followLinks(name));
    const folder = path.dirname(this.target);
    this.folders = new MadeFolders();
    const isStaged = staging !== undefined && this.target === path.resolve(name);
    this.temporary = temporaryIn(isStaged ? staging : folder);
    this.attempt(() => {
      this.folders.make(path.dirname(this.temporary));
      const old = fs.statSync(this.target, { throwIfNoEntry: false });
      if (old) fs.accessSync(this.target, fs.constants.W_OK);
      this.fd = fs.openSync(this.temporary, 'wx', old ? 0o600 : 0o666);
      if (old) inherit(this.fd, old);
    });
  }

  write(bytes: Uint8Array): void {
    this.attempt(() => writeAll(this.fd as number, bytes));
  }

  /** Does all that can fail for want of space, so that several files can then be committed together. */
  finish(): void {
    const { fd } = this;
    if (fd === undefined) return;
    this.attempt(() => {
      // Without this a power cut could leave neither the old content nor the new.
      if (fs.existsSync(this.target)) fs.fdatasyncSync(fd);
      this.fd = undefined;
      fs.closeSync(fd);
    });
  }

  commit(): void {
    this.finish();
    this.attempt(() => {
      this.folders.make(path.dirname(this.target));
      try {
        fs.renameSync(this.temporary, this.target);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
        this.temporary = moveInto(path.dirname(this.target), this.temporary);
        fs.renameSync(this.temporary, this.target);
      }
    });
    this.isSettled = true;
  }

  /** Removes all trace of an uncommitted file. It is synchronous, so that it can be the last act of a process. */
  discard(): void {
    if (this.isSettled) return;
    this.isSettled = true;
    if (this.fd !== undefined) fs.closeSync(this.fd);
    this.fd = undefined;
    if (this.temporary && fs.existsSync(this.temporary)) fs.rmSync(this.temporary);
    this.folders?.undo();
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.discard();
      throw ioError('write', this.name, error);
    }
  }
}

/** Makes folders, and can take back those that are still empty. */
export class MadeFolders {
  private readonly made: string[] = [];

  make(folder: string): void {
    if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
    this.make(path.dirname(folder));
    try {
      // Node's own recursion never ends below /proc.
      fs.mkdirSync(folder);
      this.made.push(folder);
    } catch (error) {
      if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) throw error;
    }
  }

  undo(): void {
    for (const folder of this.made.splice(0).reverse()) {
      if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    }
  }
}

/** Waits while a pipe is full, even if its descriptor is set not to. */
export function writeAll(fd: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) {
    try {
      at += fs.writeSync(fd, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function inherit(fd: number, old: fs.Stats): void {
  try {
    fs.fchownSync(fd, old.uid, old.gid);
  } catch {
    // Only root may give a file away. For others the new file is their own.
  }
  fs.fchmodSync(fd, old.mode & 0o7777);
}
