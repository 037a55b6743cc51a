// @placemarkio/check-geojson, which prints the number of errors.
import { text } from 'node:stream/consumers';
import { getIssues } from '@placemarkio/check-geojson';

console.log(getIssues(await text(process.stdin)).length);
