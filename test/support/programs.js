// The other programs that tests need. Without one its tests are skipped, unless REQUIRE_PROGRAMS is set.
import { spawnSync } from 'node:child_process';

const PROBES = {
  Redis: 'command -v redis-server',
  GDAL: 'command -v ogr2ogr',
  PostGIS: 'command -v pg_virtualenv && ls /usr/share/postgresql/*/extension/postgis.control',
  Chromium: 'command -v chromium',
  zip: 'command -v zip',
};

export function lacks(program) {
  return !process.env.REQUIRE_PROGRAMS && spawnSync('bash', ['-c', PROBES[program]]).status !== 0;
}

/** Vitest calls this when all the tests are done. */
export function teardown() {
  const missing = Object.keys(PROBES).filter(lacks);
  if (missing.length) console.warn(`Not installed, so their tests were skipped: ${missing.join(', ')}. See .ci/run.`);
}
