// The `info` report. A survey is plain data, so each thread makes one of its batch and the main thread adds them up.

import { paint } from '../base/colour.js';
import { figure, printable } from '../base/words.js';
import { JsonObject } from '../json/object.js';
import { itemsOf, kindOf, type Value } from '../json/value.js';
import { HOLDER } from '../model/feature/arrays.js';
import { crsName, WGS84 } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import { addCounts, type Counts } from '../model/feature/ledger.js';
import { addExtent, addGeometry, type Extent, emptyExtent, extentBox } from '../model/geometry/extent.js';
import { defineOutput, REPORT_OPTIONS } from './output.js';
import { addSorts, inferColumns, mergeSorts, type Sorts } from './table/survey.js';

/** For each name, in how many features it occurs and with which types. */
type Names = Map<string, { count: number; types: Counts }>;

export interface Survey {
  features: number;
  positions: number;
  geometryTypes: Counts;
  extent: Extent;
  /** The first that a feature states for itself. */
  crs: string | undefined;
  properties: Names;
  coordinateProperties: Names;
  /** Occurrences of names beyond those that are listed. */
  unlisted: number;
  sorts: Sorts;
}

// Data that uses its keys as values would otherwise take memory without end.
const MOST_NAMES = 10_000;
const LONGEST_NAME = 256;

export const info = defineOutput({
  name: 'info',
  summary: 'Report the counts, bounds, CRS and properties of the features',
  report: {
    details:
      'For each property it gives its types and how often it occurs. It lists at most 10,000 names, and counts the rest.',
    example: 'info fixtures/parks.geojson',
  },
  options: REPORT_OPTIONS,
  crs: 'whole',
  encode({ faults }) {
    if (faults.length) throw faults[0];
    return true;
  },
  total: { empty: emptySurvey, add: addFeature, merge: addSurvey },
  open: (sink, { options, collection, isColoured }) => ({
    write() {},
    finish: (survey) =>
      sink.write(Buffer.from(describeSurvey(survey, collection.crs, options.format === 'json', isColoured))),
  }),
});

function emptySurvey(): Survey {
  const extent = emptyExtent();
  return {
    features: 0,
    positions: 0,
    geometryTypes: {},
    extent,
    crs: undefined,
    properties: new Map(),
    coordinateProperties: new Map(),
    unlisted: 0,
    sorts: { id: 0, properties: new Map() },
  };
}

function addFeature(survey: Survey, feature: Feature): void {
  const { geometry, properties } = feature;
  const type = geometry?.type ?? 'null';
  survey.features++;
  addSorts(survey.sorts, feature);
  survey.geometryTypes[type] = (survey.geometryTypes[type] ?? 0) + 1;
  for (const path of feature.paths()) survey.positions += path.length;
  addGeometry(survey.extent, geometry);
  const crs = survey.crs === undefined ? feature.crs : undefined;
  if (crs !== undefined && crs !== feature.outerCrs) survey.crs = crsName(crs);
  for (const [name, value] of properties?.entries() ?? []) {
    const arrays = name === HOLDER ? JsonObject.from(value) : undefined;
    if (!arrays) note(survey.properties, name, [kindOf(value)]);
    for (const [inner, array] of arrays?.entries() ?? [])
      note(survey.coordinateProperties, inner, kindsIn(array, new Set()));
  }
}

function note(names: Names, name: string, kinds: Iterable<string>): void {
  const entry = entryOf(names, name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME).toWellFormed()}…` : name);
  entry.count++;
  for (const kind of kinds) entry.types[kind] = (entry.types[kind] ?? 0) + 1;
}

function entryOf(names: Names, name: string): { count: number; types: Counts } {
  const entry = names.get(name) ?? { count: 0, types: {} };
  if (entry.count === 0) names.set(name, entry);
  return entry;
}

/** The types of the values in nested arrays. */
function kindsIn(value: Value, kinds: Set<string>): Set<string> {
  const items = itemsOf(value);
  if (!items) return kinds.add(kindOf(value));
  for (const item of items) kindsIn(item, kinds);
  return kinds;
}

function addSurvey(total: Survey, more: Survey): void {
  total.features += more.features;
  total.positions += more.positions;
  total.crs ??= more.crs;
  mergeSorts(total.sorts, more.sorts, MOST_NAMES - 1);
  addCounts(total.geometryTypes, more.geometryTypes);
  addExtent(total.extent, more.extent);
  for (const list of ['properties', 'coordinateProperties'] as const) {
    for (const [name, { count, types }] of more[list]) {
      if (total[list].size >= MOST_NAMES && !total[list].has(name)) total.unlisted += count;
      else {
        const entry = entryOf(total[list], name);
        entry.count += count;
        addCounts(entry.types, types);
      }
    }
  }
}

/** `crs` is the name of the collection's. */
function describeSurvey(
  survey: Survey,
  collectionCrs: string | undefined,
  isJson: boolean,
  isColoured: boolean,
): string {
  const { features, positions, geometryTypes, unlisted } = survey;
  const bbox = extentBox(survey.extent, false) ?? null;
  const crs = collectionCrs && collectionCrs !== WGS84 ? collectionCrs : (survey.crs ?? WGS84);
  if (isJson) {
    const [properties, coordinateProperties] = [survey.properties, survey.coordinateProperties].map((names) =>
      Object.fromEntries(names),
    );
    const columns = inferColumns(survey.sorts).map(({ name, type }) => ({ name, type }));
    const facts = { features, positions, geometryTypes, bbox, crs, properties, coordinateProperties, columns };
    return `${printable(JSON.stringify(unlisted ? { ...facts, unlistedProperties: unlisted } : facts))}\n`;
  }
  const title = (text: string): string => paint(isColoured, 'strong', text);
  const facts = [
    ['Features', figure(features)],
    ['Positions', figure(positions)],
    ['Geometry', listCounts(geometryTypes) || 'none'],
    ['Bounds', bbox?.join(', ') ?? 'none'],
    ['CRS', printable(crs)],
  ];
  const sections = [facts.map(([name, value]) => `${title(name.padEnd(10))} ${value}\n`).join('')];
  if (survey.properties.size) sections.push(`${title('Properties')}\n${listNames(survey.properties)}`);
  if (survey.coordinateProperties.size)
    sections.push(`${title('Per-position arrays')}\n${listNames(survey.coordinateProperties)}`);
  if (unlisted)
    sections.push(`Only the first ${figure(MOST_NAMES)} names are listed. Others occur ${figure(unlisted)} times.\n`);
  return sections.join('\n');
}

function listNames(names: Names): string {
  const rows = [...names].map(([name, { count, types }]) => {
    const kinds = Object.keys(types);
    return [printable(name), figure(count), kinds.length === 1 ? kinds[0] : listCounts(types)];
  });
  const [nameWidth, countWidth] = [0, 1].map((column) =>
    Math.min(40, Math.max(...rows.map((row) => row[column].length))),
  );
  return rows
    .map(([name, count, types]) => `  ${name.padEnd(nameWidth)}  ${count.padStart(countWidth)}  ${types}\n`)
    .join('');
}

function listCounts(counts: Counts): string {
  const byCount = Object.entries(counts).sort((a, b) => b[1] - a[1]);
  return byCount.map(([name, count]) => `${name} (${figure(count)})`).join(', ');
}
