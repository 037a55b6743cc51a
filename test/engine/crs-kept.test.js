// A crs is never lost without a word.
import { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { parse, stringify } from '../../dist/index.js';
import { reproject, rewind } from '../../dist/transforms.js';
import { workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, named, parcels, shape, spot, toLines } from '../support/data.js';

const crs = named('EPSG:3857');
const late = (features) => collectionOf(features, {}, { crs });

describe('--limit', () => {
  const [short, long] = [late(parcels(3)), late(parcels(120_000))];
  const shop = workshop({ short, long, 'short.gz': gzipSync(JSON.stringify(short)), none: collectionOf(parcels(3)) });

  test.each(['cat long', 'validate -q long', 'cat short.gz', 'cat < <(cat short)'])(
    'finds one after the features: %s',
    (words) => {
      expect(JSON.parse(shop.sh(`geojson-stream ${words} --limit 1`).stdout)).toMatchObject({
        features: [{ id: 0 }],
        crs,
      });
    },
  );

  test('says so if it cannot, and only then', () => {
    expect(shop.sh('geojson-stream cat --limit 1 < <(cat long)').stderr).toMatch(/crs-unread/);
    expect(shop.sh('geojson-stream cat --limit 1 none; geojson-stream cat --limit 1 < <(cat none)').stderr).toBe('');
    expect(shop.sh('geojson-stream reproject --limit 1 short.gz').status).toBe(1);
  });
});

describe('rejects', () => {
  const open = featureOf(
    shape('Polygon', [
      [
        [0, 0],
        [1e6, 0],
        [0, 1e6],
      ],
    ]),
  );
  const corner = (shop, words) =>
    fromLines(shop.sh(`geojson-stream ${words} --from rejects bad --to ndjson`).stdout).map(({ geometry }) =>
      Math.round(geometry.coordinates[0][1][0]),
    );

  test.each([
    ['before the features', collectionOf([open], { crs }), 'validate'],
    ['after them', late([open]), 'validate'],
    ['of the record', { ...open, crs }, 'validate'],
    ['from an option', open, 'reproject --from-crs 3857 then validate'],
  ])('carry a crs %s, and come back under it', (_, input, words) => {
    const shop = workshop({ in: JSON.stringify(input, null, 1) });
    shop.sh(`geojson-stream ${words} in --rejects bad`);
    expect([shop.json('bad').crs.type, corner(shop, 'repair then reproject')]).toEqual(['name', [9]]);
    expect(JSON.parse(shop.sh('geojson-stream repair --from rejects bad').stdout).crs).toEqual(shop.json('bad').crs);
  });

  test('of several inputs each keep their own, and do not merge without reproject', () => {
    const plain = featureOf(
      shape('Polygon', [
        [
          [0, 0],
          [5, 0],
          [0, 5],
        ],
      ]),
    );
    const shop = workshop({ a: collectionOf([open, open], { crs }), b: plain });
    shop.sh('geojson-stream reproject then validate a b a --rejects bad');
    expect(corner(shop, 'repair then reproject')).toEqual([9, 9, 5, 9, 9]);
    expect(shop.sh('geojson-stream cat --from rejects bad').stderr).toMatch(/reproject step to merge/);
  });

  test('that cannot know it say so', () => {
    expect(workshop().sh('geojson-stream validate --rejects bad', JSON.stringify(late([open]))).stderr).toMatch(
      /--rejects do not state it/,
    );
  });

  test('are read with the options that their records needed, and placed by their line', () => {
    const record = (value) => Buffer.from(`{"type":"Feature","properties":{"a":${value}},"geometry":null}\n`, 'latin1');
    const shop = workshop({ in: Buffer.concat(['NaN', '"\xe9"', '[1.0,]', '?'].map(record)) });
    shop.sh('geojson-stream cat in --rejects bad');
    const { stdout, stderr } = shop.sh(
      'geojson-stream cat --from rejects bad --nan-to-null --jsonc --encoding latin1 --on-error skip',
    );
    expect([stdout.match(/(?<="a":).*?(?=})/g), stderr]).toEqual([
      ['null', '"é"', '[1.0]'],
      expect.stringMatching(/^bad:4:/),
    ]);
    expect(shop.sh('geojson-stream cat bad').stderr).toMatch(/--from rejects/);
    expect(shop.sh('geojson-stream cat in --from rejects')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/not a line of rejects/),
    });
  });
});

describe('object streams', () => {
  const through = (input, ...streams) => pipeline(Readable.from([toLines(input)]), parse(), ...streams, textOf);
  const features = [featureOf(spot(1e6, 0))];
  const copies = async function* (source) {
    for await (const feature of source) yield { ...feature, id: 1 };
  };

  test('keep one that follows the features, or whose features are copied', async () => {
    for (const input of [late(features), collectionOf(features, { crs })])
      expect(JSON.parse(await through([input], rewind(), copies, stringify())).crs).toEqual(crs);
  });

  test('refuse to convert without it, or to mix two', async () => {
    await expect(through([late([featureOf(spot())])], reproject(), stringify())).rejects.toThrow(
      /fromCrs: "EPSG:3857"/,
    );
    expect(JSON.parse(await through([late(features)], reproject({ fromCrs: '3857' }), stringify())).crs).toBe(
      undefined,
    );
    const two = [collectionOf(features, { crs }), collectionOf([featureOf(spot())])];
    await expect(through(two, stringify())).rejects.toMatchObject({ rule: 'crs' });
    expect(JSON.parse(await through(two, reproject(), stringify())).features).toHaveLength(2);
  });

  test('warn the process of one that is dropped, if nobody listens', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    for (const input of [late(features), collectionOf(features, { crs })])
      await through([input], stringify({ format: 'ndjson' }));
    expect(warn.mock.calls.map(([message]) => message.includes('EPSG:3857'))).toEqual([true, true]);
    warn.mockRestore();
  });
});
