// A batch job: one output per input. It plans the tasks and keeps the books, and a crew does the tasks, here or elsewhere.

import fs from 'node:fs';
import path from 'node:path';
import { ioError, messageOf } from '../base/errors.js';
import { discarding } from '../engine/abort.js';
import type { Prepared, Verdict } from '../engine/execute.js';
import { sharesOf } from '../engine/find-inputs.js';
import type { Counted } from '../engine/results.js';
import type { FileReport } from '../engine/summary.js';
import { outputOfFile } from '../formats/registry.js';
import { MadeFolders } from '../io/atomic.js';
import { openSink, writeWhole } from '../io/outputs.js';
import { stampOf } from '../io/paths.js';
import { type Crew, localCrew } from './crew.js';
import { nameOutputs } from './outputs.js';
import { doInShards } from './shards.js';
import { finishedCounts, type Places, placesOf, recipeOf, STATE_FOLDER } from './state.js';
import type { FileTask } from './task.js';

export async function runBatch(prepared: Prepared, queue: string | undefined): Promise<Verdict> {
  const { job, inputs, tally, signal } = prepared;
  const { settings } = job;
  const { outDir = '.' } = settings;
  const names = nameOutputs(inputs, settings);
  const mine = sharesOf({ ...inputs, inputs: [...names.keys()] }, settings, true).map(({ input }) => input as string);
  tally.totalBytes = mine.reduce((sum, input) => sum + (inputs.sizes.get(input) ?? 0), 0);
  const crew = queue ? await (await import('./queue.js')).queueCrew(queue, prepared) : localCrew(prepared);
  const batch = new Batch(prepared, crew, names);
  const rejects = await openSink(settings.rejects).catch((error) => crew.close().then(() => Promise.reject(error)));
  const files = await discarding(rejects, signal, async () => {
    const reports = await batch.doAll(mine).finally(() => crew.close());
    for (const { input, status, rejected } of settings.rejects ? reports : []) {
      if (status === 'failed' || !rejected) continue;
      for await (const chunk of fs.createReadStream(placesOf(outDir, names.get(input) as string).rejects))
        await rejects.write(chunk);
    }
    await rejects.finish();
    rejects.commit();
    return reports;
  });
  tally.warnOfNames();
  if (settings.report) await writeWhole(settings.report, `${JSON.stringify({ files }, null, 2)}\n`);
  return { summary: { ...tally.summary(), files }, hasErrors: files.some(({ status }) => status === 'failed') };
}

class Batch {
  private readonly outDir: string;
  private readonly recipe: string;

  constructor(
    private readonly prepared: Prepared,
    private readonly crew: Crew,
    private readonly names: ReadonlyMap<string, string>,
  ) {
    this.outDir = prepared.job.settings.outDir ?? '.';
    this.recipe = recipeOf(prepared.job);
  }

  async doAll(inputs: readonly string[]): Promise<FileReport[]> {
    const { job, signal } = this.prepared;
    const { resume, rejects } = job.settings;
    const finished = inputs.map((input) =>
      resume
        ? finishedCounts(this.outDir, this.names.get(input) as string, input, this.recipe, rejects !== undefined)
        : undefined,
    );
    try {
      new MadeFolders().make(path.join(this.outDir, STATE_FOLDER));
    } catch (error) {
      throw ioError('write', this.outDir, error);
    }
    const reports: Promise<FileReport>[] = [];
    for (const [i, input] of inputs.entries()) {
      const counts = finished[i];
      const leave = counts ? undefined : await this.crew.admit(this.sizeOf(input));
      const report = counts ? Promise.resolve(this.skip(input, counts)) : this.doFile(input).finally(leave);
      report.catch(() => {});
      reports.push(report);
      if (signal.aborted || this.crew.failure) break;
    }
    await Promise.allSettled(reports);
    signal.throwIfAborted();
    return Promise.all(reports);
  }

  private skip(input: string, counts: Counted): FileReport {
    const { tally } = this.prepared;
    tally.totalBytes = (tally.totalBytes ?? 0) - this.sizeOf(input);
    return this.reportOf(input, 'skipped', counts);
  }

  private async doFile(input: string): Promise<FileReport> {
    const { job, inputs, tally, signal } = this.prepared;
    const places = this.placesOf(input);
    const name = this.names.get(input) as string;
    const task: FileTask = {
      input: path.resolve(input),
      file: input,
      stamp: stampOf(input),
      outDir: path.resolve(this.outDir),
      name,
      format: job.settings.format ?? outputOfFile(name, true)?.name,
      recipe: this.recipe,
    };
    let report: FileReport;
    try {
      if (inputs.unreadable.has(input)) throw inputs.unreadable.get(input);
      if (!job.settings.resume) removeWork(places);
      const { counts } =
        (await doInShards(task, job, this.crew, signal)) ?? (await this.crew.perform({ ...task, kind: 'file' }));
      report = this.reportOf(input, 'done', counts as Counted);
    } catch (error) {
      if (signal.aborted || this.crew.failure) throw this.crew.failure ?? error;
      this.crew.forget(input);
      tally.listeners.onFileFailure?.(error as Error);
      report = {
        input,
        output: places.output,
        status: 'failed',
        read: 0,
        written: 0,
        rejected: 0,
        error: messageOf(error),
      };
    }
    removeWork(places);
    return report;
  }

  private reportOf(input: string, status: FileReport['status'], counts: Counted): FileReport {
    const { read, written, rejected } = counts;
    this.crew.forget(input);
    this.prepared.tally.add(counts);
    return { input, output: this.placesOf(input).output, status, read, written, rejected, error: null };
  }

  private sizeOf(input: string): number {
    return this.prepared.inputs.sizes.get(input) ?? 0;
  }

  private placesOf(input: string): Places {
    return placesOf(this.outDir, this.names.get(input) as string);
  }
}

function removeWork({ work }: Places): void {
  if (fs.existsSync(work)) fs.rmSync(work, { recursive: true, force: true });
}
