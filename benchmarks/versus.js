import fs from 'node:fs';
import path from 'node:path';
import { assertAgree } from './agree.js';
import { isInstalled, measure, SCRATCH } from './measure.js';

export const [OUR_FILE, THEIR_FILE] = ['ours', 'theirs'].map((name) => path.join(SCRATCH, name));

/** Runs ours and then each peer, and checks each peer's output against ours. A peer with `readsFile` gets no pipe. */
export async function* versus(name, file, [tool, command], peers) {
  const base = { workload: name, bytes: fs.statSync(file).size };
  const ours = measure(command, file, { keepAs: OUR_FILE });
  yield { ...base, tool, ...ours, ratio: 1 };
  for (const { tool, command, compare, readsFile } of peers) {
    if (!isInstalled(command.split(' ')[0])) continue;
    const theirs = measure(command, readsFile ? undefined : file, { keepAs: compare && THEIR_FILE });
    const disagreement = compare && (await assertAgree(OUR_FILE, THEIR_FILE, compare).catch((error) => error));
    yield { ...base, tool, ...theirs, ratio: theirs.seconds / ours.seconds, disagreement };
  }
}
