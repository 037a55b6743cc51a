// Runs the built command, in folders that are removed after the tests.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const MAIN = path.join(ROOT, 'dist/geojson-stream.js');

let scratch;

export function removeScratch() {
  if (scratch) fs.rmSync(scratch, { recursive: true, force: true });
  scratch = undefined;
}

/** A new folder with these files, and ways to use it. */
export function workshop(files = {}) {
  scratch ??= fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'geojson-stream-test-')));
  const folder = fs.mkdtempSync(`${scratch}/`);
  const at = (name = '.') => path.join(folder, name);
  const shop = {
    at,
    write(name, content) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      fs.writeFileSync(
        at(name),
        typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
    },
    text: (name) => fs.readFileSync(at(name), 'utf8'),
    json: (name) => JSON.parse(shop.text(name)),
    list: (name) => fs.readdirSync(at(name)).sort(),
    sh: (script, input) => sh(script, folder, input),
    start: (...words) => spawn(process.execPath, [MAIN, ...words], { cwd: folder }),
  };
  for (const [name, content] of Object.entries(files)) shop.write(name, content);
  return shop;
}

/** Runs a bash script in which `geojson-stream` is the built command. */
export function sh(script, cwd, input = '') {
  const prelude = 'set -o pipefail; geojson-stream() { "$TEST_NODE" "$TEST_MAIN" "$@"; }; export -f geojson-stream\n';
  const env = { ...process.env, TEST_NODE: process.execPath, TEST_MAIN: MAIN };
  const { status, stdout, stderr } = spawnSync('bash', ['-c', prelude + script], {
    cwd,
    env,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return { status, stdout, stderr };
}

export function isInstalled(program) {
  return spawnSync('bash', ['-c', `command -v ${program}`]).status === 0;
}

/** Waits until a condition holds. */
export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
}
