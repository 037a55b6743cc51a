// Turns what was typed into a request for the engine.

import { type Finding, UsageError } from '../src/base/errors.js';
import { listed } from '../src/base/words.js';
import type { Request } from '../src/engine/job.js';
import type { Settings } from '../src/engine/settings.js';
import { outputNamed, REPORTS } from '../src/formats/registry.js';
import { extensionOf } from '../src/io/paths.js';
import { STDIN } from '../src/io/source.js';
import { makeStep, type Step } from '../src/steps/definition.js';
import { resolveOptions } from '../src/steps/options.js';
import { flagOf, type Invocation, type Link, spellingIn } from './arguments.js';
import { GLOBALS, REPORT_COMMANDS, STEPS } from './commands.js';
import { type DisplayOptions, isTerminal, wantsColour } from './display.js';
import { remedyOf } from './remedy.js';

export type Wish = Omit<Request, 'warningSample' | 'errorSample'> & { display: DisplayOptions; queue?: string };

export interface Globals {
  output: string | undefined;
  settings: Settings;
  display: DisplayOptions;
}

export function readGlobals({ globals }: Invocation): Globals {
  const { output, to, quiet, progress, ...others } = resolveOptions('geojson-stream', GLOBALS, globals, {
    spell: flagOf,
  }) as Record<string, never>;
  return { output, settings: to ? { ...others, format: to } : others, display: { quiet, progress } };
}

export async function chainWish(invocation: Invocation): Promise<Wish> {
  const { links, inputs } = invocation;
  const { output, settings, display } = readGlobals(invocation);
  const last = links[links.length - 1];
  const toScreen = output === undefined && settings.outDir === undefined && (await isTerminal(1));
  // Nobody wants the features on a screen from a lone step that a report stands on.
  const isAlone = links.length === 1 && toScreen && settings.format === undefined;
  const format = REPORTS.find(
    ({ name, report }) => name === last.command.name || (isAlone && report?.step === last.command.name),
  );
  if (toScreen && settings.format && outputNamed(settings.format).isBinary)
    throw new UsageError(`${settings.format} is not text, so it is not written to a terminal`, 'Pass -o FILE.');
  const wish = {
    inputs: inputs.length ? inputs : [STDIN],
    output: output ?? (settings.outDir ? undefined : '-'),
    settings,
    display,
  };
  if (!format) return { ...wish, steps: links.map(stepOf) };
  const given = Object.entries(
    resolveOptions(format.name, last.command.options ?? {}, last.options, { spell: flagOf }),
  );
  const [own, others] = [true, false].map((isOwn) =>
    Object.fromEntries(given.filter(([name]) => name in (format.options ?? {}) === isOwn)),
  );
  const step = STEPS.get(format.report?.step ?? '');
  const steps = [...links.slice(0, -1).map(stepOf), ...(step ? [makeStep(step, others)] : [])];
  const screen = toScreen ? { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 } : undefined;
  const presentation = {
    isColoured: wantsColour(toScreen),
    screen,
    subject: inputs.length > 3 ? `${inputs[0]} and ${inputs.length - 1} more` : listed(inputs) || 'standard input',
    commandFor: (finding: Finding) => remedyOf(finding, invocation),
  };
  const form = format.report?.formFor?.(own, { extension: extensionOf(output ?? ''), screen }) ?? format;
  return { ...wish, steps, report: { name: format.name, format: form, options: own, presentation } };
}

function stepOf({ command, options }: Link): Step {
  const definition = STEPS.get(command.name);
  if (definition) return makeStep(definition, options, spellingIn(command));
  throw new UsageError(
    REPORT_COMMANDS.includes(command)
      ? `${command.name} prints a report, so it must end the chain`
      : `${command.name} cannot be part of a chain`,
  );
}
