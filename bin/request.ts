// Turns what was typed into a request for the engine.

import { UsageError } from '../src/base/errors.js';
import type { Request } from '../src/engine/execute.js';
import type { Settings } from '../src/engine/settings.js';
import { STDIN } from '../src/io/source.js';
import { type Definition, makeStep, type Step } from '../src/steps/definition.js';
import { resolveOptions } from '../src/steps/options.js';
import { flagOf, type Invocation, type Link, spellingIn } from './arguments.js';
import { GLOBALS, REPORTS, STEPS } from './commands.js';
import { type DisplayOptions, isTerminal, wantsColour } from './display.js';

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
  const actsAsCheck =
    links.length === 1 && last.command.name === 'validate' && toScreen && settings.format === undefined;
  const name = actsAsCheck ? 'check' : last.command.name;
  const wish = {
    inputs: inputs.length ? inputs : [STDIN],
    output: output ?? (settings.outDir ? undefined : '-'),
    settings,
    display,
  };
  if (name !== 'check' && name !== 'info') return { ...wish, steps: links.map(stepOf) };
  const { format, ...options } = resolveOptions(name, last.command.options ?? {}, last.options, { spell: flagOf });
  const steps = links.slice(0, -1).map(stepOf);
  if (name === 'check') steps.push(makeStep(STEPS.get('validate') as Definition, options));
  return {
    ...wish,
    steps,
    report: { name, style: format === 'json' ? 'json' : wantsColour(toScreen) ? 'colour' : 'text' },
  };
}

function stepOf({ command, options }: Link): Step {
  const definition = STEPS.get(command.name);
  if (definition) return makeStep(definition, options, spellingIn(command));
  throw new UsageError(
    REPORTS.includes(command)
      ? `${command.name} prints a report, so it must end the chain`
      : `${command.name} cannot be part of a chain`,
  );
}
