// The engine with its batches and its memory made small, so that a few features cross every threshold.
import { Readable, Writable } from 'node:stream';
import { definitionOf, makeStep, start } from '../../dist/part-core.js';
import * as transforms from '../../dist/transforms.js';
import { fromLines } from './data.js';

const DEFINITIONS = new Map(Object.entries(transforms).map(([name, transform]) => [name, definitionOf(transform)]));
DEFINITIONS.set('unhurried', { ...DEFINITIONS.get('cat'), ordinarily: undefined });

export async function squeezed(
  text,
  steps,
  { spillBytes = 2000, batchBytes = 600, warningSample = Infinity, ...settings } = {},
) {
  const [written, findings] = [[], []];
  const { summary } = await start({
    inputs: [Readable.from([text])],
    steps: steps.map(([name, options]) => makeStep(DEFINITIONS.get(name), options)),
    output: new Writable({ write: (chunk, _, done) => done(void written.push(chunk)) }),
    settings: { format: 'ndjson', threads: 1, ...settings },
    spillBytes,
    batchBytes,
    onFinding: (finding) => findings.push(finding),
    warningSample,
    errorSample: Infinity,
  });
  const output = Buffer.concat(written).toString();
  return { text: output, features: settings.format ? undefined : fromLines(output), findings, summary };
}
