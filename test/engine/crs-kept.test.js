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

  test('are placed by a linked or a given one, wherever they are read', () => {
    const ring = shape('Polygon', [
      [
        [5e5, 0],
        [6e5, 0],
        [6e5, 1e5],
      ],
    ]);
    const link = { type: 'link', properties: { href: 'my.prj' } };
    const wrong = { crs: named('EPSG:32633') };
    const shop = workshop({
      linked: toLines([collectionOf([featureOf(ring)], { crs: link }), { ...ring, crs: link }]),
      own: toLines([
        featureOf(ring, {}, wrong),
        featureOf({ type: 'GeometryCollection', geometries: [{ ...ring, ...wrong }] }),
      ]),
      'my.prj': '+proj=utm +zone=32 +datum=WGS84',
      'o/my.prj': '+proj=utm +zone=33 +datum=WGS84',
    });
    for (const words of ['linked', '--from-crs 32632 own']) {
      const { stdout } = shop.sh(`geojson-stream reproject ${words} then validate --rejects o/bad > /dev/null
        geojson-stream repair then reproject then precision 3 --from rejects o/bad --to geometries`);
      expect(stdout.match(/\[\[\[.*?]/g)).toEqual(['[[[9,0]', '[[[9,0]']);
    }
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

  test('warn of one that deep copies have lost, unless it had been dealt with', async () => {
    const clones = async function* (source) {
      for await (const feature of source) yield structuredClone(feature);
    };
    const warningsOf = async (...steps) => {
      const rules = [];
      const output = stringify().on('finding', ({ rule }) => rules.push(rule));
      await through([collectionOf(features, { crs })], ...steps, clones, output);
      return rules;
    };
    expect([await warningsOf(), await warningsOf(rewind()), await warningsOf(reproject())]).toEqual([
      ['crs-dropped'],
      ['crs-dropped'],
      [],
    ]);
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
