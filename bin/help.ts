// Help and shell completion, which yargs lays out from the same definitions that the parser reads.
import yargs, { type Argv } from 'yargs';
import { RULES } from '../src/algorithms/rules/table.js';
import { kebabCase, type OptionSpecs } from '../src/steps/options.js';
import { flagOf, flagsOf, specOf, splitChain } from './arguments.js';
import { COMMANDS, type Command, GLOBAL_GROUPS, labelOf, synopsisOf } from './commands.js';

const USAGE = `Stream GeoJSON of any size through a chain of steps.

Usage: $0 STEP [options] [then STEP [options]]... [FILE]...

Inputs are files, globs, or - for standard input, which is the default.`;

const EPILOGUE = `Run $0 STEP --help for a step's options and an example.
Exit status: 0 done, 1 bad data, 2 bad usage or an I/O failure.`;

export function helpFor(name: string | undefined): Promise<string> {
  const command = COMMANDS.get(name ?? '');
  return (command ? commandHelp(command) : mainHelp()).getHelp();
}

function base(): Argv {
  return yargs([])
    .scriptName('geojson-stream')
    .locale('en')
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns || 100, 110));
}

function mainHelp(): Argv {
  const parser = base().usage(USAGE).epilogue(EPILOGUE);
  const rows = [...COMMANDS.values()].map((command) => [synopsisOf(command), command.summary]);
  rows.push(['completion', 'Print a completion script for bash or zsh']);
  parser.usage(
    `\nSteps and commands:\n${rows.map(([synopsis, summary]) => `  ${synopsis?.padEnd(20)} ${summary}`).join('\n')}`,
  );
  for (const [title, specs] of Object.entries(GLOBAL_GROUPS)) addOptions(parser, specs, `${title}:`);
  return parser
    .option('version', { group: 'Running:', describe: 'Print the version' })
    .example('cat big.json | $0 rewind > wound.json', '')
    .example('$0 validate then rewind then bbox big.geojson.gz -o clean.ndjson --rejects bad.ndjson', '');
}

function commandHelp(command: Command): Argv {
  const { summary, details, example, options = {} } = command;
  const words = Object.values(options)
    .filter(({ positional, insteadOf }) => positional || insteadOf)
    .map((spec) => `\n\n${labelOf(spec)}: ${spec.describe}.`);
  const parser = base().usage(
    `Usage: $0 ${synopsisOf(command)} [options] [FILE]...\n\n${summary}. ${details}${words.join('')}`,
  );
  addOptions(parser, options, 'Options:');
  if ('ignore' in options)
    parser.epilogue(
      `Rules:\n${Object.entries(RULES)
        .map(([rule, { finds }]) => `  ${rule.padEnd(22)} ${finds}`)
        .join('\n')}\n`,
    );
  return parser.example(`$0 ${example}`, '').epilogue('Run $0 --help for the options that hold for every step.');
}

function addOptions(parser: Argv, specs: OptionSpecs, group: string): void {
  for (const [name, spec] of Object.entries(specs)) {
    if (spec.positional || spec.insteadOf) continue;
    const key = `${kebabCase(name)}${spec.type === 'boolean' ? '' : ` ${labelOf(spec)}`}`;
    const choices = spec.choices && spec.type !== 'list' ? `: ${spec.choices.join(', ')}` : '';
    parser.option(key, { group, describe: spec.describe + choices, alias: { output: 'o', quiet: 'q' }[name] ?? [] });
  }
}

export function printCompletionScript(): void {
  base().showCompletionScript();
}

/** What could stand for the last of the words typed so far. With nothing to offer, the shell offers file names. */
export function completions(words: readonly string[]): string[] {
  const [before, current = ''] = [words.slice(0, -1), words.at(-1)];
  const { name } = splitChain(before).at(-1) ?? {};
  const awaited = specOf(before.at(-1) ?? '', name);
  let candidates: readonly string[];
  if (awaited && awaited.type !== 'boolean') candidates = awaited.choices ?? [];
  else if (current.startsWith('-')) candidates = Object.keys(flagsOf(name)).map(flagOf);
  else if (name === undefined) candidates = [...COMMANDS.keys()];
  else candidates = current.length > 2 ? ['then'] : [];
  return candidates.filter((candidate) => candidate.startsWith(current));
}
