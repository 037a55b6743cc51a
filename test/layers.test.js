// Imports run down the layers of docs/architecture.md. Biome refuses circles.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/command.js';

/** From the top. Those on one line do not import each other. */
const LAYERS = [
  'bin',
  'transforms',
  'src/index',
  'src/run',
  'src/streams src/batch',
  'src/engine',
  'src/formats src/algorithms',
  'src/steps src/io',
  'src/model',
  'src/json',
  'src/base',
].map((line) => line.split(' '));

const partOf = (file) => LAYERS.flat().find((part) => new RegExp(`^${part}[/.]`).test(file));
const depthOf = (part) => LAYERS.findIndex((layer) => layer.includes(part));

function faultsIn(file, text) {
  const own = partOf(file);
  if (!own) return [`${file} is in no layer`];
  const targets = [...text.matchAll(/(?:from|import)\s*\(?'(\.[^']*)'/g)].map(([, name]) =>
    path.posix.join(path.dirname(file), name),
  );
  return targets
    .filter((target) => partOf(target) !== own && depthOf(partOf(target)) <= depthOf(own))
    .map((target) => `${file} imports ${target}`);
}

const sources = ['bin', 'src', 'transforms']
  .flatMap((folder) => fs.readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => [file, fs.readFileSync(ROOT + file, 'utf8')]);

test('no import runs against the order', () => {
  expect(sources.flatMap(([file, text]) => faultsIn(file, text))).toEqual([]);
});

test.each([
  ['src/engine/a.ts', "await import('../batch/b.js')"],
  ['src/formats/a.ts', "import type { B } from '../algorithms/b.js';"],
  ['src/new/a.ts', ''],
])('%s with %j would be refused', (file, text) => expect(faultsIn(file, text)).toHaveLength(1));
