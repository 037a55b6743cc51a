// What must be known of all the features before a table can be begun. Each thread surveys its own, and they are added up.
// Shards store surveys, so a change to their fields needs a new version of those.
import { GeoJSONError, runWarning } from '../../base/errors.js';
import { figure, MOST_LISTED } from '../../base/words.js';
import { toPlain } from '../../json/value.js';
import { crsName } from '../../model/feature/crs.js';
import type { Feature } from '../../model/feature/feature.js';
import { addBounds, type Bounds, boundsOf, emptyBounds, isEmpty } from '../../model/geometry/bounds.js';
import type { Geometry } from '../../model/geometry/geometry.js';
import { cellOf, eachProperty, sortOfCell, typeOfSorts } from './cells.js';
import { type Column, fixedColumns, MOST_COLUMNS, type TableOptions } from './columns.js';
import { idColumnIn } from './row.js';
import { WKB_CODES } from './wkb.js';

/** The sorts of value that the ids have, and that each property has, in the order first seen. */
export interface Sorts {
  id: number;
  properties: Map<string, number>;
}

export interface Survey extends Sorts {
  rows: number;
  /** A bit for the WKB code of each type of geometry, without altitudes and with them. */
  flat: number;
  raised: number;
  /** Geometries that are null or empty. */
  blanks: number;
  bounds: Bounds;
  /** The first few names of foreign members, and of properties that `--columns` leaves out. */
  foreign: string[];
  leftOut: string[];
  /** The first few `crs` members that features have of their own, by name. That of the collection is undefined here. */
  crs: Map<string, unknown>;
}

const FEATURE_MEMBERS = new Set(['type', 'id', 'properties', 'geometry', 'bbox', 'crs']);
const GEOMETRY_MEMBERS = new Set(['type', 'coordinates', 'geometries', 'bbox', 'crs']);

export function emptySurvey(): Survey {
  const lists = { foreign: [], leftOut: [], crs: new Map() };
  return { id: 0, properties: new Map(), rows: 0, flat: 0, raised: 0, blanks: 0, bounds: emptyBounds(), ...lists };
}

export function addToSurvey(survey: Survey, feature: Feature, options: TableOptions): void {
  const { shape, members } = feature;
  const bounds = boundsOf(shape);
  survey.rows++;
  if (options.columns) addLeftOut(survey, feature, options);
  else addSorts(survey, feature);
  addNames(survey.foreign, members.namesBeside(FEATURE_MEMBERS));
  if (isEmpty(bounds)) survey.blanks++;
  else addBounds(survey.bounds, bounds);
  if (!shape) return;
  if (isEmpty(bounds) || Number.isNaN(bounds[2])) survey.flat |= 1 << WKB_CODES[shape.type];
  else survey.raised |= 1 << WKB_CODES[shape.type];
  addMembers(survey, shape, members.has('crs') ? toPlain(members.get('crs'), false) : undefined);
}

export function addSorts(sorts: Sorts, feature: Feature): void {
  const { properties } = sorts;
  const id = feature.members.get('id');
  if (id !== undefined) sorts.id |= sortOfCell(cellOf(id));
  eachProperty(feature, (value, name) => {
    const known = properties.get(name);
    const all = (known ?? 0) | sortOfCell(cellOf(value));
    if (all !== known) properties.set(name, all);
  });
}

function addLeftOut({ leftOut }: Survey, feature: Feature, options: TableOptions): void {
  const columns = fixedColumns(options) as ReadonlyMap<string, unknown>;
  if (sortOfCell(cellOf(feature.members.get('id'))) && !idColumnIn(columns, feature)) addNames(leftOut, ['$id']);
  eachProperty(feature, (_, name) => columns.has(name) || addNames(leftOut, [name]));
}

function addMembers(survey: Survey, { members, children, type }: Geometry, outer: unknown): void {
  const crs = (members.has('crs') ? toPlain(members.get('crs'), false) : undefined) ?? outer ?? undefined;
  addNames(survey.foreign, members.namesBeside(GEOMETRY_MEMBERS));
  if (type !== 'GeometryCollection') addCrs(survey, crs === undefined ? '' : crsName(crs), crs);
  for (const child of children) addMembers(survey, child, crs);
}

function addCrs({ crs }: Survey, name: string, member: unknown): void {
  if (!crs.has(name) && crs.size <= MOST_LISTED) crs.set(name, member);
}

function addNames(names: string[], more: readonly string[] | undefined): void {
  if (more) for (const name of more) if (names.length <= MOST_LISTED && !names.includes(name)) names.push(name);
}

/** Throws as soon as there are more properties than a table can have columns. */
export function mergeSurveys(survey: Survey, more: Survey, mostColumns = MOST_COLUMNS): void {
  mergeSorts(survey, more, mostColumns);
  if (survey.properties.size + Math.sign(survey.id) > mostColumns) {
    const message = `the features would give this table over ${figure(mostColumns)} columns`;
    const hint = 'Keep the properties that you need with select, or name them with --columns.';
    throw new GeoJSONError({ ...runWarning('limit', message, hint), severity: 'error' });
  }
  survey.rows += more.rows;
  survey.flat |= more.flat;
  survey.raised |= more.raised;
  survey.blanks += more.blanks;
  addBounds(survey.bounds, more.bounds);
  addNames(survey.foreign, more.foreign);
  addNames(survey.leftOut, more.leftOut);
  for (const [name, member] of more.crs) addCrs(survey, name, member);
}

/** It takes one name more than `most`, and then no others. */
export function mergeSorts(sorts: Sorts, more: Sorts, most: number): void {
  const { properties } = sorts;
  sorts.id |= more.id;
  for (const [name, bits] of more.properties)
    if (properties.size <= most || properties.has(name)) properties.set(name, (properties.get(name) ?? 0) | bits);
}

/** The id's column, if any feature has one, and then those of the properties. */
export function inferColumns({ id, properties }: Sorts): (Column & { isMixed: boolean })[] {
  const first: [string, number][] = id ? [[properties.has('id') ? 'feature_id' : 'id', id]] : [];
  return [...first, ...properties].map(([name, sorts]) => {
    const type = typeOfSorts(sorts);
    return { name, type: type ?? 'text', isMixed: !type };
  });
}
