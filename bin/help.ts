// Help, laid out from the same definitions that the parser reads.
import { RULES } from '../src/algorithms/rules/table.js';
import { paint } from '../src/base/colour.js';
import { wrapped } from '../src/base/words.js';
import type { OptionSpecs } from '../src/steps/options.js';
import { flagOf, SHORT } from './arguments.js';
import { COMMANDS, type Command, GLOBAL_GROUPS, labelOf, synopsisOf } from './commands.js';
import { wantsColour } from './display.js';

type Row = [term: string, meaning: string];

const GROUPS: Record<NonNullable<Command['group']>, string> = {
  mend: 'Check and mend',
  geometry: 'Geometry',
  properties: 'Properties',
  order: 'Choose and order',
  reports: 'Reports',
  jobs: 'Jobs',
};

/** Where the meanings start, in every list. */
const COLUMN = 24;

/** It is for standard output, or with `isRefusal` for standard error. */
export function helpFor(name: string | undefined, isRefusal = false): string {
  const { columns, isTTY } = isRefusal ? process.stderr : process.stdout;
  const page = new Page(Math.max(Math.min(columns || 80, 100), 40), wantsColour(isTTY === true));
  const command = COMMANDS.get(name ?? '');
  return (command ? commandHelp(command, page) : mainHelp(page)).filter(Boolean).join('\n\n');
}

function mainHelp(page: Page): string[] {
  const commands = Object.entries(GROUPS).map(([group, title]) => {
    const rows = [...COMMANDS.values()]
      .filter((one) => one.group === group)
      .map((one): Row => [synopsisOf(one), one.summary ?? '']);
    return page.list(title, rows);
  });
  return [
    page.prose('Stream GeoJSON of any size through a chain of steps.'),
    page.command('Usage: geojson-stream STEP [options] [then STEP [options]]... [FILE]...', ''),
    page.prose('Inputs are files, globs, or - for standard input, which is the default.'),
    ...commands,
    ...Object.entries(GLOBAL_GROUPS).map(([title, specs]) =>
      page.list(`Options for ${title.toLowerCase()}`, rowsOf(specs)),
    ),
    page.list('Help', [
      ['STEP --help', "Show a step's options and an example"],
      ['--version', 'Print the version'],
      ['completion', 'Print a completion script for bash or zsh'],
    ]),
    page.examples(
      'cat big.json | geojson-stream rewind > wound.json',
      'geojson-stream repair then make-valid big.geojson.gz -o big.parquet',
      'geojson-stream check --topology big.geojson -o report.html',
    ),
    page.prose('Exit status: 0 done, 1 bad data, 2 bad usage or an I/O failure.'),
  ];
}

function commandHelp(command: Command, page: Page): string[] {
  const { summary, details, example, options = {} } = command;
  return [
    page.command(`Usage: geojson-stream ${synopsisOf(command)} [options] [FILE]...`, ''),
    page.prose(`${summary}. ${details}`),
    page.list('Options', rowsOf(options)),
    page.list('Rules', 'ignore' in options ? Object.entries(RULES).map(([rule, { finds }]) => [rule, finds]) : []),
    page.examples(`geojson-stream ${example}`),
    page.prose('Run geojson-stream --help for the options that hold for every step.'),
  ];
}

function rowsOf(specs: OptionSpecs): Row[] {
  return Object.entries(specs).map(([name, spec]) => {
    const spellings = [...SHORT].find(([, long]) => long === flagOf(name)) ?? [flagOf(name)];
    const flag = `${spellings.join(', ')}${spec.type === 'boolean' ? '' : ` ${labelOf(spec)}`}`;
    const choices = spec.choices && spec.type !== 'list' ? `: ${spec.choices.join(', ')}` : '';
    return [spec.positional || spec.insteadOf ? labelOf(spec) : flag, spec.describe + choices];
  });
}

class Page {
  constructor(
    private readonly width: number,
    private readonly isColoured: boolean,
  ) {}

  /** A last word is not left on a line of its own. */
  prose(text: string, indent = 0): string {
    const lines = wrapped(text.replace(/ (?=\S+$)/, '\0'), this.width - indent);
    return lines.join(`\n${' '.repeat(indent)}`).replace('\0', ' ');
  }

  list(title: string, rows: readonly Row[]): string {
    const lines = rows.map(([term, meaning]) => {
      const start = term.length + 4 > COLUMN ? `  ${term}\n${' '.repeat(COLUMN)}` : `  ${term}`.padEnd(COLUMN);
      return `\n${start}${this.prose(meaning, COLUMN)}`;
    });
    return rows.length ? this.title(title) + lines.join('') : '';
  }

  examples(...commands: string[]): string {
    return `${this.title(commands.length > 1 ? 'Examples' : 'Example')}\n${commands.map((one) => this.command(one, '  ')).join('\n')}`;
  }

  /** It is broken only between words of the shell's, so that it can still be pasted. */
  command(text: string, indent: string): string {
    const joined = text.replace(/'[^']*'/g, (word) => word.replaceAll(' ', '\0'));
    const lines = indent.length + text.length <= this.width ? [joined] : wrapped(joined, this.width - 6);
    return indent + lines.join(indent ? ' \\\n    ' : '\n    ').replaceAll('\0', ' ');
  }

  private title(text: string): string {
    return paint(this.isColoured, 'strong', `${text}:`);
  }
}
