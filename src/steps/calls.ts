// Calls of an async function, of which only so many may be in flight over all the threads of a run.
import type { Feature } from '../model/feature/feature.js';

export const DEFAULT_CONCURRENCY = 16;

export const CONCURRENCY = {
  concurrency: {
    type: 'integer',
    min: 1,
    max: 2 ** 20,
    describe: `How many calls of an async function may be in flight, over all threads (default ${DEFAULT_CONCURRENCY})`,
  },
} as const;

/** How many calls are in flight, in memory that the threads share. */
export function sharedCount(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

export class Slots {
  private turn: Promise<unknown> = Promise.resolve();
  private readonly sleepers: ((_?: unknown) => void)[] = [];

  constructor(
    readonly most: number,
    private readonly taken = sharedCount(),
  ) {}

  tryTake(): boolean {
    for (let count = Atomics.load(this.taken, 0); count < this.most; count = Atomics.load(this.taken, 0))
      if (Atomics.compareExchange(this.taken, 0, count, count + 1) === count) return true;
    return false;
  }

  async take(): Promise<void> {
    while (!this.tryTake()) {
      // A wait on shared memory does not keep a thread alive, so its own releases wake it directly.
      await new Promise<unknown>((resolve) => {
        this.sleepers.push(resolve);
        Promise.resolve(Atomics.waitAsync(this.taken, 0, Math.max(Atomics.load(this.taken, 0), this.most)).value).then(
          resolve,
        );
      });
    }
  }

  /** For a call that has been made already. */
  force(): void {
    Atomics.add(this.taken, 0, 1);
  }

  release(): void {
    Atomics.sub(this.taken, 0, 1);
    Atomics.notify(this.taken, 0);
    for (const wake of this.sleepers.splice(0)) wake();
  }

  /** Runs an action once those before it have ended, so that earlier features are called first. */
  inTurn<T>(action: () => Promise<T>): Promise<T> {
    const result = this.turn.then(action);
    this.turn = result.catch(() => {});
    return result;
  }
}

/** What a step returns in place of emitting, if its function has to be waited for. */
export class Call {
  /** Resolves when the call has ended, in either way. Undefined until it has begun. */
  ended: Promise<void> | undefined;
  hasFailed = false;
  private result: unknown;

  constructor(
    readonly slots: Slots,
    private readonly call: (feature: Feature) => unknown,
    private readonly adopt: (feature: Feature, result: unknown, emit: (feature: Feature) => void) => void,
  ) {}

  /** A slot must have been taken for it. The feature is not needed once this has returned. */
  begin(read: () => Feature): void {
    this.follow((async () => this.call(read()))());
  }

  /** For a call that has been made. */
  follow(promise: PromiseLike<unknown>): this {
    const end = (result: unknown, hasFailed: boolean): void => {
      [this.result, this.hasFailed] = [result, hasFailed];
      this.slots.release();
    };
    this.ended = Promise.resolve(promise).then(
      (result) => end(result, false),
      (error) => end(error, true),
    );
    return this;
  }

  /** Goes on with the feature as it was, and throws what the function threw. */
  finish(feature: Feature, emit: (feature: Feature) => void): void {
    if (this.hasFailed) throw this.result;
    this.adopt(feature, this.result, emit);
  }
}
