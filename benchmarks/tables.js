// The suites for tables. Each output is turned back into NDJSON, whose sums must be those of the input.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { sumsOf } from './agree.js';
import { isInstalled, measure, OURS, quoted, runOnce, SCRATCH, script } from './measure.js';
import { workload } from './workloads.js';

const at = (name) => path.join(SCRATCH, name);
const CSV_GEOMETRY = '-oo GEOM_POSSIBLE_NAMES=geometry -oo KEEP_GEOM_COLUMNS=NO';

/** The rows of a script's COPY are TSV, once they have a header. */
const fromScript = (file) =>
  `sh -c ${quoted(`sed -n '/^COPY/,/^\\\\\\./p' ${file} | sed '$d; 1{s/.*(//; s/).*//; s/wkb_//; s/, /\\t/g}' | ${OURS} cat --from csv --to ndjson`)}`;

async function fromDuck(file) {
  const connection = await (await DuckDBInstance.create()).connect();
  const features = `select 'Feature' as type, {height: height} as properties, geometry from ${quoted(at(file))}`;
  await connection.run(`copy (${features}) to ${quoted(at('back'))} (format json)`);
}

async function disagreement(expected, file) {
  if (file === 'theirs.parquet') await fromDuck(file);
  else if (file !== 'back')
    runOnce(file.endsWith('.sql') ? fromScript(file) : `${OURS} cat ${file} --to ndjson`, undefined, at('back'));
  try {
    const sums = await sumsOf(at('back'), 'height');
    // ogr2ogr writes the odd 89.699999 as 89.7.
    for (const axis of ['x', 'y'])
      if (Math.abs(sums[axis] - expected[axis]) < sums.positions / 1e4) sums[axis] = expected[axis];
    assert.deepEqual(sums, expected);
  } catch (error) {
    return error;
  }
}

export async function* tables(size) {
  const file = workload('buildings', size);
  const expected = await sumsOf(file, 'height');
  runOnce(`${OURS} cat ${quoted(file)} -o in.ndjson`);
  for (const [extension, tool, command] of [
    ['fgb', 'ogr2ogr', `ogr2ogr theirs.fgb ${quoted(file)}`],
    ['csv', 'ogr2ogr', `ogr2ogr theirs.csv ${quoted(file)} -lco GEOMETRY=AS_WKT`],
    ['sql', 'ogr2ogr', `ogr2ogr -f PGDump theirs.sql ${quoted(file)} --config PG_USE_COPY YES`],
    ['parquet', 'DuckDB, from NDJSON', `${script('scripts/peer-duckdb.js')} in.ndjson theirs.parquet`],
  ]) {
    const base = { workload: `buildings to .${extension}`, bytes: fs.statSync(file).size };
    const time = async (line, output) => {
      const measured = measure(line, undefined, { before: () => fs.rmSync(at(output), { force: true }) });
      return { ...base, ...measured, disagreement: await disagreement(expected, output) };
    };
    const ours = await time(`${OURS} cat ${quoted(file)} -o ours.${extension}`, `ours.${extension}`);
    yield { ...ours, tool: 'cat', ratio: 1 };
    if (!isInstalled(command.split(' ')[0])) continue;
    const theirs = await time(command, `theirs.${extension}`);
    yield { ...theirs, tool, ratio: theirs.seconds / ours.seconds };
  }
  for (const [name, words, source] of readings(file)) {
    const base = { workload: `${name} to NDJSON`, bytes: fs.statSync(at(name)).size };
    const time = async (line) => ({
      ...base,
      ...measure(line, undefined, { keepAs: at('back') }),
      disagreement: await disagreement(expected, 'back'),
    });
    const ours = await time(`${OURS} cat ${name} ${words} --to ndjson`);
    yield { ...ours, workload: base.workload.replace('ours', ''), tool: 'cat', ratio: 1 };
    if (!source || !isInstalled('ogr2ogr')) continue;
    const theirs = await time(`ogr2ogr -f GeoJSONSeq /vsistdout/ ${source}`);
    yield {
      ...theirs,
      workload: base.workload.replace('ours', ''),
      tool: 'ogr2ogr',
      ratio: theirs.seconds / ours.seconds,
    };
  }
}

/** Each file to read, our options for it, and what ogr2ogr calls it if that has a driver. */
function* readings(file) {
  yield ['ours.fgb', '', 'ours.fgb'];
  yield ['ours.csv', '', `ours.csv ${CSV_GEOMETRY}`];
  yield ['ours.parquet', ''];
  runOnce(`${OURS} cat ${quoted(file)} --to rows -o ours.rows`);
  yield ['ours.rows', '--from rows'];
  if (!isInstalled('zip')) return;
  runOnce(`zip -q -1 -j ours.zip ${quoted(file)}`);
  yield ['ours.zip', '', `/vsizip/ours.zip/${path.basename(file)}`];
}

export function* tableMemory(size) {
  for (const times of [1, 10]) {
    const file = workload('buildings', size * times);
    const row = (tool, command) => ({
      workload: 'buildings',
      bytes: fs.statSync(file).size,
      tool,
      ...runOnce(command),
    });
    for (const name of ['fgb', 'csv', 'parquet', 'sql', 'zip'].map((extension) => `table.${extension}`)) {
      if (name !== 'table.zip') yield row(`to ${name.slice(5)}`, `${OURS} cat ${quoted(file)} -o ${name}`);
      else if (isInstalled('zip')) runOnce(`zip -q -1 -j ${name} ${quoted(file)}`);
      else continue;
      if (name !== 'table.sql') yield row(`from ${name.slice(5)}`, `${OURS} cat ${name} --to ndjson`);
      fs.rmSync(at(name));
    }
  }
}
