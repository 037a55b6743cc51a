// Times shell commands as whole processes.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { DATA } from './workloads.js';

export const SCRATCH = path.join(DATA, 'scratch');
export const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
export const script = (name) => `node ${quoted(fileURLToPath(new URL(name, import.meta.url)))}`;
export const OURS = script('../dist/geojson-stream.js');
export const MAPSHAPER = script('node_modules/mapshaper/bin/mapshaper').replace(
  'node',
  'node --max-old-space-size=16000',
);
export const ogr2ogr = (file, options) => `ogr2ogr -f GeoJSON /vsistdout/ ${quoted(file)} ${options}`;

const GNU_TIME = spawnSync(
  'bash',
  ['-c', 'for t in /usr/bin/time gtime; do $t -f %M true 2>/dev/null && echo $t && break; done'],
  { encoding: 'utf8' },
).stdout.trim();

/** A run this long varies little, and is not repeated. */
const LONG_SECONDS = 8;
const RUNS = 5;

export function isInstalled(program) {
  return spawnSync('bash', ['-c', `command -v ${program}`]).status === 0;
}

/** One run of `cat INPUT | COMMAND > OUTPUT`. Peak memory is known only where GNU time is installed. */
export function runOnce(command, input, output = '/dev/null') {
  const memoryFile = path.join(SCRATCH, 'memory');
  const line = `${input ? `cat ${quoted(input)} |` : ''} ${GNU_TIME && `${GNU_TIME} -f %M -o ${quoted(memoryFile)}`} ${command} > ${quoted(output)}`;
  const started = performance.now();
  // With a socket for its input, bash may otherwise read .bashrc, and that would be timed too.
  const { status, stderr } = spawnSync('bash', ['--norc', '-c', line], {
    cwd: SCRATCH,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command} ended with status ${status}:\n${stderr.slice(0, 600)}`);
  return {
    seconds,
    megabytes: GNU_TIME
      ? (Number(fs.readFileSync(memoryFile, 'utf8').trim().split('\n').at(-1)) * 1024) / 1e6
      : undefined,
  };
}

/**
 * The median time and the highest memory of a few runs, whose output is thrown away. If `keepAs` names a file, a
 * first run writes there, so that its output can be checked. That run counts only if it is long, when it stands alone.
 */
export function measure(command, input, { keepAs, runs = RUNS, before } = {}) {
  const once = (output) => {
    before?.();
    return runOnce(command, input, output);
  };
  const first = once(keepAs);
  if (first.seconds > LONG_SECONDS) return first;
  return summarise(Array.from({ length: runs }, () => once()));
}

/** As `measure`, for commands whose ratio matters: they take turns, after one run that brings the input into memory. */
export function measureInTurn(commands, input, runs = RUNS) {
  runOnce(commands[0], input);
  const rounds = Array.from({ length: runs }, () => commands.map((command) => runOnce(command, input)));
  return commands.map((_, i) => summarise(rounds.map((round) => round[i])));
}

function summarise(runs) {
  const sorted = runs.toSorted((a, b) => a.seconds - b.seconds);
  return {
    seconds: sorted[Math.floor(runs.length / 2)].seconds,
    megabytes: runs[0].megabytes && Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}
