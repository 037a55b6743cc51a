// Small makers of GeoJSON, and the engine on text in this process.
import { Readable, Writable } from 'node:stream';
import { run } from '../../dist/index.js';

export const shape = (type, coordinates) => ({ type, coordinates });
export const spot = (x = 1, y = 2) => shape('Point', [x, y]);
export const featureOf = (geometry, properties = {}, members = {}) => ({
  type: 'Feature',
  properties,
  geometry,
  ...members,
});
export const collectionOf = (features, before = {}, after = {}) => ({
  type: 'FeatureCollection',
  ...before,
  features,
  ...after,
});
export const named = (name) => ({ type: 'name', properties: { name } });
export const toLines = (records) =>
  records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');
export const fromLines = (text) =>
  text
    ? text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];

/** Clockwise triangles in a row, about 200 bytes each, with text that looks like structure. */
export function parcels(count) {
  return Array.from({ length: count }, (_, id) => {
    const x = (id % 1000) / 8;
    const ring = [
      [x, 0],
      [x, 1],
      [x + 0.125, 0],
      [x, 0],
    ];
    return featureOf(shape('Polygon', [ring]), { label: `\\"}]\n{"features":[ ñ🌍 ${id}`, zone: id % 7 }, { id });
  });
}

export function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Runs steps over bytes, text or a value. An error comes back with what was written before it. */
export async function attempt(input, steps = [], { chunkSize = Infinity, ...options } = {}) {
  const bytes = Buffer.from(typeof input === 'string' || input instanceof Uint8Array ? input : JSON.stringify(input));
  const [written, findings] = [[], []];
  const output = new Writable({ write: (chunk, _, done) => done(void written.push(chunk)) });
  const request = {
    input: Readable.from(chunksOf(bytes, chunkSize)),
    steps,
    output,
    onFinding: (finding) => findings.push(finding),
  };
  const outcome = await run({ ...request, ...options }).then(
    (summary) => ({ summary }),
    (error) => ({ error }),
  );
  return { ...outcome, findings, text: Buffer.concat(written).toString() };
}

export async function through(input, steps, options) {
  const { text, error } = await attempt(input, steps, options);
  if (error) throw error;
  return text;
}

export async function featuresThrough(input, steps, options) {
  return fromLines(await through(input, steps, { format: 'ndjson', ...options }));
}
