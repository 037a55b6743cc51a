// The comparisons. Each suite yields rows: a workload, a tool, what was measured, and a ratio to the suite's first row.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { SAME, sameBounds, sameRings } from './agree.js';
import { isInstalled, measure, measureInTurn, OURS, ogr2ogr, quoted, runOnce, SCRATCH, script } from './measure.js';
import { overlay, overlayScale } from './overlay.js';
import { orderMemory, properties } from './properties.js';
import { tableMemory, tables } from './tables.js';
import { OUR_FILE, THEIR_FILE, versus } from './versus.js';
import { longTrack, smallFiles, TRACK_START, workload } from './workloads.js';

const CHAIN = 'validate then explode then strip-altitude then rewind then bbox';

/** jq has no arrays of rings to hand, so this sums each one's area itself. */
const JQ_REWIND = `def area: . as $r | reduce range(1; length) as $i (0; . + ($r[$i - 1][0] - $r[$i][0]) * ($r[$i - 1][1] + $r[$i][1] - 2 * $r[0][1]));
  def rings: [to_entries[] | if (.value | area) * (if .key == 0 then 1 else -1 end) < 0 then .value | reverse else .value end];
  .features[] | if .geometry.type == "Polygon" then .geometry.coordinates |= rings
    elif .geometry.type == "MultiPolygon" then .geometry.coordinates |= map(rings) else . end`;

const sameBytes = (a, b) => runOnce(`cmp ${quoted(a)} ${quoted(b)}`);

/** The command leaves every batch to a worker if the chain has `explode`, which these features pass unchanged. */
function serialSeconds(words, input) {
  const timed = OURS.replace('node', script('scripts/main-thread-time.js').replace('node', 'node --import'));
  const runs = [1, 2, 3].map(() => {
    runOnce(`${timed} rewind then explode ${words} --threads 1`, input);
    return Number(fs.readFileSync(path.join(SCRATCH, 'main-thread'), 'utf8'));
  });
  return runs.sort((a, b) => a - b)[1];
}

const PEERS = {
  'geojson-rewind': () => ({
    command: script('node_modules/@mapbox/geojson-rewind/geojson-rewind'),
    compare: sameRings(0),
  }),
  'geojson-stream (npm)': () => ({ command: script('scripts/peer-stream.js'), compare: sameRings(0) }),
  jq: () => ({ command: `jq -c ${quoted(JQ_REWIND)}`, compare: sameRings(0) }),
  // RFC7946 is what makes ogr2ogr rewind. It also cuts at 180°, and writes 89.699999 as 89.7, so only bounds are compared.
  ogr2ogr: (name, file) => ({
    command: ogr2ogr(file, '--config OGR_GEOJSON_MAX_OBJ_SIZE 0 -lco RFC7946=YES'),
    readsFile: true,
    compare: name === 'land' ? sameBounds(1e-5, [1]) : sameBounds(1e-5),
  }),
};

async function* rewindAgainst(size, tools, more = []) {
  for (const name of ['points', 'counties', 'buildings', 'spaced', 'land']) {
    const file = workload(name, size);
    const peers = tools.map((tool) => ({ tool, ...PEERS[tool](name, file) }));
    yield* versus(name, file, ['rewind', `${OURS} rewind`], [...more, ...peers]);
  }
}

/** What runs if no suite is named. */
export const HEADLINE = ['rewind', 'memory', 'startup', 'gzip', 'library'];

