// Names for unfinished files. Each says who writes it, so that what `kill -9` leaves behind can be removed later.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const NAME = /^\.geojson-stream-(\w+)-(\d+)-\w+\.tmp$/;
const SWEEP_AGAIN_MS = 60_000;
const swept = new Map<string, number>();
let machine: string | undefined;

/** Stands for the processes whose ids this one can ask about: on Linux, those of its container since the last boot. */
function machineName(): string {
  try {
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 13);
    return `${boot}${fs.statSync('/proc/self/ns/pid').ino.toString(36)}`.replace(/\W/g, '');
  } catch {
    return os.hostname().replace(/\W/g, '').slice(0, 64);
  }
}

/** A new path in a folder, from which the files of writers that are surely gone are removed first. */
export function temporaryIn(folder: string): string {
  machine ??= machineName();
  if (Date.now() - (swept.get(folder) ?? 0) > SWEEP_AGAIN_MS) sweep(folder);
  return path.join(folder, `.geojson-stream-${machine}-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

function sweep(folder: string): void {
  if (swept.size > 1000) swept.clear();
  swept.set(folder, Date.now());
  try {
    for (const name of fs.readdirSync(folder)) {
      const [, writer, pid] = NAME.exec(name) ?? [];
      if (writer === machine && isGone(Number(pid)))
        fs.rmSync(path.join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // The folder is not there yet, or the file is another user's.
  }
}

function isGone(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Moves a file into a folder under a temporary name, from another file system too. A rename can then finish the move. */
export function moveInto(folder: string, file: string): string {
  const moved = temporaryIn(folder);
  try {
    fs.renameSync(file, moved);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    copyWhole(file, moved);
    fs.rmSync(file);
  }
  return moved;
}

function copyWhole(file: string, copy: string): void {
  try {
    fs.copyFileSync(file, copy, fs.constants.COPYFILE_EXCL);
  } catch (error) {
    fs.rmSync(copy, { force: true });
    throw error;
  }
}
