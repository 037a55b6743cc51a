// What is done with the held features of a stage, in the one place where they all pass in order.
import { ExternalSort } from '../../io/external-sort.js';
import type { Stage } from '../../steps/definition.js';
import type { OptionSpecs } from '../../steps/options.js';
import { FirstOfEach } from './first.js';

export interface Gate {
  /** Takes whole records, and returns those that pass at once, moved to the start of the same bytes. */
  push(records: Uint8Array): Uint8Array;
  /** The others, once all have come. Each block is good until the next is asked for. */
  drain(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** How many it has dropped since this was last set to 0. */
  dropped: number;
  close(): void;
}

/** `memory` is about how many bytes it may hold before it spills to the folder. */
export function openGate(kind: Stage<OptionSpecs>['gate'], folder: string, memory = 48 * 2 ** 20): Gate {
  if (kind === 'first') return new FirstOfEach(folder, memory);
  if (kind === 'all') return { push: (records) => records, drain: () => [], dropped: 0, close() {} };
  const sort = new ExternalSort(folder, memory);
  return {
    push(records) {
      sort.add(records);
      return records.subarray(0, 0);
    },
    drain: () => sort.sorted(),
    dropped: 0,
    close: () => sort.close(),
  };
}
