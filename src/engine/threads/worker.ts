// A worker thread: loads the steps from their modules, says that it is ready, and then processes batches in order.

import { Console } from 'node:console';
import fs from 'node:fs';
import { Writable } from 'node:stream';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { UsageError } from '../../base/errors.js';
import { writeAll } from '../../io/atomic.js';
import { workspace } from '../../json/workspace.js';
import { convert, createProcessor } from '../process-batch.js';
import { findDefinition, type PortableStep, type Reply, type Request } from './messages.js';
import { convertCauses, packThrown } from './thrown.js';

const port = parentPort as MessagePort;
// Node would pass these writes on through the main thread, and lose those still on their way when the run ends.
for (const [name, fd] of [
  ['stdout', 1],
  ['stderr', 2],
] as const) {
  const write = (chunk: Buffer, _: unknown, done: () => void): void => {
    try {
      writeAll(fd, chunk);
    } catch {
      // Nobody is listening.
    }
    done();
  };
  Object.defineProperty(process[name], 'write', { value: Writable.prototype.write.bind(new Writable({ write })) });
}
// Standard output may be carrying the data.
globalThis.console = new Console(process.stderr);

const steps = (workerData.geojsonStreamSteps as PortableStep[]).map(async ({ module, name, options }) => {
  const definition = findDefinition(await import(module), name);
  if (!definition) throw new Error(`${module} does not export the step ${name}`);
  return { definition, options };
});
const processBatch = await createProcessor(await Promise.all(steps), workerData.prepared);

async function answer(request: Request): Promise<void> {
  if (request.kind === 'expect') return workspace.warm(request.bytes);
  if (request.kind === 'release') return fs.closeSync(request.fd);
  if (request.kind === 'exit') return process.exit();
  try {
    if (request.kind === 'conversion') {
      const converted = await convert(request.conversion);
      return port.postMessage({ converted } satisfies Reply, [converted.bytes.buffer as ArrayBuffer]);
    }
    const outcome = await processBatch(request.batch, request.orders);
    convertCauses(outcome.findings, packThrown);
    port.postMessage({ outcome } satisfies Reply, [outcome.bytes.buffer as ArrayBuffer]);
  } catch (error) {
    port.postMessage({ error: packThrown(error), isUsage: error instanceof UsageError } satisfies Reply);
  }
}

let latest = Promise.resolve();
port.on('message', (request: Request) => {
  latest = latest.then(() => answer(request));
});
port.postMessage({} satisfies Reply);
