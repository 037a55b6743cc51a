// Fuzzes reading from the middle. The judge is a run that frames the whole input from its start.
// To run it for a while: node test/support/fuzz-middle.js SECONDS [SEED]

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { WORKER_URL } from '../../build/src/base/package.js';
import { localCrew } from '../../build/src/batch/crew.js';
import { doInShards } from '../../build/src/batch/shards.js';
import { placesOf } from '../../build/src/batch/state.js';
import { execute } from '../../build/src/engine/execute.js';
import { geojsonInput } from '../../build/src/formats/geojson/input.js';
import { stampOf } from '../../build/src/io/paths.js';
import { definitionOf, makeStep } from '../../build/src/steps/definition.js';
import { validate } from '../../build/transforms/validate.js';
import { removeScratch, workshop } from './command.js';
import { chunksOf, featureOf, named, shape, spot } from './data.js';
import { mutate, seeded } from './mutate.js';

/** A step from outside dist/ would count as a user's, for whose code nothing is guessed. */
const STEP = makeStep({ ...definitionOf(validate), module: `${WORKER_URL}` }, {});
const CRS = `"crs":${JSON.stringify(named('EPSG:4269'))}`;
const CLOCKWISE = shape('Polygon', JSON.parse('[[[0,0],[0,1],[1,0],[0,0]]]'));

/** Documents whose records hold things that look like records, joined as the real ones are. */
function documentOf(random) {
  const pick = (...choices) => choices[random(choices.length)];
  const isList = random(3) > 0;
  const separator = isList ? pick(',', ',\n', ', ', ',\r\n  ', '\n,') : pick('\n', '\r\n', '\n\x1e', '', '\n\n ');
  const rarely = pick(4, 30, 1000);
  const decoys = () =>
    Array(pick(2, 3, 40))
      .fill(JSON.stringify(featureOf(spot(9, 9))))
      .join(isList ? separator : ',\n');
  let id = 0;
  const record = () => {
    const geometry = JSON.stringify(random(rarely) ? spot() : pick(spot(0, 99), CLOCKWISE));
    const more = random(rarely)
      ? ''
      : pick(`,"features":[${decoys()}]`, `,"text":${JSON.stringify(decoys())}`, ',"é":"🌍"');
    const members = pick(`"properties":{"n":0${more}}`, `"properties":{}${more}`);
    return `{"type":"Feature","id":${id++},${members},"geometry":${geometry}}`;
  };
  const records = (between = separator) => Array.from({ length: 5 + random(70) }, record).join(between);
  const collection = () =>
    `{"type":"FeatureCollection",${pick('', '', `${CRS},`)}"features":[${pick('', '\n')}${records(isList ? separator : ',\n')}]${pick('', '', ',"n":1', `,${CRS}`, ',"bbox":[0]', `,"old":[${decoys()}]`)}}`;
  if (!isList) return pick(records, records, () => [records(), collection(), records()].join(separator))();
  return pick(
    collection,
    collection,
    collection,
    () => `[${records()}]`,
    () => `${collection()}\n${collection()}`,
    () => `[${collection()},${collection()}]`,
  )();
}

export async function fuzzMiddle({ seed, cases = Infinity, seconds = Infinity }) {
  const random = seeded(seed);
  const shop = workshop();
  const counts = { cases: 0, stretches: 0, divided: 0, refused: 0, shardsGuessed: 0 };
  const { records } = geojsonInput;
  geojsonInput.records = (batch) => {
    counts.stretches += Number('loan' in batch);
    return records(batch);
  };
  for (const end = Date.now() + 1000 * seconds; counts.cases < cases && Date.now() < end; counts.cases++) {
    let bytes = Buffer.from(documentOf(random));
    for (let edits = random(3) * random(2); edits > 0; edits--) bytes = mutate(bytes, random);
    shop.write('in', bytes);
    try {
      await judge(shop, bytes, random, counts);
    } catch (cause) {
      throw new Error(`in case ${counts.cases}, on the bytes ${JSON.stringify(bytes.toString('latin1'))}`, { cause });
    }
  }
  return counts;
}

