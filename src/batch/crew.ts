// Who does the tasks of a batch job: this process's threads, or in queue.ts the workers of a cluster.
import type { Prepared } from '../engine/execute.js';
import { BATCH_BYTES } from '../io/buffers.js';
import { perform, type Task, type TaskResult } from './task.js';

export interface Crew {
  perform(task: Task): Promise<TaskResult>;
  /** Waits until there is room to start on a file of this size. Call what it gives when the file is done. */
  admit(size: number): Promise<() => void>;
  shardsAtOnce: number;
  /** Takes a file's features so far out of the progress, as its final counts are coming. */
  forget(file: string): void;
  /** Why no more tasks can be done, if that is so. */
  failure?: Error;
  close(): Promise<void>;
}

export function localCrew({ job, pool, tally, signal }: Prepared): Crew {
  const provisional = new Map<string, number>();
  const onBytes = (length: number): void => tally.addBytes(length);
  const room = new Room(4 * pool.threads);
  return {
    perform(task) {
      const onRead = (count: number): void => {
        provisional.set(task.file, (provisional.get(task.file) ?? 0) + count);
        tally.read += count;
        tally.showProgress();
      };
      return perform(task, job, { pool, signal, onBytes, onRead, onFinding: (finding) => tally.tell(finding) });
    },
    // Small files go several at a time, to keep the threads fed. A large one does that alone.
    admit: (size) => room.enter(Math.ceil((size + 1) / BATCH_BYTES)),
    shardsAtOnce: 1,
    forget(file) {
      tally.read -= provisional.get(file) ?? 0;
      provisional.delete(file);
    },
    close: async () => {},
  };
}

/** Holds so many units at once. One caller waits at a time. */
export class Room {
  private used = 0;
  private onLeave = (): void => {};

  constructor(private readonly capacity: number) {}

  async enter(units: number): Promise<() => void> {
    while (this.used > 0 && this.used + units > this.capacity) {
      await new Promise<void>((resolve) => {
        this.onLeave = resolve;
      });
    }
    this.used += units;
    return () => {
      this.used -= units;
      this.onLeave();
    };
  }
}
