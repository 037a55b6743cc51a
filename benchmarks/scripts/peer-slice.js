// What one would write by hand to cut tracks by time: JSON.parse on each line. Usage: peer-slice.js SINCE UNTIL
import { once } from 'node:events';
import { createInterface } from 'node:readline';

const [since, until] = process.argv.slice(2).map((time) => Date.parse(time));

for await (const line of createInterface({ input: process.stdin })) {
  const feature = JSON.parse(line);
  const arrays = feature.properties.coordinateProperties;
  const wanted = arrays.times.map((text) => {
    const time = Date.parse(text);
    return time >= since && time < until;
  });
  const cut = (values) => values.filter((_, i) => wanted[i]);
  feature.geometry.coordinates = cut(feature.geometry.coordinates);
  for (const name of Object.keys(arrays)) arrays[name] = cut(arrays[name]);
  if (feature.geometry.coordinates.length < 2) continue;
  if (!process.stdout.write(`${JSON.stringify(feature)}\n`)) await once(process.stdout, 'drain');
}