async function judge(shop, bytes, random, counts) {
  const settings = random(4) ? { rejects: shop.at('bad') } : {};
  const [file, batchBytes] = [shop.at('in'), 24 + random(200)];
  const whole = await outcomeOf(shop, file, settings);
  assert.deepEqual(await outcomeOf(shop, file, settings, batchBytes), whole, 'stretches of a file');
  const piped = (size) => Readable.from(chunksOf(bytes, size));
  // A pipe that gives all at once has had all its records framed before the first could be handed over.
  const framed = await outcomeOf(shop, piped(Infinity), settings, 2 ** 26);
  assert.deepEqual(await outcomeOf(shop, piped(1 + random(900)), settings, batchBytes), framed, 'stretches of a pipe');
  const sharded = await outcomeOf(
    shop,
    file,
    { ...settings, outDir: shop.at('out'), shardSize: 200 + random(1500) },
    batchBytes,
    counts,
  );
  if (sharded) assert.deepEqual(sharded, whole, 'shards');
  await judgeShares(shop, { ...settings, format: 'ndjson' }, random, counts);
}

async function judgeShares(shop, settings, random, counts) {
  const whole = await outcomeOf(shop, shop.at('in'), settings);
  const [of, batchBytes] = [2 + random(5), 24 + random(30)];
  const shares = [];
  for (let k = 1; k <= of; k++)
    shares.push(await outcomeOf(shop, shop.at('in'), { ...settings, shard: `${k}/${of}` }, batchBytes));
  const errors = shares.flatMap(({ error }) => error ?? []);
  if (whole.error) return assert.ok(errors.length, 'no share failed');
  if (errors.some((error) => error.startsWith('--shard cannot divide'))) {
    counts.refused++;
    const isBroken = whole.findings.some(({ rule }) => rule === 'syntax');
    return assert.ok(isBroken || /(\[9,9\].{1,99}){8}/s.test(shop.text('in')), 'refused without cause');
  }
  // A share may hold nothing but foreign records, and then says so.
  if (errors.length) return assert.match(errors[0], /not GeoJSON|not JSON|\[(syntax|type)\]/);
  const joined = (name) => shares.map((share) => share[name] ?? '').join('');
  const ofFeatures = (findings) => findings.filter(({ feature }) => feature !== null);
  assert.deepEqual([joined('output'), joined('rejects')], [whole.output, whole.rejects ?? ''], 'shares');
  assert.deepEqual(
    ofFeatures(shares.flatMap(({ findings }) => findings)),
    ofFeatures(whole.findings),
    'their findings',
  );
  counts.divided++;
}

/** All that a user sees of a run. With `counts` it is done in shards, several at once. */
async function outcomeOf(shop, input, settings, batchBytes, counts) {
  for (const name of ['out', 'bad']) fs.rmSync(shop.at(name), { recursive: true, force: true });
  const findings = [];
  const request = {
    inputs: [input],
    steps: [STEP],
    output: counts ? undefined : shop.at('out/result'),
    settings: { ...settings, threads: 1 },
    batchBytes,
    warningSample: Infinity,
    errorSample: Infinity,
    onFinding: (finding) => findings.push(finding),
  };
  const rejects = counts ? placesOf(shop.at('out'), 'result').rejects : shop.at('bad');
  try {
    const { summary } = await execute(request, counts && ((prepared) => inShards(prepared, shop, counts)));
    if (!summary) return undefined;
  } catch (error) {
    if (!['GeoJSONError', 'UsageError'].includes(error.name)) throw error;
    return { findings, error: error.message };
  }
  return { findings, output: shop.text('out/result'), rejects: settings.rejects && fs.readFileSync(rejects, 'utf8') };
}

async function inShards(prepared, shop, counts) {
  const [input, crew] = [shop.at('in'), localCrew(prepared)];
  const task = { input, file: input, stamp: stampOf(input), outDir: shop.at('out'), name: 'result', recipe: '' };
  const perform = (task) => {
    counts.shardsGuessed += task.shards?.filter(({ base }) => base).length ?? 0;
    return crew.perform(task);
  };
  return { summary: await doInShards(task, prepared.job, { ...crew, perform, shardsAtOnce: 3 }, prepared.signal) };
}

if (import.meta.filename === process.argv[1]) {
  const [seconds, seed] = [Number(process.argv[2]), Number(process.argv[3] ?? 2)];
  console.log(await fuzzMiddle({ seconds, seed }).finally(removeScratch));
}
