// Reads `STEP [options] [then STEP [options]]... [FILE]...`. yargs's parser does each link. The rest of yargs takes
// as long to load as Node takes to start, so only help and completion load it.
import fs from 'node:fs';
import { UsageError } from '../src/base/errors.js';
import { didYouMean } from '../src/base/suggest.js';
import { quote } from '../src/base/words.js';
import { kebabCase, type OptionSpecs } from '../src/steps/options.js';
import { COMMANDS, type Command, GLOBALS, labelOf, synopsisOf } from './commands.js';

export interface Link {
  command: Command;
  /** As typed, by their names in camelCase. */
  options: Record<string, unknown>;
}

export interface Invocation {
  links: Link[];
  globals: Record<string, unknown>;
  inputs: string[];
}

export const SHORT = new Map([
  ['-o', '--output'],
  ['-q', '--quiet'],
]);

export async function readArguments(words: readonly string[]): Promise<Invocation> {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const invocation: Invocation = { links: [], globals: {}, inputs: [] };
  const links = splitChain(words.slice(0, end));
  links[links.length - 1].rest.push(...words.slice(end + 1));
  for (const link of links) await readLink(link, invocation);
  for (const input of invocation.inputs) {
    if (COMMANDS.has(input) && !fs.existsSync(input))
      throw new UsageError(`there is no file ${quote(input)}`, `To chain steps, write: then ${input}`);
  }
  const forgetful = invocation.links.find(({ command, options }) =>
    Object.keys(options).some(
      (name) => command.options?.[name].positional && options[name] === invocation.globals.output,
    ),
  );
  if (forgetful && invocation.globals.output !== undefined && invocation.inputs.length === 0) {
    throw new UsageError(
      `${quote(invocation.globals.output)} stands where a step needs its argument`,
      `Write: ${synopsisOf(forgetful.command)} FILE`,
    );
  }
  return invocation;
}

export interface LinkWords {
  /** The first word that is no option. */
  name: string | undefined;
  /** Options and their values. */
  flags: string[];
  rest: string[];
}

/** Splits at each `then` that is not the value of an option. */
export function splitChain(words: readonly string[]): LinkWords[] {
  const links: LinkWords[] = [{ name: undefined, flags: [], rest: [] }];
  for (let i = 0; i < words.length; i++) {
    const word = SHORT.get(words[i]) ?? words[i];
    const link = links[links.length - 1];
    const isName = awaitsWord(link) && !COMMANDS.has(words[i + 1]);
    if (word === 'then' && !isName) links.push({ name: undefined, flags: [], rest: [] });
    else if (/^--?[a-z][^\s=]*(=|$)/i.test(word)) {
      const takesNext = specOf(word, link.name) && specOf(word, link.name)?.type !== 'boolean' && i + 1 < words.length;
      link.flags.push(takesNext && !specOf(words[i + 1], link.name) ? `${word}=${words[++i]}` : word);
    } else if (link.name === undefined) link.name = word;
    else link.rest.push(word);
  }
  return links;
}

/** Whether a step still lacks the word that must follow it, which may then be a property called `then`. */
function awaitsWord({ name, rest }: LinkWords): boolean {
  return (
    rest.length === 0 && Object.values(COMMANDS.get(name ?? '')?.options ?? {}).some(({ positional }) => positional)
  );
}

/** The options that can be typed as flags after a command, by their names in camelCase. */
export function flagsOf(command: string | undefined): OptionSpecs {
  const own = Object.entries(COMMANDS.get(command ?? '')?.options ?? {}).filter(
    ([, spec]) => !spec.positional && !spec.insteadOf,
  );
  return { ...Object.fromEntries(own), ...GLOBALS };
}

export function specOf(flag: string, command: string | undefined): OptionSpecs[string] | undefined {
  return Object.entries(flagsOf(command)).find(([name]) => flagOf(name) === (SHORT.get(flag) ?? flag))?.[1];
}

export function flagOf(name: string): string {
  return `--${kebabCase(name)}`;
}

/** How a user types an option of a command. */
export function spellingIn({ options = {} }: Command): (name: string) => string {
  return (name) => (options[name].positional || options[name].insteadOf ? labelOf(options[name]) : flagOf(name));
}

async function readLink({ name, flags, rest }: LinkWords, { links, globals, inputs }: Invocation): Promise<void> {
  const command = commandNamed(name, links.length > 0);
  const specs = flagsOf(name);
  const names = new Map(Object.keys(specs).map((option) => [kebabCase(option), option]));
  for (const flag of flags) checkFlag(flag, command);
  // The parser would take an option that is itself called --no-something for the negation of another.
  const words = flags.map((flag) => (flag.startsWith('--no-') && names.has(flag.slice(2)) ? `${flag}=true` : flag));
  // It takes a tenth as long to load as Node takes to start.
  const parseWords = words.length ? (await import('yargs-parser')).default : undefined;
  const parsed = parseWords?.(words, {
    boolean: [...names.keys()].filter((flag) => specs[names.get(flag) as string].type === 'boolean'),
    configuration: { 'camel-case-expansion': false, 'dot-notation': false, 'parse-numbers': false },
  });
  const options: Record<string, unknown> = {};
  for (const [flag, option] of names) {
    const value = parsed?.[flag];
    const holder = option in GLOBALS ? globals : options;
    if (value === undefined) continue;
    const isRepeated = Array.isArray(value) || (option in holder && holder[option] !== value);
    if (isRepeated && specs[option].type !== 'list') throw new UsageError(`--${flag} is given twice`);
    holder[option] = Array.isArray(value) ? value.join(',') : value;
  }
  for (const [option, spec] of Object.entries(command.options ?? {}))
    if (spec.positional) options[option] = rest.shift();
  links.push({ command, options });
  for (const input of rest) inputs.push(input);
}

function commandNamed(name: string | undefined, followsThen: boolean): Command {
  if (name === undefined)
    throw new UsageError(followsThen ? 'a step must follow "then"' : 'name a step', 'See geojson-stream --help.');
  const command = COMMANDS.get(name);
  if (command) return command;
  const asFile = fs.existsSync(name)
    ? `Name a step before the file, as in: geojson-stream cat ${name}`
    : 'See geojson-stream --help.';
  throw new UsageError(`there is no step ${quote(name)}`, didYouMean(name, [...COMMANDS.keys()]) ?? asFile);
}

function checkFlag(word: string, command: Command): void {
  const [, flag, value] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const negated = flag.startsWith('--no-') ? specOf(flag.replace('no-', ''), command.name) : undefined;
  const spec = negated?.type === 'boolean' ? negated : specOf(flag, command.name);
  if (spec?.type === 'boolean' && value !== undefined && !/^(true|false)$/.test(value))
    throw new UsageError(`${flag} takes no value, not ${quote(value)}`);
  if (spec && spec.type !== 'boolean' && !value)
    throw new UsageError(`${flag} needs a value`, `Write ${flag} ${labelOf(spec)}.`);
  if (spec) return;
  const owner = [...COMMANDS.keys()].find((other) => specOf(flag, other));
  const elsewhere = owner && `It is an option of ${owner}, and must follow that word.`;
  const hint =
    flag === '--format'
      ? 'For the format of the features, use --to.'
      : (elsewhere ?? didYouMean(flag, Object.keys(flagsOf(command.name)).map(flagOf)));
  throw new UsageError(
    `${command.name} has no option ${quote(flag)}`,
    hint ?? `See geojson-stream ${command.name} --help.`,
  );
}
