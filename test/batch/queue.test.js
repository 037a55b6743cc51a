// Batch jobs on a real Redis, on loopback.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { until, workshop } from '../support/command.js';
import { collectionOf, parcels, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';

const PASSWORD = 'open-sesame';

async function listening() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

async function freePort() {
  const server = await listening();
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function finish(child) {
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  return { status, stderr };
}

const jobOf = (steps, more) => ({
  version: 1,
  inputs: ['raw/*'],
  steps,
  outDir: 'out',
  report: 'report.json',
  ...more,
});

test('a server that refuses or stays silent is an error that does not show the password', async () => {
  const shop = workshop({ 'job.json': jobOf([]), 'raw/a': spot() });
  const silent = await listening();
  for (const port of [await freePort(), silent.address().port]) {
    const queue = `redis://user:${PASSWORD}@127.0.0.1:${port}`;
    const runs = [
      shop.start('batch', 'job.json', '--queue', queue),
      shop.start('worker', '--queue', queue, '--root', '.'),
    ];
    for (const { status, stderr } of await Promise.all(runs.map(finish))) {
      expect([status, stderr]).toEqual([2, expect.stringContaining(`cannot use Redis at redis://127.0.0.1:${port}`)]);
      expect(stderr).not.toContain(PASSWORD);
    }
  }
  silent.close();
});

describe.skipIf(lacks('Redis'))('with Redis', () => {
  let [redis, port, queue, workers] = [undefined, 0, '', []];

  async function startRedis(on, ...words) {
    const server = spawn(
      'redis-server',
      ['--bind', '127.0.0.1', '--port', on, '--save', '', '--requirepass', PASSWORD, ...words],
      {
        cwd: workshop().at(),
      },
    );
    await new Promise((resolve, reject) =>
      server.on('error', reject).stdout.on('data', (line) => /Ready to accept/.test(line) && resolve()),
    );
    return server;
  }

  beforeAll(async () => {
    port = await freePort();
    redis = await startRedis(port);
    queue = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  });
  afterAll(() => redis.kill());
  afterEach(() => {
    for (const worker of workers.splice(0)) worker.kill('SIGKILL');
  });

  async function startWorker(shop, ...words) {
    const worker = Object.assign(shop.start('worker', '--queue', queue, '--threads', '1', ...words), { log: '' });
    workers.push(worker);
    worker.stderr.on('data', (line) => {
      worker.log += line;
    });
    await until(() => worker.log.includes('ready'));
    return worker;
  }

  const submit = (shop) => finish(shop.start('batch', 'job.json', '--queue', queue));

  test('a table is joined from shards as a local run writes it, and each byte counts once', async () => {
    const shop = workshop({
      'job.json': jobOf(['cat'], { to: 'parquet', shardSize: '300kB', summary: 'summary.json' }),
      'raw/a': toLines([collectionOf(parcels(4000)), collectionOf(parcels(5000))]),
    });
    await startWorker(shop, '--root', '.');
    expect((await submit(shop)).status).toBe(0);
    expect(shop.sh('geojson-stream cat raw/a --to parquet | cmp - out/a.parquet').status).toBe(0);
    expect(shop.json('summary.json').bytes).toBe(shop.json('summary.json').totalBytes);
  });

  test('a worker joins a table below its root without --allow-modules, and no other', async () => {
    const steps = (file) => [{ join: { file, on: 'zone' } }, { sort: { by: '-word' } }];
    const shop = workshop({
      'job.json': jobOf(steps('t.csv')),
      'raw/a': toLines(parcels(2)),
      't.csv': 'zone,word\n0,a\n1,b\n',
    });
    await startWorker(shop, '--root', '.');
    expect((await submit(shop)).status).toBe(0);
    expect(
      shop
        .text('out/a')
        .match(/"word":"."/g)
        .join(),
    ).toBe('"word":"b","word":"a"');
    shop.write('job.json', jobOf(steps(workshop({ 't.csv': 'zone\n' }).at('t.csv'))));
    expect((await submit(shop)).stderr).toMatch(/outside this worker's root/);
  });

  test('two workers, one killed in the middle of a task, give the bytes of a local run', async () => {
    // The first process to meet feature 9000 says so, and then hangs until it is killed.
    const step = `import fs from 'node:fs';
      export default (feature) => {
        if (feature.id === 9000 && !fs.existsSync('stuck')) {
          fs.symlinkSync(String(process.pid), 'pid');
          fs.writeFileSync('stuck', '');
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
        }
        return feature;
      };`;
    const job = jobOf([{ map: 'step.mjs' }, 'rewind', 'validate', 'bbox'], { shardSize: '400kB', rejects: 'bad' });
    const shop = workshop({
      'job.json': job,
      'step.mjs': step,
      'raw/big': collectionOf(parcels(20_000), {}, { n: 1 }),
      'raw/small': toLines([spot(), spot(0, 99)]),
    });
    const crew = await Promise.all([1, 2].map(() => startWorker(shop, '--root', '.', '--allow-modules')));
    const done = submit(shop);
    await until(() => fs.existsSync(shop.at('stuck')));
    const victim = crew.find(({ pid }) => String(pid) === fs.readlinkSync(shop.at('pid')));
    victim.kill('SIGKILL');
    expect(await done).toMatchObject({ status: 0, stderr: expect.stringContaining('raw/small:2:') });
    const script =
      'geojson-stream batch job.json --out-dir local --rejects local-bad --shard-size 1GB && diff -r -x .geojson-stream out local && cmp bad local-bad';
    expect(shop.sh(script)).toMatchObject({ status: 0, stdout: '' });
    expect(crew.map(({ log }) => log).join()).not.toContain(PASSWORD);
  });

  test('bad data fails its task once, and a worker stops when asked', async () => {
    const shop = workshop({ 'job.json': jobOf(['validate']), 'raw/a': spot(0, 99), 'raw/b': spot() });
    const worker = await startWorker(shop, '--root', '.');
    expect(await submit(shop)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('raw/a:1:31: feature 0: the latitude 99'),
    });
    expect(shop.json('report.json').files.map(({ status }) => status)).toEqual(['failed', 'done']);
    worker.kill('SIGTERM');
    expect(await once(worker, 'close')).toEqual([0, null]);
    expect(worker.log.match(/started file of raw\/a/g)).toHaveLength(1);
  });

  test.each([
    ['an input that links out of the root', 'ln -sf ../../secret root/raw/a', [], [], /outside this worker's root/],
    ['an output folder that links out of it', 'ln -s ../elsewhere root/out', [], [], /outside this worker's root/],
    ['a module, unless it is allowed', 'true', [{ map: 'step.mjs' }], [], /--allow-modules/],
    ['a module outside the root', 'true', [{ map: '../step.mjs' }], ['--allow-modules'], /outside this worker's root/],
  ])('a worker refuses %s', async (_, prepare, steps, words, message) => {
    const step = 'export default (feature) => feature;';
    const shop = workshop({
      'root/job.json': jobOf(steps),
      'root/raw/a': spot(),
      'root/step.mjs': step,
      'step.mjs': step,
      secret: spot(),
      'elsewhere/keep': '',
    });
    shop.sh(prepare);
    await startWorker(shop, '--root', 'root', ...words);
    expect(await finish(shop.start('batch', 'root/job.json', '--queue', queue))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(fs.existsSync(shop.at('root/out/a'))).toBe(false);
  });

  test('tasks that a restart of Redis loses are queued again, and no job gets the results of another', async () => {
    const [a, b] = [3, 7].map((count) => workshop({ 'job.json': jobOf([]), 'raw/in': toLines(parcels(count)) }));
    const cli = (words) => a.sh(`redis-cli -p ${port} -a ${PASSWORD} --no-auth-warning ${words}`).stdout;
    cli('flushall');
    const first = submit(a);
    await until(() => cli('llen bull:geojson-stream:wait') === '1\n');
    await once(redis.kill('SIGKILL') && redis, 'exit');
    redis = await startRedis(port);
    await startWorker(a, '--root', '..');
    expect(await Promise.all([first, submit(b)])).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect([a, b].map((shop) => [shop.json('report.json').files[0].read, shop.text('out/in')])).toEqual(
      [3, 7].map((count) => [count, toLines(parcels(count))]),
    );
  });

  test('a busy step keeps its lock, and stopping its worker uses up no attempt', async () => {
    const step = `import fs from 'node:fs';
      export default (feature) => { while (!fs.existsSync('go')); return feature; };`;
    const shop = workshop({ 'job.json': jobOf([{ map: 'step.mjs' }]), 'step.mjs': step, 'raw/a': spot() });
    const done = submit(shop);
    for (let stops = 0; stops < 4; stops++) {
      const worker = await startWorker(shop, '--root', '.', '--allow-modules');
      await until(() => worker.log.includes('started'));
      if (stops === 0) {
        const life = () =>
          Number(
            shop.sh(`r="redis-cli -p ${port} -a ${PASSWORD} --no-auth-warning"; $r pttl $($r keys '*:lock')`).stdout,
          );
        await until(() => life() < 10_000);
        await until(() => life() > 12_000);
      }
      worker.kill('SIGTERM');
      expect([await once(worker, 'close'), worker.log]).toEqual([[0, null], expect.stringContaining('gave back')]);
    }
    shop.write('go', '');
    await startWorker(shop, '--root', '.', '--allow-modules');
    expect((await done).status).toBe(0);
  });

  test('a read-only replica is named as such, and REDISS in capitals never speaks in the clear', async () => {
    const other = await freePort();
    const replica = await startRedis(other, '--replicaof', '127.0.0.1', port, '--masterauth', PASSWORD);
    const work = (address) => workshop().sh(`geojson-stream worker --root . --queue ${address}`);
    expect(work(queue.replace(port, other))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/read-only replica/),
    });
    replica.kill();
    expect(work(queue.replace('redis', 'REDISS'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot use Redis at rediss:/),
    });
  });

  test('a wrong password is an error', () => {
    const { status, stderr } = workshop().sh(
      `geojson-stream worker --root . --queue ${queue.replace(PASSWORD, 'wrong-guess')}`,
    );
    expect([status, stderr.includes('WRONGPASS'), stderr.includes('wrong-guess')]).toEqual([2, true, false]);
  });
});
