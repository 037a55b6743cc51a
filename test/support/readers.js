// Other people's readers, which judge the tables that we write and make those that we read.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { DuckDBInstance } from '@duckdb/node-api';
import { feature } from 'topojson-client';
import { expect } from 'vitest';

let connection;

/** The rows of the last statement, with 64-bit integers as text. */
export async function duck(sql) {
  const offline = { autoinstall_known_extensions: 'false', threads: '1' };
  connection ??= await (await DuckDBInstance.create(':memory:', offline)).connect();
  return (await connection.runAndReadAll(sql)).getRowObjectsJson();
}

export async function duckTypes(file) {
  const columns = await duck(`describe select * from '${file}'`);
  return Object.fromEntries(columns.map((column) => [column.column_name, column.column_type]));
}

export async function geoOf(file) {
  const [{ text }] = await duck(`select decode(value) as text from parquet_kv_metadata('${file}') where key = 'geo'`);
  return JSON.parse(text);
}

/** Runs a script that must succeed, and gives what it printed. */
export function output(shop, script) {
  const { status, stdout, stderr } = shop.sh(`set -e; ${script}`);
  expect(status, stderr).toBe(0);
  return stdout;
}

export function gdal(shop, words) {
  return JSON.parse(output(shop, `ogr2ogr -f GeoJSON /vsistdout/ ${words} -lco SIGNIFICANT_FIGURES=17`));
}

/** Starts a throwaway cluster with PostGIS. `prefix` makes a script's psql talk to it. */
export async function startPostgis() {
  const script = `psql -qc 'create extension postgis' && echo "READY $(export -p | grep ' PG' | tr '\\n' ';')" && read`;
  const server = spawn('pg_virtualenv', ['-t', 'bash', '-c', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  let said = '';
  const prefix = await new Promise((resolve, reject) => {
    server.stdout.on('data', (chunk) => {
      said += chunk;
      if (/READY .*\n/.test(said)) resolve(/READY (.*)/.exec(said)[1]);
    });
    ended.then(() => reject(new Error(`PostGIS did not start: ${said}`)), reject);
  });
  return { prefix, stop: () => server.stdin.end('\n') && ended };
}

/** The counties of the United States, from the Census Bureau by way of us-atlas. */
export function counties() {
  const atlas = createRequire(import.meta.url)('us-atlas/counties-10m.json');
  return feature(atlas, atlas.objects.counties).features;
}
