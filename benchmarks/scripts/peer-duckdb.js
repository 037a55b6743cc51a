// Usage: peer-duckdb.js IN.ndjson OUT.parquet. The geometry stays nested lists, as DuckDB has no GeoJSON of its own.
import { DuckDBInstance } from '@duckdb/node-api';

const [input, output] = process.argv.slice(2).map((file) => `'${file.replaceAll("'", "''")}'`);
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(
  `copy (select id, properties.*, geometry from read_ndjson(${input})) to ${output} (format parquet)`,
);
