// The rules. Profiles, `--ignore`, help and the docs all read this table.
import type { Severity } from '../../base/errors.js';

export const PROFILES = ['rfc7946', 'geojson2008', 'oracle-nosql'] as const;

export type Profile = (typeof PROFILES)[number];
export type Level = Severity | 'fine';

interface RuleSpec {
  finds: string;
  remedy: string;
  /** The step that the remedy names, as it is typed. */
  step?: string;
  /** In the order of PROFILES. */
  levels: readonly [Level, Level, Level];
}

const ERROR = ['error', 'error', 'error'] as const;
const WARNING = ['warning', 'warning', 'warning'] as const;

export const RULES = {
  syntax: {
    finds: 'Text that is not JSON',
    remedy: 'Correct it, or see --jsonc, --nan-to-null and --encoding.',
    levels: ERROR,
  },
  type: {
    finds: 'A missing, unknown or misplaced type',
    remedy: 'Correct it. The repair step adds a missing one to a feature.',
    step: 'repair',
    levels: ERROR,
  },
  'type-case': {
    finds: 'A type in the wrong letter case',
    remedy: 'Any step, such as cat, respells it.',
    step: 'cat',
    levels: ['error', 'error', 'fine'],
  },
  member: {
    finds: 'A required member that is missing, or a member of the wrong kind',
    remedy: 'Correct it. The repair step adds missing properties and geometry.',
    step: 'repair',
    levels: ERROR,
  },
  'member-forbidden': {
    finds: 'A member that belongs to another type (RFC 7946 §7.1)',
    remedy: 'Remove or rename it.',
    levels: ['error', 'fine', 'fine'],
  },
  coordinates: {
    finds: 'Wrong nesting, or a position that is not two or more finite numbers',
    remedy: 'Correct it. The repair step turns numeric strings into numbers.',
    step: 'repair',
    levels: ERROR,
  },
  'line-too-short': { finds: 'A line of under 2 positions', remedy: 'Make it a Point, or remove it.', levels: ERROR },
  'ring-too-short': {
    finds: 'A ring of under 4 positions',
    remedy: 'The repair step closes an open triangle. Remove anything smaller.',
    step: 'repair',
    levels: ERROR,
  },
  'ring-open': {
    finds: 'A ring whose first and last positions differ',
    remedy: 'The repair step closes it.',
    step: 'repair',
    levels: ERROR,
  },
  bbox: {
    finds: 'A bbox that is not 2n numbers, has south above north, or in degrees has a latitude beyond ±90',
    remedy: 'The repair step recomputes it.',
    step: 'repair',
    levels: ERROR,
  },
  crs: {
    finds: 'A crs that is not null, nor a well-formed name or link',
    remedy: 'Correct it, or replace it with reproject --from-crs.',
    levels: ERROR,
  },
  'latitude-range': {
    finds: 'A latitude beyond ±90, unless the crs is projected',
    remedy: 'Positions are longitude, then latitude, in degrees.',
    levels: ERROR,
  },
  'longitude-range': {
    finds: 'A longitude beyond ±180, unless the crs is projected',
    remedy: 'The cut-antimeridian step brings it into range.',
    step: 'cut-antimeridian',
    levels: ['warning', 'warning', 'error'],
  },
  winding: {
    finds: 'A ring against the right-hand rule',
    remedy: 'The rewind step turns it.',
    step: 'rewind',
    levels: ['warning', 'fine', 'error'],
  },
  altitude: {
    finds: 'A third number in a position',
    remedy: 'The strip-altitude step removes it.',
    step: 'strip-altitude',
    levels: ['fine', 'fine', 'error'],
  },
  'extra-dimensions': {
    finds: 'A fourth number in a position',
    remedy: 'The strip-altitude step cuts positions to two numbers.',
    step: 'strip-altitude',
    levels: ['warning', 'fine', 'error'],
  },
  'nested-collection': {
    finds: 'A GeometryCollection in another',
    remedy: 'The explode step unpacks it.',
    step: 'explode',
    levels: ['warning', 'fine', 'error'],
  },
  'multipoint-too-short': {
    finds: 'A MultiPoint of under 2 positions',
    remedy: 'The step explode --multi makes it a Point.',
    step: 'explode --multi',
    levels: ['fine', 'fine', 'error'],
  },
  'crs-legacy': {
    finds: 'Any crs, which RFC 7946 removed',
    remedy: 'The reproject step converts to WGS 84 and removes it.',
    step: 'reproject',
    levels: ['warning', 'fine', 'warning'],
  },
  'crs-nested': {
    finds: 'A crs below the top level',
    remedy: 'The reproject step honours it and removes it.',
    step: 'reproject',
    levels: WARNING,
  },
  'coordinate-properties': {
    finds: 'A per-position array that does not fit the geometry',
    remedy: 'Correct the array, or remove it with repair --drop-misaligned.',
    step: 'repair --drop-misaligned',
    levels: ERROR,
  },
  times: {
    finds: 'A time that is not RFC 3339, epoch milliseconds or null',
    remedy: 'Write it like 2024-05-01T10:00:00Z, or make it null.',
    levels: ERROR,
  },
  heart: { finds: 'A heart rate that is not a number or null', remedy: 'Make it a number or null.', levels: ERROR },
  'times-order': {
    finds: 'A time that is earlier than the one before it',
    remedy: 'Check the recording, or the direction of the line.',
    levels: WARNING,
  },
  'bbox-mismatch': {
    finds: 'A bbox that does not hold its positions, or has other dimensions',
    remedy: 'The repair step recomputes it.',
    step: 'repair',
    levels: WARNING,
  },
  'duplicate-position': {
    finds: 'The same position twice in a row, in a line or ring, unless its time differs',
    remedy: 'The repair step removes repeats.',
    step: 'repair',
    levels: WARNING,
  },
  'duplicate-member': {
    finds: 'One name twice in an object',
    remedy: 'Remove one: readers differ in which they take.',
    levels: WARNING,
  },
  'mixed-dimensions': {
    finds: 'Positions with and without altitude in one geometry',
    remedy: 'The strip-altitude step makes them alike.',
    step: 'strip-altitude',
    levels: WARNING,
  },
  'empty-geometry': {
    finds: 'Empty coordinates, or a GeometryCollection with no members',
    remedy: 'The repair step removes empty parts. Make a wholly empty geometry null.',
    step: 'repair',
    levels: WARNING,
  },
  antimeridian: {
    finds: 'An edge that spans more than 180° of longitude',
    remedy: 'If it is meant to cross 180°, use the cut-antimeridian step.',
    step: 'cut-antimeridian',
    levels: WARNING,
  },
  topology: {
    finds: 'With --topology: crossing edges, holes outside their shell, overlapping parts',
    remedy: 'The make-valid step mends it.',
    step: 'make-valid',
    levels: ERROR,
  },
} as const satisfies Record<string, RuleSpec>;

export type Rule = keyof typeof RULES;

/** For `topology`, since mending such a polygon on the flat map would make bands round the world of it. */
export const UNCUT_REMEDY = 'If it is meant to cross 180°, cut-antimeridian then make-valid mends it.';

/** The step that mends a finding, if its hint names one. */
export function stepFor({ rule, hint }: { rule: string; hint: string }): string | undefined {
  const { step }: Partial<RuleSpec> = Object.hasOwn(RULES, rule) ? RULES[rule as Rule] : {};
  if (rule === 'topology' && hint === UNCUT_REMEDY) return 'cut-antimeridian then make-valid';
  return step && hint.includes(step.split(' ')[0]) ? step : undefined;
}

export const RULE_NAMES = Object.keys(RULES) as Rule[];
