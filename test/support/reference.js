// The parts of the docs that come from the definitions.
import fs from 'node:fs';
import { COMMANDS, GLOBAL_GROUPS, labelOf, synopsisOf } from '../../build/bin/commands.js';
import { PROFILES, RULES } from '../../build/src/algorithms/rules/table.js';
import { kebabCase } from '../../build/src/steps/options.js';
import { ROOT } from './command.js';

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function optionTable(specs) {
  const rows = Object.entries(specs).map(([name, spec]) => {
    const short = { output: '-o, ', quiet: '-q, ' }[name] ?? '';
    const flag = `\`${short}--${kebabCase(name)}${spec.type === 'boolean' ? '' : ` ${labelOf(spec)}`}\``;
    const choices =
      spec.choices && spec.type !== 'list' ? `: ${spec.choices.map((choice) => `\`${choice}\``).join(', ')}` : '';
    return [spec.positional || spec.insteadOf ? `\`${labelOf(spec)}\` (\`${name}\`)` : flag, spec.describe + choices];
  });
  return rows.length ? table(['Option', 'Meaning'], rows) : '';
}

function describeCommand(command) {
  const { name, summary, details, example, options = {} } = command;
  const prose = `${summary}. ${details}`.replaceAll('$', '\\$').replace(/(.{100,}?) /g, '$1\n');
  const shown = name === 'worker' ? `sh not-run\ngeojson-stream ${example}` : `console\n$ geojson-stream ${example}`;
  return [`## ${synopsisOf(command)}`, prose, optionTable(options), `\`\`\`${shown}\n\`\`\``]
    .filter(Boolean)
    .join('\n\n');
}

function describeRules() {
  const rules = Object.entries(RULES);
  const exampleOf = (rule) => fs.readFileSync(`${ROOT}fixtures/rules/${rule}.fails.json`, 'utf8').trim();
  return [
    table(
      ['Rule', 'Finds', ...PROFILES],
      rules.map(([rule, { finds, levels }]) => [`\`${rule}\``, finds, ...levels]),
    ),
    '## Examples and remedies',
    table(
      ['Rule', 'Example', 'Remedy'],
      rules.map(([rule, { remedy }]) => [`\`${rule}\``, `\`${exampleOf(rule)}\``, remedy]),
    ),
  ].join('\n\n');
}

const PARTS = {
  steps: () => [...COMMANDS.values()].map(describeCommand).join('\n\n'),
  globals: () =>
    Object.entries(GLOBAL_GROUPS)
      .map(([title, specs]) => `### ${title}\n\n${optionTable(specs)}`)
      .join('\n\n'),
  rules: describeRules,
};

export function withReference(page) {
  return page.replace(
    /(<!-- generated: (\w+) -->\n).*?(<!-- end -->)/gs,
    (_, start, name, end) => `${start}${PARTS[name]()}\n${end}`,
  );
}
