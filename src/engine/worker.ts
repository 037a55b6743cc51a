// A worker thread: loads the steps from their modules, says that it is ready, and then processes batches in order.

import { Console } from 'node:console';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { UsageError } from '../errors.js';
import { workspace } from '../json/workspace.js';
import { findDefinition, type PortableStep, type Reply, type Request } from './portable.js';
import { createProcessor } from './processor.js';
import { convertCauses, packThrown } from './thrown.js';

const port = parentPort as MessagePort;
// Standard output may be carrying the data.
globalThis.console = new Console(process.stderr);

const steps = (workerData.geojsonStreamSteps as PortableStep[]).map(async ({ module, name, options }) => {
  const definition = findDefinition(await import(module), name);
  if (!definition) throw new Error(`${module} does not export the step ${name}`);
  return { definition, options };
});
const processBatch = await createProcessor(await Promise.all(steps));

port.on('message', (request: Request) => {
  if (typeof request === 'number') return workspace.warm(request);
  try {
    const outcome = processBatch(request.batch, request.orders);
    convertCauses(outcome.findings, packThrown);
    port.postMessage({ outcome } satisfies Reply, [outcome.bytes.buffer as ArrayBuffer]);
  } catch (error) {
    port.postMessage({ error: packThrown(error), isUsage: error instanceof UsageError } satisfies Reply);
  }
});
port.postMessage({} satisfies Reply);
