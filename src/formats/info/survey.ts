// What `info` adds up. A survey is plain data, so each thread makes one of its batch and the main thread adds them up.
import { JsonObject } from '../../json/object.js';
import { itemsOf, kindOf, type Value } from '../../json/value.js';
import { HOLDER } from '../../model/feature/arrays.js';
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { addCounts, type Counts } from '../../model/feature/ledger.js';
import { addExtent, addGeometry, type Extent, emptyExtent } from '../../model/geometry/extent.js';
import { addSorts, mergeSorts, type Sorts } from '../table/survey.js';
import { addValue, emptyValues, mergeValues, type Values } from './values.js';

/** For each name, in how many features it occurs and with which types and values. */
export type Names = Map<string, Entry>;

interface Entry {
  count: number;
  types: Counts;
  values: Values;
}

export interface Survey {
  features: number;
  /** How many have an id. */
  ids: number;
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
export const MOST_NAMES = 10_000;
const LONGEST_NAME = 256;

export function emptySurvey(): Survey {
  const extent = emptyExtent();
  return {
    features: 0,
    ids: 0,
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

export function addFeature(survey: Survey, feature: Feature): void {
  const { geometry, properties } = feature;
  const type = geometry?.type ?? 'null';
  survey.features++;
  if (!['missing', 'null'].includes(feature.members.kindOf('id'))) survey.ids++;
  addSorts(survey.sorts, feature);
  survey.geometryTypes[type] = (survey.geometryTypes[type] ?? 0) + 1;
  for (const path of feature.paths()) survey.positions += path.length;
  addGeometry(survey.extent, geometry);
  const crs = survey.crs === undefined ? feature.crs : undefined;
  if (crs !== undefined && crs !== feature.outerCrs) survey.crs = crsName(crs);
  for (const [name, value] of properties?.entries() ?? []) {
    const arrays = name === HOLDER ? JsonObject.from(value) : undefined;
    if (!arrays) addValue(note(survey.properties, name, [kindOf(value)]).values, value);
    for (const [inner, array] of arrays?.entries() ?? [])
      note(survey.coordinateProperties, inner, kindsIn(array, new Set()));
  }
}

function note(names: Names, name: string, kinds: Iterable<string>): Entry {
  const entry = entryOf(names, name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME).toWellFormed()}…` : name);
  entry.count++;
  for (const kind of kinds) entry.types[kind] = (entry.types[kind] ?? 0) + 1;
  return entry;
}

function entryOf(names: Names, name: string): Entry {
  const entry = names.get(name) ?? { count: 0, types: {}, values: emptyValues() };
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

export function addSurvey(total: Survey, more: Survey): void {
  total.features += more.features;
  total.ids += more.ids;
  total.positions += more.positions;
  total.crs ??= more.crs;
  mergeSorts(total.sorts, more.sorts, MOST_NAMES - 1);
  addCounts(total.geometryTypes, more.geometryTypes);
  addExtent(total.extent, more.extent);
  for (const list of ['properties', 'coordinateProperties'] as const) {
    for (const [name, { count, types, values }] of more[list]) {
      if (total[list].size >= MOST_NAMES && !total[list].has(name)) total.unlisted += count;
      else {
        const entry = entryOf(total[list], name);
        entry.count += count;
        addCounts(entry.types, types);
        mergeValues(entry.values, values);
      }
    }
  }
}