export const SUITES = {
  rewind: (size) =>
    rewindAgainst(size, ['geojson-rewind'], [{ tool: 'our five-step chain', command: `${OURS} ${CHAIN} --quiet` }]),

  'slower-peers': (size) => rewindAgainst(size, ['ogr2ogr', 'geojson-stream (npm)', 'jq']),

  *gzip(size) {
    if (!isInstalled('pigz')) return;
    const file = workload('buildings', size);
    const ways = {
      '-o FILE.gz': `${OURS} rewind -o 0.gz`,
      'a pipe to pigz': `bash -c ${quoted(`set -o pipefail; ${OURS} rewind | pigz > 1.gz`)}`,
    };
    const measured = measureInTurn(Object.values(ways), file, 3);
    runOnce('cmp <(gzip -dc 0.gz) <(gzip -dc 1.gz)');
    for (const [i, way] of Object.keys(ways).entries()) {
      const tool = `${way}, to ${(fs.statSync(path.join(SCRATCH, `${i}.gz`)).size / 1e6).toFixed(1)} MB`;
      yield {
        workload: 'buildings',
        bytes: fs.statSync(file).size,
        tool,
        ...measured[i],
        ratio: measured[i].seconds / measured[0].seconds,
      };
    }
  },

  *memory(size) {
    for (const times of [1, 10]) {
      const file = workload('buildings', size * times);
      yield {
        workload: 'buildings',
        bytes: fs.statSync(file).size,
        tool: 'rewind',
        ...measure(`${OURS} rewind`, file, { runs: 1 }),
      };
    }
  },

  *threads(size) {
    for (const times of [1, 10]) {
      const file = workload('counties', size * times);
      for (const [way, words, input] of [
        ['pipe', '', file],
        ['file', quoted(file), undefined],
      ]) {
        const base = { workload: `counties, ${way}`, bytes: fs.statSync(file).size };
        const commands = [2, 1].map((threads) => `${OURS} rewind ${words} --threads ${threads}`);
        if (times === 1) {
          for (const [i, output] of [OUR_FILE, THEIR_FILE].entries()) runOnce(commands[i], input, output);
          sameBytes(OUR_FILE, THEIR_FILE);
        }
        const [two, one] = measureInTurn(commands, input, 3);
        yield { ...base, tool: 'rewind, two threads', ...two, ratio: 1 };
        yield { ...base, tool: 'rewind, one thread', ...one, ratio: one.seconds / two.seconds };
        if (process.platform !== 'linux') continue;
        const seconds = serialSeconds(words, input);
        yield { ...base, tool: 'only what the main thread must do', seconds, ratio: seconds / two.seconds };
      }
    }
  },

  *share(size) {
    const file = workload('buildings', size * 10);
    const base = { workload: 'buildings', bytes: fs.statSync(file).size };
    const [whole, share] = measureInTurn(
      ['', '--shard 9/10'].map((words) => `${OURS} rewind ${quoted(file)} --to ndjson ${words}`),
    );
    yield { ...base, tool: 'the whole file', ...whole, ratio: 1 };
    yield {
      workload: 'a tenth of it',
      bytes: base.bytes / 10,
      tool: '--shard 9/10',
      ...share,
      ratio: share.seconds / whole.seconds,
    };
  },

  *startup() {
    const file = path.join(SCRATCH, 'one.geojson');
    fs.writeFileSync(
      file,
      '{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[0,0],[0,1],[1,0],[0,0]]]}}',
    );
    // Extra certificates slow every start of Node alike, which would flatter the ratio.
    const commands = ['node -e 0', `${OURS} rewind ${quoted(file)}`].map(
      (command) => `env -u NODE_EXTRA_CA_CERTS ${command}`,
    );
    const [bare, ours] = measureInTurn(commands, undefined, 21);
    yield { workload: 'one feature', tool: 'node -e 0', ...bare, ratio: 1 };
    yield { workload: 'one feature', tool: 'rewind', ...ours, ratio: ours.seconds / bare.seconds };
  },

  /** On the largest cut, in steps of 10 MB, that the peer can read before it runs out of memory. */
  *check(size) {
    let [file, theirs] = [];
    for (let cut = 10; cut <= Math.max(size, 10); cut += 10) {
      try {
        theirs = measure(script('scripts/peer-check.js'), workload('counties', cut), { keepAs: THEIR_FILE, runs: 1 });
      } catch (error) {
        if (file && /Last few GCs|out of memory/.test(error.message)) break;
        throw error;
      }
      file = workload('counties', cut);
      assert.equal(fs.readFileSync(THEIR_FILE, 'utf8'), '0\n', 'the peer found errors');
    }
    const ours = measure(`${OURS} check`, file);
    const base = { workload: 'counties', bytes: fs.statSync(file).size };
    yield { ...base, tool: 'check', ...ours, ratio: 1 };
    yield { ...base, tool: 'check-geojson', ...theirs, ratio: theirs.seconds / ours.seconds };
  },

  async *tracks(size) {
    const [since, until] = [5, 25].map((minutes) => new Date(TRACK_START + minutes * 60_000).toISOString());
    yield* versus(
      'tracks',
      workload('tracks', size),
      ['slice', `${OURS} slice --since ${since} --until ${until}`],
      [{ tool: 'JSON.parse script', command: `${script('scripts/peer-slice.js')} ${since} ${until}`, compare: SAME }],
    );
    for (const positions of [250_000, 500_000, 1_000_000]) {
      const file = longTrack(positions);
      yield {
        workload: `one track of ${positions / 1000}k`,
        bytes: fs.statSync(file).size,
        tool: 'slice',
        ...measure(`${OURS} slice --since ${since}`, file, { runs: 3 }),
      };
    }
  },

  async *library(size) {
    const file = workload('buildings', size);
    yield* versus(
      'buildings',
      file,
      ['parse, rewind, stringify', script('scripts/our-streams.js')],
      [
        { tool: 'parse, stringify', command: `${script('scripts/our-streams.js')} --no-step` },
        { tool: 'geojson-stream (npm)', command: script('scripts/peer-stream.js'), compare: sameRings(0) },
      ],
    );
    yield* versus(
      'buildings',
      file,
      ['the command', `${OURS} rewind`],
      [{ tool: 'run()', command: script('scripts/our-run.js'), compare: SAME }],
    );
  },

  *batch(size) {
    const [count, sample] = [2000, 40];
    const folder = smallFiles(count);
    const before = () => fs.rmSync(path.join(SCRATCH, 'out'), { recursive: true, force: true });
    const all = measure(`${OURS} rewind ${quoted(`${folder}/*.geojson`)} --out-dir out`, undefined, {
      before,
      runs: 3,
    });
    const loop = runOnce(
      `bash -c ${quoted(`for i in $(seq ${sample}); do ${OURS} rewind ${quoted(folder)}/$i.geojson -o loop/$i.geojson; done`)}`,
    );
    sameBytes(`out/${sample}.geojson`, `loop/${sample}.geojson`);
    const seconds = (loop.seconds * count) / sample;
    yield { workload: `${count} small files`, tool: '--out-dir', ...all, ratio: 1 };
    yield {
      workload: `${count} small files`,
      tool: `shell loop, from ${sample} files`,
      ...loop,
      seconds,
      ratio: seconds / all.seconds,
    };
    const file = workload('buildings', size);
    const base = { workload: 'buildings', bytes: fs.statSync(file).size };
    const plain = measure(`${OURS} rewind ${quoted(file)} -o out/plain.geojson`, undefined, { before });
    fs.renameSync(path.join(SCRATCH, 'out/plain.geojson'), OUR_FILE);
    const sharded = measure(
      `${OURS} rewind ${quoted(file)} --out-dir out --shard-size ${Math.ceil(size / 10)}MB`,
      undefined,
      { before },
    );
    sameBytes(OUR_FILE, `out/${path.basename(file)}`);
    yield { ...base, tool: 'file to file', ...plain, ratio: 1 };
    yield { ...base, tool: 'in ten shards', ...sharded, ratio: sharded.seconds / plain.seconds };
  },

  *draw(size) {
    for (const name of ['points', 'counties', 'buildings', 'land']) {
      const [file, tools] = [workload(name, size), ['rewind', 'draw']];
      const measured = measureInTurn(
        tools.map((tool) => `${OURS} ${tool} --quiet`),
        file,
        3,
      );
      for (const [i, tool] of tools.entries())
        yield {
          workload: name,
          bytes: fs.statSync(file).size,
          tool,
          ...measured[i],
          ratio: measured[i].seconds / measured[0].seconds,
        };
    }
    const file = workload('buildings', 10 * size);
    yield { workload: 'buildings', bytes: fs.statSync(file).size, tool: 'draw', ...runOnce(`${OURS} draw`, file) };
  },

  tables,
  'table-memory': tableMemory,
  properties,
  'order-memory': orderMemory,
  overlay,
  'overlay-scale': overlayScale,

  async *etl(size) {
    const [counties, points] = [workload('counties', size), workload('points', size)];
    for (const [step, options, compare] of [
      ['reproject --to-crs EPSG:3857', '-t_srs EPSG:3857', sameRings(1e-3)],
      ['simplify 0.01', '-simplify 0.01', sameBounds(0.02)],
      ['precision 4', '-lco COORDINATE_PRECISION=4', sameBounds(0.05)],
    ]) {
      yield* versus(
        'counties',
        counties,
        [step, `${OURS} ${step} --quiet`],
        [{ tool: 'ogr2ogr', command: ogr2ogr(counties, options), readsFile: true, compare }],
      );
    }
    yield* versus(
      'points',
      points,
      ['filter', `${OURS} filter 'population > 50000'`],
      [{ tool: 'jq', command: `jq -c '.features[] | select(.properties.population > 50000)'`, compare: SAME }],
    );
  },
};
