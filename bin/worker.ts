// The `worker` command.
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { UsageError } from '../src/base/errors.js';
import { quote } from '../src/base/words.js';
import { serve as serveQueue } from '../src/batch/serve.js';
import { resolveOptions } from '../src/steps/options.js';
import { flagOf, type Invocation } from './arguments.js';
import { STEPS, WORKER_OPTIONS } from './commands.js';
import type { Display } from './display.js';
import { readGlobals } from './request.js';

export async function serve(invocation: Invocation, display: Display, controller: AbortController): Promise<void> {
  const { links, inputs, globals } = invocation;
  const stray = Object.keys(globals).find((name) => name !== 'threads' && name !== 'quiet');
  if (links.length > 1 || inputs.length || stray)
    throw new UsageError(
      'worker gets its steps, files and options from the queue',
      'See geojson-stream worker --help.',
    );
  const {
    queue,
    root,
    allowModules = false,
  } = resolveOptions('worker', WORKER_OPTIONS, links[0].options, { spell: flagOf });
  if (!queue || !root) throw new UsageError('worker needs --queue URL and --root FOLDER');
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`the root ${quote(root)} is no folder`);
  const { settings, display: options } = readGlobals(invocation);
  const { threads = availableParallelism() } = settings;
  const stopped = new Error('the worker was stopped');
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => controller.abort(stopped));
  display.options = options;
  await serveQueue({
    queue,
    root,
    allowModules,
    threads,
    steps: STEPS,
    signal: controller.signal,
    log: (line) => display.note(line),
  });
  if (controller.signal.reason !== stopped) throw controller.signal.reason;
}
