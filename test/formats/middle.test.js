// Any input, cut anywhere, on any number of threads, gives what framing it from its start gives.
import { describe, expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, named, parcels, spot, toLines } from '../support/data.js';
import { fuzzMiddle } from '../support/fuzz-middle.js';

const { SEED = 1, RUNS = 150 } = process.env;
const DECOY = JSON.stringify(featureOf(spot(9, 9)));
const decoys = (count) => `"old":[${Array(count).fill(DECOY).join(',\n')}]`;

/** Every 9,000th is bad. */
function lines(count, propertiesOf = () => '') {
  const line = (_, id) =>
    `{"type":"Feature","id":${id},"properties":{${propertiesOf(id)}},"geometry":{"type":"Point","coordinates":[1,${id % 9000 ? 2 : 99}]}}`;
  return Array.from({ length: count }, line).join(',\n');
}

test('stretches, shards and shares of mutated documents agree with one pass', async () => {
  const { stretches, divided, refused, shardsGuessed } = await fuzzMiddle({ seed: Number(SEED), cases: Number(RUNS) });
  expect(Math.min(stretches, shardsGuessed, 10 * divided, 100 * refused)).toBeGreaterThan(200);
});

describe('on several threads', () => {
  const unusual = (id) => (id % 25_000 === 7 ? decoys(9000) : id % 31_000 === 8 ? '"broken":+1' : '');
  const shop = workshop({
    in: `{"type":"FeatureCollection","features":[\n${lines(150_000, unusual)}\n]}`,
    'same.mjs': 'export default (f) => f',
  });
  // Nothing is guessed for a user's module.
  const framed = shop.sh(
    'geojson-stream map same.mjs then validate --threads 1 --rejects bad -q < in | cksum; cksum < bad',
  ).stdout;

  test.each([
    '< in',
    '< <(cat in)',
    '< <(gzip -1 < in)',
    '--jsonc < <(cat in)',
    '< <(head -c 5M in; sleep 0.5; tail -c +5242881 in)',
  ])('%s gives the bytes and places of the framer alone', (input) => {
    const { stdout } = shop.sh(`geojson-stream validate --threads 4 --rejects bad -q ${input} | cksum; cksum < bad`);
    expect([stdout, fromLines(shop.text('bad')).length]).toEqual([framed, 22]);
  });
});

describe('a lone share of a large collection', () => {
  const padding = `"text":"${'x'.repeat(900)}"`;
  const collection = (propertiesOf, footer = '') =>
    `{"type":"FeatureCollection","name":"n","features":[\n${lines(60_000, propertiesOf)}\n]${footer}}\n`;

  test('has all its members, and true places, though it starts in the middle', () => {
    const shop = workshop({ in: collection(() => padding, `,"crs":${JSON.stringify(named('EPSG:4269'))},"bbox":[0]`) });
    const findingsOf = (words) => fromLines(shop.sh(`geojson-stream check in --format json ${words}`).stdout);
    const [whole, shares] = [findingsOf(''), [1, 2, 3].map((k) => findingsOf(`--shard ${k}/3`))];
    const isOfMembers = ({ feature }) => feature === null;
    expect(shares.flat().filter((finding) => !isOfMembers(finding))).toEqual(whole.slice(0, 7));
    for (const share of shares) expect(share.filter(isOfMembers)).toEqual(whole.slice(7));
    expect(whole.at(-1)).toMatchObject({ line: 60_002 });
    shop.sh('geojson-stream cat in --shard 2/3 -o part.geojson');
    expect(shop.json('part.geojson')).toMatchObject({ name: 'n', crs: named('EPSG:4269') });
  });

  test('does not read what lies far before or after it', () => {
    const shop = workshop({ in: collection(() => padding).replace(/,\n(?=.{23}2000,)/, ';\n') });
    const statuses = [1, 3].map((k) => shop.sh(`geojson-stream cat in --shard ${k}/3 -o part.ndjson`).status);
    expect([statuses, shop.sh('tail -1 part.ndjson').stdout]).toEqual([[1, 0], expect.stringContaining('"id":59999')]);
  });

  test('fails if the next has been misled by a nested list of over 16 MiB', () => {
    const shop = workshop({ in: collection((id) => (id === 30_000 ? decoys(500_000) : '')) });
    expect(shop.sh('geojson-stream cat in --shard 1/2 -o part.ndjson')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--shard cannot divide "in"/),
    });
    expect(shop.list()).toEqual(['in']);
  });
});

test('the shares of collections whose last has a late crs are reprojected as the whole is', () => {
  const crs = { type: 'name', properties: { name: 'EPSG:3857' } };
  const shop = workshop({ in: toLines([collectionOf(parcels(90_000)), collectionOf(parcels(90_000), {}, { crs })]) });
  const command = 'geojson-stream reproject in --to ndjson';
  const script = `set -e; for k in 1 2 3; do ${command} --shard $k/3; done > shares; ${command} | cmp - shares`;
  expect(shop.sh(script)).toMatchObject({ status: 0, stderr: '' });
});
