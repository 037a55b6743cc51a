// The contracts carry kinds of format that the engine has never heard of. Each here is one definition in a registry.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { defineInput } from '../../build/src/formats/input.js';
import { defineOutput } from '../../build/src/formats/output.js';
import { START } from '../../build/src/formats/pieces.js';
import { INPUTS, OUTPUTS, REPORTS } from '../../build/src/formats/registry.js';
import { appendTo, closeSpool, openSpool, readBack } from '../../build/src/io/spool.js';
import { textOf, writeText } from '../../build/src/json/output.js';
import { readFeature } from '../../build/src/model/feature/read.js';
import { findingOf } from '../../build/src/model/finding.js';
import { ROOT, workshop } from '../support/command.js';
import { collectionOf, featureOf, fromLines, spot, toLines } from '../support/data.js';

/** Binary, with an option of its own, and a head that depends on every feature: a word, the greatest id, then the ids. */
const ids = defineOutput({
  name: 'ids',
  extensions: ['.ids'],
  options: { word: { type: 'string', label: 'WORD', describe: 'What the file starts with' } },
  crs: 'unused',
  encode(feature) {
    writeText(String.fromCharCode(idOf(feature)));
    return true;
  },
  total: {
    empty: () => ({ greatest: 0 }),
    add: (total, feature) => ids.total.merge(total, { greatest: idOf(feature) }),
    merge: (total, { greatest }) => Object.assign(total, { greatest: Math.max(total.greatest, greatest) }),
  },
  open(sink, { options, tempDir }) {
    const spool = openSpool(tempDir);
    return {
      write: (bytes) => appendTo(spool, bytes),
      async finish(_, whole) {
        await sink.write(Buffer.from([...Buffer.from(options.word ?? ''), whole.greatest]));
        await sink.write(readBack(spool, 0, spool.size));
      },
      discard: () => closeSpool(spool),
    };
  },
});
const idOf = (feature) => Number(textOf(feature.id));

/** Pairs of bytes that are points. The last byte of the file says how many there are, so it must seek. */
const pairs = defineInput({
  name: 'pairs',
  recognises: (head) => Buffer.from(head).toString().startsWith('PAIR'),
  async *read(input) {
    const file = await input.seek();
    const [count] = file.read(file.size - 1, file.size);
    for (let feature = 0; feature < count; feature += 2) {
      const bytes = Uint8Array.from(file.read(4 + 2 * feature, 4 + 2 * Math.min(feature + 2, count)));
      yield { kind: 'batch', format: 'pairs', origin: { ...START, feature, line: feature + 1 }, bytes };
    }
  },
  records({ bytes }) {
    let row = -1;
    return {
      next: () => 2 * ++row < bytes.length,
      read: (ledger) => readFeature(featureOf(spot(bytes[2 * row], bytes[2 * row + 1])), {}, ledger),
      line: () => row,
      locate: (faults) => faults.map((fault) => findingOf(fault, null, { feature: row, line: row, pointer: '' })),
    };
  },
});

/** A container: a line for each member, with its name and its bytes in base 64. */
const box = defineInput({
  name: 'box',
  extensions: ['.box'],
  async *read(input) {
    const file = await input.seek();
    for (const [name, text] of fromLines(file.read(0, file.size).toString())) {
      const source = { chunks: Readable.from([Buffer.from(text, 'base64')]), close() {} };
      yield* (await input.inner(name, source)) ?? [];
    }
  },
});

let run;
let validate;
beforeAll(async () => {
  OUTPUTS.push(ids);
  INPUTS.push(pairs, box);
  ({ run } = await import('../../build/src/run.js'));
  ({ validate } = await import('../../build/transforms/validate.js'));
});

describe('an output that is binary, has an option, and needs every feature before its first byte', () => {
  const features = Array.from({ length: 120 }, (_, id) => featureOf(spot(), { half: id % 2 }, { id }));
  const bytesOf = (some) => Buffer.from([...Buffer.from('ID'), 119, ...some.map(({ id }) => id)]);

  test('goes to a file, to parts and through shards', async () => {
    const shop = workshop({ 'in.json': collectionOf(features) });
    const common = { input: shop.at('in.json'), word: 'ID', threads: 1 };
    await run({ ...common, output: shop.at('all.ids') });
    await run({ ...common, output: shop.at('part-{}.ids'), splitBy: 'half' });
    await run({ ...common, outDir: shop.at('out'), format: 'ids', shardSize: 1000 });
    expect(['all.ids', 'out/in.ids', 'part-0.ids'].map((name) => fs.readFileSync(shop.at(name)))).toEqual([
      bytesOf(features),
      bytesOf(features),
      bytesOf(features.filter(({ id }) => id % 2 === 0)),
    ]);
  });

  test('keeps its option to itself', async () => {
    const shop = workshop({ 'in.json': spot() });
    await expect(run({ input: shop.at('in.json'), output: shop.at('a.json'), word: 'ID' })).rejects.toThrow(
      '--word needs --to ids',
    );
  });
});

describe('inputs', () => {
  const file = Buffer.from([...Buffer.from('PAIR'), 1, 2, 3, 4, 5, 99, 7, 8, 4]);
  async function read(shop, input) {
    const found = [];
    const onFinding = ({ file, feature, line }) => found.push([file?.replace(shop.at(), ''), feature, line]);
    await run({ input, steps: [validate()], output: shop.at('o.ndjson'), threads: 1, onError: 'skip', onFinding });
    return [fromLines(shop.text('o.ndjson')).map(({ geometry }) => geometry.coordinates[0]), found];
  }

  test('one that seeks is read from a file, from gzip and from a stream', async () => {
    const shop = workshop({ a: file, b: gzipSync(file) });
    expect(await read(shop, shop.at('a'))).toEqual([[1, 3, 7], [['/a', 2, 3]]]);
    expect(await read(shop, shop.at('b'))).toEqual([[1, 3, 7], [['/b', 2, 3]]]);
    expect(await read(shop, Readable.from([file]))).toEqual([[1, 3, 7], [[undefined, 2, 3]]]);
  });

  test('a container gives the members that are in some format, and findings name them', async () => {
    const members = { 'a.json': toLines([spot(9, 9), spot(0, 99)]), README: 'Hello', b: file };
    const shop = workshop({
      'c.box': toLines(Object.entries(members).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')])),
    });
    expect(await read(shop, shop.at('c.box'))).toEqual([
      [9, 1, 3, 7],
      [
        ['/c.box/a.json', 1, 2],
        ['/c.box/b', 2, 3],
      ],
    ]);
  });
});

test('the engine names no format', () => {
  const names = new RegExp(`['"/](${[...OUTPUTS, ...REPORTS, ...INPUTS].map(({ name }) => name).join('|')})[/.']`);
  const sources = fs.readdirSync(`${ROOT}src/engine`, { recursive: true }).filter((name) => name.endsWith('.ts'));
  // --rejects and its option are the engine's own.
  const textIn = (name) => fs.readFileSync(`${ROOT}src/engine/${name}`, 'utf8').replaceAll("'rejects'", '');
  expect(sources.filter((name) => names.test(textIn(name)))).toEqual([]);
  expect(["name === 'check'", "from '../formats/geojson/framer.js'"].map((text) => names.test(text))).toEqual([
    true,
    true,
  ]);
});
