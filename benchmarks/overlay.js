// The suites for make-valid, clip, intersects and the join by place.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { feature as topojsonFeatures } from 'topojson-client';
import { areaOf, SAME, sameArea } from './agree.js';
import { MAPSHAPER, measure, OURS, ogr2ogr, quoted, runOnce, SCRATCH } from './measure.js';
import { versus } from './versus.js';
import { workload } from './workloads.js';

/** Texas is from the finer file of states, so its border crosses those of the counties and does not run along them. */
function writeShapes() {
  const require = createRequire(import.meta.url);
  const layer = (name) => {
    const atlas = require(`us-atlas/${name}-10m.json`);
    return topojsonFeatures(atlas, atlas.objects[name]);
  };
  const write = (name, value) => fs.writeFileSync(path.join(SCRATCH, name), JSON.stringify(value));
  write('texas.geojson', {
    type: 'FeatureCollection',
    features: layer('states').features.filter(({ id }) => id === '48'),
  });
  write('raw.geojson', layer('counties'));
  runOnce(`${OURS} make-valid then rename name=county raw.geojson -o counties.geojson --quiet`);
}

const gdal = (file, options, compare) => ({
  tool: 'ogr2ogr',
  command: ogr2ogr(file, options),
  readsFile: true,
  compare,
});

export async function* overlay(size) {
  const [points, counties] = [workload('points', size), workload('counties', size)];
  writeShapes();
  // GDAL mends by the linework, which keeps collapsed bits as lines and makes a hole of an overlap.
  yield* versus(
    'counties',
    counties,
    ['make-valid', `${OURS} make-valid --quiet`],
    [gdal(counties, '-makevalid', sameArea(1e-3))],
  );
  // Neither tool clips an invalid polygon. Of a county that only touches the state, GDAL keeps a line.
  const valid = path.join(SCRATCH, 'valid.geojson');
  runOnce(`${OURS} make-valid then filter '$positions > 0' ${quoted(counties)} -o valid.geojson --quiet`);
  for (const [name, file, compare] of [
    ['points', points, SAME],
    ['valid counties', valid, Object.assign(sameArea(1e-9), { counts: ({ geometry }) => areaOf(geometry) > 0 })],
  ]) {
    const rows = [];
    const peer = gdal(file, '-clipsrc texas.geojson', compare);
    for await (const row of versus(name, file, ['clip', `${OURS} clip texas.geojson --quiet`], [peer])) rows.push(row);
    const ours = measure(`${OURS} intersects texas.geojson --quiet`, file);
    yield* [...rows, { ...rows[0], tool: 'intersects', ...ours, ratio: ours.seconds / rows[0].seconds }];
  }
  yield* versus(
    'points',
    points,
    ['join --spatial', `${OURS} join counties.geojson --spatial --quiet`],
    [
      {
        tool: 'mapshaper',
        command: `${MAPSHAPER} ${quoted(points)} -quiet -join counties.geojson fields=county -o - format=geojson`,
        readsFile: true,
        compare: (ours, theirs) => assert.equal(ours.properties.county ?? null, theirs.properties.county),
      },
    ],
  );
}

/** Parts, or holes, in a square grid. */
function writeGrid(side, kind) {
  const squares = Array.from({ length: side * side }, (_, i) => {
    const [x, y] = [1 + (i % side), 1 + Math.floor(i / side)].map((n) => n / 20);
    return [0, 1, 2, 3, 0].map((corner) => [x + Number(corner % 3 > 0) / 40, y + Number(corner > 1) / 40]);
  });
  const shell = [0, 1, 2, 3, 0].map((corner) => [80 * Number(corner % 3 > 0), 80 * Number(corner > 1)]);
  const coordinates =
    kind === 'parts' ? squares.map((ring) => [ring]) : [[shell, ...squares.map((ring) => ring.reverse())]];
  const file = path.join(SCRATCH, 'grid.json');
  fs.writeFileSync(file, JSON.stringify({ type: 'MultiPolygon', coordinates }));
  return file;
}

export function* overlayScale(size) {
  writeShapes();
  const once = (name, file, tool, more = '') => ({
    workload: name,
    bytes: fs.statSync(file).size,
    tool,
    ...runOnce(`${OURS} ${tool} ${quoted(file)} --quiet ${more}`),
  });
  for (const name of ['buildings', 'counties'])
    for (const times of [1, 10]) yield once(name, workload(name, size * times), 'make-valid then clip texas.geojson');
  for (const kind of ['parts', 'holes'])
    for (const side of [150, 300, 600]) yield once(`${side ** 2} ${kind}`, writeGrid(side, kind), 'check --topology');
  yield once('land', workload('land'), 'check --topology', '|| [ $? = 1 ]');
}
