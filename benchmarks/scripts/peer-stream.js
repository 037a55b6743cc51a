// The npm package geojson-stream, with @mapbox/geojson-rewind on each feature.
import rewind from '@mapbox/geojson-rewind';
import geojsonStream from 'geojson-stream';

process.stdin
  .pipe(geojsonStream.parse((feature) => rewind(feature)))
  .pipe(geojsonStream.stringify())
  .pipe(process.stdout);
