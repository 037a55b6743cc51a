// A worker of a cluster. Whoever can write to the queue can send it anything, so each task is checked like user input.

import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Finding, GeoJSONError, messageOf, UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { unlessAborted } from '../engine/abort.js';
import { checkEncoding, SETTINGS } from '../engine/settings.js';
import { WARNING_SAMPLE } from '../engine/summary.js';
import { Pool } from '../engine/threads/pool.js';
import { isWithin, realPath } from '../io/paths.js';
import { type Definition, makeStep, type Step } from '../steps/definition.js';
import { resolveOptions } from '../steps/options.js';
import { type Answer, connect, MESSAGE_VERSION, type Message, QUEUE_NAME } from './redis.js';
import { contentOf, recipeOf } from './state.js';
import { pathsOf, perform } from './task.js';

export interface ServeOptions {
  queue: string;
  root: string;
  allowModules: boolean;
  threads: number;
  /** The steps that a task may name. */
  steps: ReadonlyMap<string, Definition>;
  /** Gives back the current task, and stops. */
  signal: AbortSignal;
  log(line: string): void;
}

/** With these, a dead worker's task goes back to the queue in under half a minute. */
const LOCKS = { lockDuration: 15_000, stalledInterval: 5000, maxStalledCount: 3 };
const MOST_FINDINGS = 100;
/** How long a worker that is told to stop tries to give its task back. */
const STOP_MS = 1000;

export async function serve(options: ServeOptions): Promise<void> {
  const { signal, log } = options;
  const { bullmq, redis, address, lost } = await connect(options.queue);
  const server = new TaskServer(options);
  log(`ready for tasks from ${address}`);
  const worker = new bullmq.Worker<Message, Answer>(
    QUEUE_NAME,
    async (job, token) => {
      const { data } = job;
      const { task } = data ?? {};
      const title = `${task?.kind} of ${task?.file}${task?.kind === 'shard' ? ` at byte ${task.start}` : ''}`;
      try {
        log(`started ${title}`);
        const answer = await server.handle(data);
        log(`finished ${title}`);
        return answer;
      } catch (error) {
        // Its threads may still be busy with it.
        server.close();
        if (signal.aborted) {
          // This uses up none of its attempts.
          await job.moveToWait(token as string);
          log(`gave back ${title}`);
          throw new bullmq.WaitingError();
        }
        log(`failed ${title}: ${messageOf(error).split('\n')[0]}`);
        // Trying again may get past a failure of the system, but not past bad data or a refusal.
        const isFinal = error instanceof GeoJSONError || (error instanceof UsageError && error.name !== 'IOError');
        throw isFinal ? new bullmq.UnrecoverableError(error.message) : error;
      }
    },
    { connection: redis, ...LOCKS },
  );
  worker.on('error', () => {});
  const stopped = new Promise<undefined>((resolve) =>
    signal.aborted ? resolve(undefined) : signal.addEventListener('abort', () => resolve(undefined)),
  );
  const failure = await Promise.race([
    lost,
    stopped.then(() => Promise.race([worker.close(), sleep(STOP_MS, undefined)])),
  ]);
  redis.disconnect();
  await server.close();
  if (failure) throw failure;
}

class TaskServer {
  private readonly root: string;
  /** The threads for the steps of the latest task, which the next task will likely share. */
  private latest: { key: string; pool: Pool } | undefined;
  private closing: Promise<unknown> | undefined;
  /** The content of each module when it was loaded. A process cannot load a module again. */
  private readonly modules = new Map<string, string>();

  constructor(private readonly options: ServeOptions) {
    this.root = realPath(options.root);
  }

  async handle(message: Message): Promise<Answer> {
    if (message?.version !== MESSAGE_VERSION)
      throw new UsageError(
        `the task has version ${quote(message?.version)}, but this worker reads version ${MESSAGE_VERSION}`,
        'Use the same release on all machines.',
      );
    const { task } = message;
    for (const file of pathsOf(task)) this.confine(file);
    const steps = message.steps.map((step) => this.stepOf(step));
    const { splitCount, splitSize, splitBy, ...settings } = resolveOptions('the task', SETTINGS, message.settings);
    if (settings.tempDir) this.confine(settings.tempDir);
    await checkEncoding(settings);
    const job = {
      steps,
      settings,
      format: undefined,
      warningSample: WARNING_SAMPLE,
      errorSample: MOST_FINDINGS,
    } as const;
    if (recipeOf(job) !== task.recipe)
      throw new UsageError(
        'a module of the job differs on this worker, or changed after the job began',
        'Run the job again.',
      );
    const findings: Finding[] = [];
    let bytes = 0;
    const result = await perform(task, job, {
      pool: await this.poolFor(steps, JSON.stringify([message.steps, task.recipe])),
      signal: this.options.signal,
      onBytes: (length) => {
        bytes += length;
      },
      onRead() {},
      onFinding({ id, cause, ...finding }) {
        if (findings.length < MOST_FINDINGS)
          findings.push({ ...finding, id: typeof id === 'bigint' ? String(id) : id });
      },
    });
    return { ...result, findings, bytes };
  }

  async close(): Promise<void> {
    const { latest } = this;
    this.latest = undefined;
    this.closing = Promise.all([this.closing, latest?.pool.close()]);
    await this.closing;
  }

  private stepOf({ name, options }: Message['steps'][number]): Step {
    const definition = this.options.steps.get(name);
    if (!definition)
      throw new UsageError(`this worker has no step ${quote(name)}`, 'Use the same release on all machines.');
    const step = makeStep(definition, options);
    for (const [option, { isPath }] of Object.entries(definition.options ?? {}))
      if (isPath && definition.runsUserCode) this.admitModule(step.options[option] as string);
      else if (isPath) this.confine(step.options[option] as string);
    return step;
  }

  private admitModule(module: string): void {
    if (!this.options.allowModules)
      throw new UsageError(
        `this worker does not run modules such as ${quote(module)}`,
        'Start it with --allow-modules.',
      );
    this.confine(module);
    const content = contentOf(module);
    if ((this.modules.get(module) ?? content) !== content)
      throw new UsageError(`${quote(module)} changed after this worker loaded it`, 'Restart the workers.');
    this.modules.set(module, content);
  }

  private confine(file: string): void {
    if (path.isAbsolute(file) && path.normalize(file) === file && isWithin(this.root, realPath(file))) return;
    throw new UsageError(
      `${quote(file)} is outside this worker's root, ${quote(this.root)}`,
      'Move the files, or start the workers with another --root.',
    );
  }

  private async poolFor(steps: readonly Step[], key: string): Promise<Pool> {
    if (this.latest?.key === key) return this.latest.pool;
    this.close();
    // The lock on a task is renewed by the main thread, so no step may hold that.
    const pool = new Pool(steps, this.options.threads, true);
    this.latest = { key, pool };
    await unlessAborted(
      pool.open(() => {}),
      this.options.signal,
    );
    return pool;
  }
}
