// Has the tasks of a batch job done by the workers of a cluster. BullMQ queues them, retries them, and hands on
// those of a worker that died.

import path from 'node:path';
import type { Prepared } from '../engine/execute.js';
import { inputFinding, relayed } from '../errors.js';
import type { Step } from '../steps/definition.js';
import { type Crew, Room } from './crew.js';
import { type Answer, connect, MESSAGE_VERSION, type Message, QUEUE_NAME } from './redis.js';
import { DEFAULT_SHARD_SIZE } from './shards.js';
import type { Task } from './task.js';

/** BullMQ keeps the latest 10,000 events, of which a task makes about four. */
const MOST_TASKS = 1000;
const KEEP_SECONDS = 3600;
const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: { age: KEEP_SECONDS },
  removeOnFail: { age: KEEP_SECONDS },
};

export async function queueCrew(url: string, { job, tally }: Prepared): Promise<Crew> {
  const { bullmq, redis, address, lost } = await connect(url);
  const queue = new bullmq.Queue<Message, Answer>(QUEUE_NAME, { connection: redis });
  const events = new bullmq.QueueEvents(QUEUE_NAME, { connection: redis });
  // An outage is judged by `lost`.
  for (const emitter of [queue, events] as NodeJS.EventEmitter[]) emitter.on('error', () => {}).setMaxListeners(0);
  await events.waitUntilReady();
  if ((await queue.getWorkersCount().catch(() => 1)) === 0) {
    const hint = 'The tasks wait for one: geojson-stream worker --queue URL --root FOLDER.';
    tally.warn(
      inputFinding(null, 'no-workers', `no worker is connected to ${address}`, hint, { line: null, column: null }),
    );
  }
  const steps = job.steps.map(withFullPaths);
  const send = async (task: Task): Promise<Answer> => {
    const queued = await queue.add(
      task.kind,
      { version: MESSAGE_VERSION, task, steps, settings: job.settings },
      JOB_OPTIONS,
    );
    return queued.waitUntilFinished(events).catch((error) => Promise.reject(relayed(error.message)));
  };
  const room = new Room(MOST_TASKS);
  const waiting = new Set<(error: Error) => void>();
  const crew: Crew = {
    async perform(task) {
      const answer = await new Promise<Answer>((resolve, reject) => {
        if (crew.failure) return reject(crew.failure);
        waiting.add(reject);
        send(task)
          .then(resolve, reject)
          .finally(() => waiting.delete(reject));
      });
      for (const finding of answer.findings) tally.tell(finding);
      tally.bytes += answer.bytes;
      tally.showProgress();
      return answer;
    },
    admit: (size) => room.enter(Math.ceil((size + 1) / (job.settings.shardSize ?? DEFAULT_SHARD_SIZE))),
    shardsAtOnce: MOST_TASKS,
    forget() {},
    async close() {
      if (!crew.failure) await Promise.all([queue.close(), events.close()]);
      redis.disconnect();
    },
  };
  lost.then((error) => {
    crew.failure = error;
    for (const reject of waiting) reject(error);
  });
  return crew;
}

function withFullPaths({ definition, options }: Step): Message['steps'][number] {
  const entries = Object.entries(options).map(([name, value]) => [
    name,
    definition.options?.[name].isPath ? path.resolve(value as string) : value,
  ]);
  return { name: definition.name, options: Object.fromEntries(entries) };
}
