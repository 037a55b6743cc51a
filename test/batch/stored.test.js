// What releases have stored is still used. The fixtures are never made again.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ROOT, workshop } from '../support/command.js';
import { fromLines } from '../support/data.js';

/** The folder as a job left it. Git keeps no times, so they are put back. */
function restored(name) {
  const shop = workshop();
  fs.cpSync(`${ROOT}fixtures/${name}`, shop.at(), { recursive: true });
  for (const file of fs.readdirSync(shop.at(), { recursive: true })) fs.utimesSync(shop.at(file), 1e9, 1e9);
  return shop;
}

describe('resume state of version 1', () => {
  const command =
    'geojson-stream validate then bbox in.geojson --out-dir out --shard-size 100 --rejects bad --resume --report report.json';

  test('still shows a file to be done, with its counts and rejects', () => {
    const shop = restored('resume-v1/done');
    shop.sh(command);
    expect(shop.json('report.json').files).toMatchObject([{ status: 'skipped', read: 3, written: 1, rejected: 2 }]);
    expect(fromLines(shop.text('bad')).map(({ feature }) => feature)).toEqual([0, 1]);
  });

  test('still gives its finished shards to the join', () => {
    const shop = restored('resume-v1/sharded');
    // Spoiling the input, but not its size or time, shows that the shards are used and not made again.
    shop.write('in.geojson', shop.text('in.geojson').replace('mast', 'XXXX'));
    fs.utimesSync(shop.at('in.geojson'), 1e9, 1e9);
    shop.sh(command);
    expect(shop.text('out/in.geojson')).toBe(restored('resume-v1/done').text('out/in.geojson'));
    expect(fromLines(shop.text('bad'))).toHaveLength(2);
  });

  test('from a later release is refused', () => {
    const shop = restored('resume-v1/done');
    expect(shop.sh(`sed -i 's/"version":1/"version":99/' out/.geojson-stream/*.json; ${command}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/version 99/),
    });
  });
});

describe.each(['resume-v1-half', 'resume-v2/half'])('a job that was killed half way, %s', (name) => {
  const command =
    'geojson-stream validate then bbox in.geojson --out-dir out --shard-size 2kB --rejects bad --resume -q';

  test('is finished with the bytes and rejects of a single run', () => {
    const script = `${command} && cmp out/in.geojson whole.geojson && cmp bad whole.rejects`;
    expect(restored(name).sh(script)).toMatchObject({ status: 0, stderr: '' });
  });

  test('has only its missing shards done', () => {
    const shop = restored(name);
    shop.write('in.geojson', shop.text('in.geojson').replaceAll('"mark":"m', '"mark":"X'));
    fs.utimesSync(shop.at('in.geojson'), 1e9, 1e9);
    shop.sh(command);
    const marks = shop.json('out/in.geojson').features.map(({ properties }) => properties.mark[0]);
    expect(marks.join('')).toMatch(/^m{40,}X+$/);
  });
});

test('a receipt of version 2 still shows a file to be done, with its counts and rejects', () => {
  const shop = restored('resume-v2/done');
  shop.sh('geojson-stream validate then bbox in.geojson --out-dir out --rejects bad --resume --report report.json');
  expect(shop.json('report.json').files).toMatchObject([{ status: 'skipped', read: 3, written: 1, rejected: 2 }]);
  expect(fromLines(shop.text('bad')).map(({ feature }) => feature)).toEqual([0, 1]);
});

test.each(['csv', 'parquet', 'flatgeobuf', 'postgis'])('the shards of version 2 for %s are still joined', (format) => {
  const shop = restored('resume-v2-tables');
  const whole = shop.sh(`geojson-stream cat in.geojson --to ${format} -q | base64`).stdout;
  // The shards have the first rows, so spoiling those in the input changes nothing.
  shop.write('in.geojson', shop.text('in.geojson').replace('"first"', '"XXXXX"'));
  fs.utimesSync(shop.at('in.geojson'), 1e9, 1e9);
  const command = `geojson-stream cat in.geojson --to ${format} --out-dir ${format} --shard-size 500 --resume -q`;
  expect(shop.sh(`${command} && cat ${format}/in.* | base64`).stdout).toBe(whole);
});
