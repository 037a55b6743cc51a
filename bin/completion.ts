// Shell completion. yargs writes the script, which asks us what could stand for the word that is being typed.
import fs from 'node:fs';
import path from 'node:path';
import { flagOf, flagsOf, specOf, splitChain } from './arguments.js';
import { COMMANDS } from './commands.js';

export async function printCompletionScript(): Promise<void> {
  const { default: yargs } = await import('yargs');
  yargs([]).scriptName('geojson-stream').showCompletionScript();
}

/** With nothing to offer, the shell offers file names in its own way. */
export function completions(typed: readonly string[]): string[] {
  // Bash makes three words of --to=csv, and zsh one.
  const words = typed.at(-1) === '=' ? [...typed.slice(0, -1), ''] : typed.filter((word) => word !== '=');
  const [, flag, current] = /^(?:(--[a-z-]+)=)?(.*)$/s.exec(words.at(-1) ?? '') as string[];
  const before = flag ? [...words.slice(0, -1), flag] : words.slice(0, -1);
  const offered = candidatesFor(before, current).filter((candidate) => candidate.startsWith(current));
  return flag ? offered.map((value) => `${flag}=${value}`) : offered;
}

function candidatesFor(before: readonly string[], current: string): string[] {
  const { name } = splitChain(before).at(-1) ?? {};
  const awaited = specOf(before.at(-1) ?? '', name);
  if (awaited && awaited.type !== 'boolean') {
    const chosen = awaited.type === 'list' ? current.slice(0, current.lastIndexOf(',') + 1) : '';
    return awaited.choices?.map((choice) => chosen + choice) ?? (awaited.isPath ? filesFor(current) : []);
  }
  if (current.startsWith('-')) return [...Object.keys(flagsOf(name)).map(flagOf), '--help'];
  if (name === undefined) return [...COMMANDS.keys(), ...(before.length ? [] : ['completion'])];
  const files = filesFor(current);
  return current.length > 1 && 'then'.startsWith(current) && !namesLike(current).length ? ['then'] : files;
}

/** None if any is a folder or needs quoting, since the shell does those better. */
function filesFor(start: string): string[] {
  const folder = start.slice(0, start.lastIndexOf('/') + 1);
  const entries = namesLike(start);
  const isPlain = entries.every((entry) => entry.isFile() && /^\w[\w.-]*$/.test(entry.name));
  return isPlain && /^[\w./-]*$/.test(folder) ? entries.map(({ name }) => folder + name).sort() : [];
}

function namesLike(start: string): fs.Dirent[] {
  const stem = start.slice(start.lastIndexOf('/') + 1);
  try {
    const entries = fs.readdirSync(path.dirname(`${start}x`), { withFileTypes: true });
    return entries.filter(({ name }) => name.startsWith(stem) && (stem !== '' || !name.startsWith('.')));
  } catch {
    return [];
  }
}
