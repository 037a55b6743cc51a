#!/usr/bin/env node
import fs from 'node:fs';
import { GeoJSONError } from '../src/base/errors.js';
// The command: reads its arguments, calls the engine, and turns the result into an exit status.
import { MANIFEST_URL } from '../src/base/package.js';
import { WARNING_SAMPLE } from '../src/engine/summary.js';
import { stepExited } from '../src/engine/threads/helper.js';
import { writeAll } from '../src/io/atomic.js';
import { start } from '../src/run.js';
import { readArguments, splitChain } from './arguments.js';
import { Display, isTerminal, REJECT_SAMPLE } from './display.js';
import { chainWish, type Wish } from './request.js';

const DONE = 0;
const BAD_DATA = 1;
const BAD_USAGE = 2;

const display = new Display(await isTerminal(2));
const controller = new AbortController();
let isFinished = false;
// A step may leave an exception for later, in a timer or a promise. The run ends in its usual way, which stops the
// workers first: exiting while they run can deadlock Node (nodejs/node#54918).
process.on('uncaughtException', (error) => controller.abort(error));
process.on('exit', (status) => {
  if (isFinished || process.exitCode) return;
  process.exitCode = statusOf(stepExited(status));
});
const status = await main(process.argv.slice(2)).catch(statusOf);
isFinished = true;
process.exit(status);

async function main(words: string[]): Promise<number> {
  if (await answerQuestion(words)) return DONE;
  if (words.length === 0) return refuseWithHelp(undefined);
  const invocation = await readArguments(words);
  const { name } = invocation.links[0].command;
  if (name === 'worker') return (await import('./worker.js')).serve(invocation, display, controller).then(() => DONE);
  const wish = name === 'batch' ? (await import('./job-file.js')).jobWish(invocation) : await chainWish(invocation);
  if (name !== 'batch' && invocation.inputs.length === 0 && (await isTerminal(0))) return refuseWithHelp(name);
  return carryOut(wish);
}

async function carryOut(wish: Wish): Promise<number> {
  display.options = { ...wish.display, rejects: wish.settings.rejects };
  display.sharesScreen =
    wish.output === '-' && (wish.report?.format.listsFindings ?? !wish.report) && (await isTerminal(1));
  // Standard output is for the data, whatever a user's module or a library logs.
  console.log = console.info = console.debug = (...parts) => console.error(...parts);
  const { summary, hasErrors } = await start(
    {
      ...wish,
      signal: abortOnSignals(),
      isGuarded: true,
      warningSample: WARNING_SAMPLE,
      errorSample: wish.settings.rejects ? REJECT_SAMPLE : Infinity,
      onFinding: (finding) => display.finding(finding),
      onProgress: (progress) => display.progress(progress),
      onFileFailure: (error) => display.failure(error),
    },
    wish.queue,
  );
  display.close(summary, wish.report?.format);
  return hasErrors ? BAD_DATA : DONE;
}

/** Aborting removes unfinished files at once. The process then dies of the same signal, as a shell expects. */
function abortOnSignals(): AbortSignal {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(name, () => {
      controller.abort();
      display.clearLine();
      process.kill(process.pid, name);
    });
  }
  return controller.signal;
}

/** Prints help, the version or completions, if that is what was asked for. */
async function answerQuestion(words: string[]): Promise<boolean> {
  const print = (text: string): true => {
    writeAll(1, Buffer.from(text && `${text}\n`));
    return true;
  };
  if (words[0] === '--get-yargs-completions')
    return print((await import('./completion.js')).completions(words.slice(2)).join('\n'));
  const links = splitChain(words.includes('--') ? words.slice(0, words.indexOf('--')) : words);
  const asking = links.find(({ flags }) => flags.includes('--help') || flags.includes('-h'));
  if (asking || words[0] === 'help') return print((await import('./help.js')).helpFor(asking ? asking.name : words[1]));
  if (links.some(({ flags }) => flags.includes('--version'))) {
    return print(JSON.parse(fs.readFileSync(MANIFEST_URL, 'utf8')).version);
  }
  if (words[0] === 'completion') await (await import('./completion.js')).printCompletionScript();
  return words[0] === 'completion';
}

async function refuseWithHelp(name: string | undefined): Promise<number> {
  display.print((await import('./help.js')).helpFor(name, true));
  return BAD_USAGE;
}

function statusOf(error: unknown): number {
  display.failure(error);
  return error instanceof GeoJSONError ? BAD_DATA : BAD_USAGE;
}
