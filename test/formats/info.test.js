import { expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import { featureOf, parcels, spot, toLines } from '../support/data.js';
import { output } from '../support/readers.js';

test('ranges and examples keep every digit', () => {
  const rows = ['9007199254740993', '9007199254740992', 'null', '-1.50', '9007199254740993', '"text"'].map(
    (n, i) =>
      `{"type":"Feature","properties":{"n":${n},"day":"2024-0${9 - i}","__proto__":[${i % 2}]},"geometry":null}`,
  );
  expect(output(workshop({ in: toLines(rows) }), 'geojson-stream info --format json in')).toContain(
    '"values":{"n":{"min":-1.50,"max":9007199254740993,"examples":[9007199254740993,9007199254740992,-1.50]},' +
      '"day":{"min":"2024-04","max":"2024-09","examples":["2024-09","2024-08","2024-07"]},' +
      '"__proto__":{"min":null,"max":null,"examples":[[0],[1]]}}',
  );
});

test('the full text is the same on any number of threads', () => {
  const shop = workshop({ in: toLines([...parcels(40_000), featureOf(spot(-3, 7), { zone: 'none' })]) });
  const [one, several] = [1, 3].map((threads) => output(shop, `geojson-stream info --all --threads ${threads} in`));
  expect(several).toBe(one);
  expect(one).toMatch(/40,001, 40,000 with an id\n.*\n.*\nBounds +west +-3 +east +125\n +south 0 +north 7\n/);
  expect(one).toMatch(/zone +text +40,001 +mixed: number \(40,000\), string \(1\); 0 to 6, such as 0, 1, 2/);
});
