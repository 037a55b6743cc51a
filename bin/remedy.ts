// The command that deals with a finding, made from the one that found it.
import { stepFor } from '../src/algorithms/rules/table.js';
import type { Finding } from '../src/base/errors.js';
import { shellPath, shellWord } from '../src/base/words.js';
import { READ_OPTIONS } from '../src/engine/settings.js';
import { flagOf, type Invocation, type Link } from './arguments.js';
import { STEPS } from './commands.js';

/** A step that mends it if there is one, and else for an error the way to set its feature aside. */
export function remedyOf(finding: Finding, { links, globals, inputs }: Invocation): string | undefined {
  const step = stepFor(finding);
  if (!step && (finding.severity === 'warning' || finding.feature === null)) return undefined;
  // Text that is cut off, say, ends any run.
  if (!step && finding.rule === 'syntax' && !finding.hint.includes('--rejects')) return undefined;
  const validate = STEPS.get('validate') as Link['command'];
  const last = step ?? wordsOf({ command: validate, options: links[links.length - 1].options });
  const reading = Object.entries(globals).filter(([name]) => name in READ_OPTIONS);
  // What lies in a zip is named after it, but can be read only through it.
  const file = inputs.find((input) => finding.file?.startsWith(`${input}/`)) ?? finding.file;
  return [
    'geojson-stream',
    [...links.slice(0, -1).map(wordsOf), last].join(' then '),
    ...reading.map(flagWords),
    file === null || inputs.every((input) => input === '-') ? 'FILE' : shellPath(file),
    step ? '-o mended.geojson' : '-o good.geojson --rejects bad.ndjson',
  ].join(' ');
}

function wordsOf({ command: { name, options: specs = {} }, options }: Link): string {
  const given = Object.entries(options).filter(([option, value]) => option in specs && value !== undefined);
  const words = given.filter(([option]) => specs[option].positional).map(([, value]) => shellWord(String(value)));
  return [name, ...words, ...given.filter(([option]) => !specs[option].positional).map(flagWords)].join(' ');
}

function flagWords([name, value]: [string, unknown]): string {
  return value === true ? flagOf(name) : `${flagOf(name)}=${shellWord(String(value))}`;
}
