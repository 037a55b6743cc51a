import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExternalSort } from '../../build/src/io/external-sort.js';
import { workshop } from '../support/command.js';

/** Keys that often share a long start. Each ends in a byte that none has inside, so that none is the start of another. */
const key = fc
  .tuple(fc.constantFrom(0, 3, 9), fc.array(fc.constantFrom(1, 2, 255), { maxLength: 4 }))
  .map(([shared, rest]) => Buffer.from([...Array(shared).fill(7), ...rest, 0]));

function recordOf([key, padding], index) {
  const record = Buffer.concat([Buffer.alloc(8), key, Buffer.from(`${index}`.padEnd(padding))]);
  record.writeUInt32LE(record.length - 4, 0);
  record.writeUInt32LE(key.length, 4);
  return record;
}

test('records come out as a stable sort in memory has them, however little memory there is', async () => {
  const shop = workshop();
  const records = fc.array(fc.tuple(key, fc.constantFrom(0, 0, 0, 30, 700)), { maxLength: 300, size: 'max' });
  await fc.assert(
    fc.asyncProperty(
      records,
      fc.constantFrom(40, 500, 5000, 1e6),
      fc.constantFrom(2, 5, 256),
      async (all, runBytes, mostRuns) => {
        const sort = new ExternalSort(shop.at(), runBytes, mostRuns);
        for (const record of all.map(recordOf)) sort.add(record);
        const blocks = [];
        for await (const block of sort.sorted()) blocks.push(Buffer.from(block));
        sort.close();
        const expected = all
          .map((one, index) => [one[0], recordOf(one, index)])
          .sort(([a], [b]) => Buffer.compare(a, b));
        expect(Buffer.concat(blocks).toString('hex')).toBe(
          Buffer.concat(expected.map(([, record]) => record)).toString('hex'),
        );
      },
    ),
  );
  expect(shop.list()).toEqual([]);
});
