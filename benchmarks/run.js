// Usage: npm run bench -- [SUITE]... [--size MEGABYTES] [--chart FILE]
import fs from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { SCRATCH } from './measure.js';
import { HEADLINE, SUITES } from './suites.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { size: { type: 'string', default: '300' }, chart: { type: 'string' } },
});
const names = positionals.length ? positionals : HEADLINE;
if (!names.every((name) => Object.hasOwn(SUITES, name)) || !(values.size > 0)) {
  console.error(`Usage: npm run bench -- [${Object.keys(SUITES).join('|')}]... [--size MEGABYTES] [--chart FILE]`);
  process.exit(2);
}

fs.rmSync(SCRATCH, { recursive: true, force: true });
fs.mkdirSync(SCRATCH, { recursive: true });
console.log(`${os.availableParallelism()} cores (${os.cpus()[0].model}), Node ${process.version}`);
const charted = [];
for (const name of names) {
  console.log(
    `\n### ${name}\n\n| Workload | Tool | Seconds | MB/s | Peak MB | Time ratio |\n|---|---|--:|--:|--:|--:|`,
  );
  for await (const row of SUITES[name](Number(values.size))) {
    const { workload, bytes, tool, seconds, megabytes, ratio } = row;
    const size = bytes ? `, ${(bytes / 1e6).toFixed(0)} MB` : '';
    const cells = [
      workload + size,
      tool,
      seconds.toFixed(seconds < 1 ? 3 : 2),
      bytes && (bytes / 1e6 / seconds).toFixed(0),
      megabytes?.toFixed(0),
      ratio?.toFixed(ratio < 3 ? 2 : 1),
    ];
    console.log(`| ${cells.join(' | ')} |`);
    if (name === 'rewind' || name === 'slower-peers') charted.push(row);
    if (!row.disagreement) continue;
    console.error(`The output of ${tool} DIFFERS from ours: ${row.disagreement.message}`);
    process.exitCode = 1;
  }
}
if (values.chart && charted.length) fs.writeFileSync(values.chart, drawChart(charted));
fs.rmSync(SCRATCH, { recursive: true });
