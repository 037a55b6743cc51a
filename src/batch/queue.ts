// Has the tasks of a batch job done by the workers of a cluster. BullMQ queues them, retries them, and hands on
// those of a worker that died.

import path from 'node:path';
import { runWarning } from '../base/errors.js';
import type { Prepared } from '../engine/execute.js';
import type { Step } from '../steps/definition.js';
import { type Crew, Room } from './crew.js';
import { QueuedTasks } from './queued.js';
import { connect, MESSAGE_VERSION, type Message } from './redis.js';
import { DEFAULT_SHARD_SIZE } from './shards.js';

const MOST_TASKS = 1000;

export async function queueCrew(url: string, { job, tally }: Prepared): Promise<Crew> {
  const link = await connect(url);
  const { redis, address, lost } = link;
  const tasks = new QueuedTasks(link);
  if (!(await tasks.open())) {
    const hint = 'The tasks wait for one: geojson-stream worker --queue URL --root FOLDER.';
    tally.warn(runWarning('no-workers', `no worker is connected to ${address}`, hint));
  }
  const steps = job.steps.map(withFullPaths);
  const room = new Room(MOST_TASKS);
  const counted = new Map<string, number>();
  const crew: Crew = {
    get failure() {
      return tasks.failure;
    },
    async perform(task) {
      const settings = { ...job.settings, tempDir: job.settings.tempDir && path.resolve(job.settings.tempDir) };
      const answer = await tasks.send({ version: MESSAGE_VERSION, task, steps, settings });
      for (const finding of answer.findings) tally.tell(finding);
      // A shard that began at a wrong guess is read twice.
      const before = counted.get(task.file) ?? 0;
      counted.set(task.file, Math.min(before + answer.bytes, Number.parseInt(task.stamp, 10)));
      tally.bytes += (counted.get(task.file) as number) - before;
      tally.showProgress();
      return answer;
    },
    admit: (size) => room.enter(Math.ceil((size + 1) / (job.settings.shardSize ?? DEFAULT_SHARD_SIZE))),
    shardsAtOnce: MOST_TASKS,
    forget: (file) => counted.delete(file),
    async close() {
      await tasks.close();
      redis.disconnect();
    },
  };
  lost.then((error) => tasks.fail(error));
  return crew;
}

function withFullPaths({ definition, options }: Step): Message['steps'][number] {
  const entries = Object.entries(options).map(([name, value]) => [
    name,
    definition.options?.[name].isPath ? path.resolve(value as string) : value,
  ]);
  return { name: definition.name, options: Object.fromEntries(entries) };
}
