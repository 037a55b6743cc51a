// The way to BullMQ and Redis, for both ends of a queue.
import type { Redis } from 'ioredis';
import { type Finding, messageOf, UsageError } from '../base/errors.js';
import type { Settings } from '../engine/settings.js';
import type { Step } from '../steps/definition.js';
import type { Task, TaskResult } from './task.js';

export const QUEUE_NAME = 'geojson-stream';
export const MESSAGE_VERSION = 2;

/** The data of a BullMQ job. */
export interface Message {
  version: number;
  task: Task;
  steps: { name: string; options: Step['options'] }[];
  settings: Settings;
}

/** What a BullMQ job returns. */
export interface Answer extends TaskResult {
  /** The first few. */
  findings: Finding[];
  bytes: number;
}

export interface Link {
  bullmq: typeof import('bullmq');
  redis: Redis;
  /** The address without its password. */
  address: string;
  /** Resolves, with the reason, if the server stays away. */
  lost: Promise<Error>;
  /** The error for a server that cannot be used. */
  refusal(reason: string): Error;
}

/** A key that is never there. Deleting it shows whether the server takes writes. */
const PROBE = `bull:${QUEUE_NAME}:probe`;
const CONNECT_MS = 5000;
/** A server that restarts is back sooner than this. */
const OUTAGE_MS = 30_000;

export async function connect(url: string): Promise<Link> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // What was typed is not quoted here, as it may hold a password.
  if (!parsed?.hostname || !/^rediss?:$/.test(parsed.protocol))
    throw new UsageError('--queue takes an address such as redis://HOST:6379');
  const address = `${parsed.protocol}//${parsed.host}`;
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause) => {
    throw new UsageError(
      'a queue needs BullMQ. Install it beside this package: npm install bullmq ioredis',
      undefined,
      { cause },
    );
  });
  const refusal = (reason: string): UsageError =>
    reason.includes('READONLY')
      ? new UsageError(`cannot use Redis at ${address}: it is a read-only replica`, 'Name its primary in --queue.')
      : new UsageError(
          `cannot use Redis at ${address}: ${reason}`,
          'Check that it is running, and the address and password in --queue.',
        );
  // ioredis turns TLS on only for a scheme in small letters, as `href` has it.
  const redis = new Redis(parsed.href, { lazyConnect: true, maxRetriesPerRequest: null, connectTimeout: CONNECT_MS });
  try {
    await new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
      redis.on('error', reject);
      redis
        .connect()
        .then(() => redis.del(PROBE))
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  } catch (error) {
    redis.disconnect();
    throw refusal(messageOf(error) || ((error as NodeJS.ErrnoException).code ?? 'no connection'));
  }
  return {
    bullmq,
    redis,
    address,
    refusal,
    lost: watch(redis).then(refusal),
  };
}

/** Resolves, with the reason, once the server has taken no write for too long. */
function watch(redis: Redis): Promise<string> {
  return new Promise((resolve) => {
    let [timer, reason]: [NodeJS.Timeout?, string?] = [];
    const probe = async (): Promise<void> => {
      timer ??= setTimeout(() => resolve(reason ?? `it has not answered for ${OUTAGE_MS / 1000} s`), OUTAGE_MS).unref();
      reason = await redis.del(PROBE).then(() => undefined, messageOf);
      if (reason === undefined || redis.status === 'end') clearTimeout(timer);
      if (reason === undefined) timer = undefined;
      if (redis.status !== 'end') setTimeout(probe, 1000).unref();
    };
    probe();
  });
}
