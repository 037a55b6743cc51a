// The tasks that one job has in the queue. A server that restarts may forget them, and then counts its ids from 1 again.
// So each has an id that no other can have, and is looked up now and then in case it, or word of its end, was lost.
import { randomUUID } from 'node:crypto';
import type { Queue, QueueEvents } from 'bullmq';
import { messageOf, relayed } from '../base/errors.js';
import { type Answer, type Link, type Message, QUEUE_NAME } from './redis.js';

const LOOK_UP_MS = 5000;
const MOST_LOSSES = 3;
const KEEP_SECONDS = 3600;
const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: { age: KEEP_SECONDS },
  removeOnFail: { age: KEEP_SECONDS },
};

interface Pending {
  message: Message;
  /** Settles when it is in the queue. */
  adding: Promise<unknown>;
  losses: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

export class QueuedTasks {
  /** Why no more tasks can be done, if that is so. */
  failure: Error | undefined;
  private readonly queue: Queue<Message, Answer>;
  private readonly events: QueueEvents;
  private readonly pending = new Map<string, Pending>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly link: Link) {
    const { bullmq, redis } = link;
    this.queue = new bullmq.Queue(QUEUE_NAME, { connection: redis });
    this.events = new bullmq.QueueEvents(QUEUE_NAME, { connection: redis });
    // An outage is judged by the link.
    for (const emitter of [this.queue, this.events] as NodeJS.EventEmitter[]) emitter.on('error', () => {});
    for (const event of ['completed', 'failed'] as const)
      this.events.on(event, ({ jobId }: { jobId: string }) => this.lookUp(jobId));
  }

  /** Returns whether a worker is there. */
  async open(): Promise<boolean> {
    await this.events.waitUntilReady();
    this.watch();
    return (await this.queue.getWorkersCount().catch(() => 1)) > 0;
  }

  send(message: Message): Promise<Answer> {
    const id = randomUUID();
    return new Promise<Answer>((resolve, reject) => {
      if (this.failure) reject(this.failure);
      else this.pending.set(id, { message, adding: this.add(id, message), losses: 0, resolve, reject });
    }).finally(() => this.pending.delete(id));
  }

  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.pending.values()) reject(this.failure);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.failure) await Promise.all([this.queue.close(), this.events.close()]);
  }

  private add(jobId: string, message: Message): Promise<unknown> {
    return this.queue
      .add(message.task.kind, message, { ...JOB_OPTIONS, jobId })
      .catch((error) => this.fail(this.link.refusal(messageOf(error))));
  }

  private watch(): void {
    this.timer = setTimeout(async () => {
      await Promise.all([...this.pending.keys()].map((id) => this.lookUp(id)));
      if (this.timer) this.watch();
    }, LOOK_UP_MS);
  }

  private async lookUp(id: string): Promise<void> {
    const task = this.pending.get(id);
    if (!task) return;
    const { adding } = task;
    await adding;
    const job = await this.queue.getJob(id).catch(() => null);
    if (job?.returnvalue) task.resolve(job.returnvalue);
    else if (job?.finishedOn) task.reject(relayed(job.failedReason));
    else if (job === undefined && task.adding === adding && this.pending.has(id)) {
      if (++task.losses > MOST_LOSSES) this.fail(this.link.refusal('it keeps losing the tasks of this job'));
      else task.adding = this.add(id, task.message);
    }
  }
}
