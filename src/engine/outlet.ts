// The main output of a run, and what its reader is left with when either side stops early.

import fs from 'node:fs';
import type { OutputFormat } from '../formats/output.js';
import { outputLike } from '../formats/registry.js';
import { writeAll } from '../io/atomic.js';
import { descriptorOfOutput, type Output } from '../io/outputs.js';
import { checkInherited } from '../io/paths.js';
import type { Sink } from '../io/sink.js';

export class Outlet {
  /** What writing gave once the reader had gone, as `head` does when it has enough. */
  closed: Error | undefined;
  private isUntouched = true;

  /** `format` is undefined for as long as the input has not shown it. */
  constructor(
    private readonly output: Output | undefined,
    public format: OutputFormat | undefined,
  ) {}

  /** The output's sink, which takes bytes without complaint once its reader has gone. */
  watch(sink: Sink): Sink {
    const unlessClosed = async (action: () => void | Promise<void>): Promise<void> => {
      try {
        if (!this.closed) await action();
      } catch (error) {
        const { name, code = '' } = error as NodeJS.ErrnoException;
        if (name !== 'IOError' || !['EPIPE', 'ECONNRESET'].includes(code)) throw error;
        this.closed = error as Error;
      }
    };
    return {
      write: (bytes) => {
        this.isUntouched &&= bytes.length === 0;
        return unlessClosed(() => sink.write(bytes));
      },
      finish: () => unlessClosed(() => sink.finish()),
      commit: () => sink.commit(),
      discard: () => sink.discard(),
    };
  }

  /**
   * For a run that fails. No output at all would read as no features, so a collection is begun and left open.
   * While the format is unknown that is done only in a pipe, where another program is waiting to go on.
   */
  leaveOpen(): void {
    const fd = descriptorOfOutput(this.output);
    if (fd === undefined || !this.isUntouched) return;
    this.isUntouched = false;
    try {
      checkInherited(fd, '', 'write');
      const stats = fs.fstatSync(fd);
      const { opening } = this.format ?? outputLike({ kind: 'header' });
      if (opening && (this.format ? !stats.isCharacterDevice() : stats.isFIFO())) writeAll(fd, Buffer.from(opening));
    } catch {
      // The failure that matters is being reported.
    }
  }
}
