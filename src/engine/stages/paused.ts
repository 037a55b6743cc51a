// Makes the calls that the features of a batch are waiting for, as many at once as their step allows.
import { Ledger } from '../../model/feature/ledger.js';
import type { Call } from '../../steps/calls.js';
import type { Receiver } from '../../steps/chain.js';
import { HeldRecords, type Source } from './held.js';

export interface Paused {
  /** The feature as it is held. */
  bytes: Buffer;
  sources: Source[];
  call: Call;
  resume: Receiver;
}

/** Returns those whose calls have ended: all, or unless the run `goesOn`, at least those up to the first that failed. */
export async function makeCalls(all: readonly Paused[], goesOn: boolean, isOver: () => boolean): Promise<Paused[]> {
  const begun: Paused[] = [];
  let hasFailed = false;
  const begin = async ({ bytes, sources, call }: Paused): Promise<boolean> => {
    await call.slots.take();
    const isWanted = !isOver() && (goesOn || !hasFailed);
    const records = new HeldRecords({ bytes, sources, first: 0 });
    if (isWanted && records.next()) call.begin(() => records.read(new Ledger(0)));
    else call.slots.release();
    return isWanted;
  };
  await all[0].call.slots.inTurn(async () => {
    for (const paused of all) {
      if (!paused.call.ended && !(await begin(paused))) break;
      begun.push(paused);
      paused.call.ended?.then(() => {
        hasFailed ||= paused.call.hasFailed;
      });
    }
  });
  for (const { call } of begun) await call.ended;
  if (isOver()) throw new Error('the run has ended');
  return begun;
}
