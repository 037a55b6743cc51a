import { Fields } from '../src/algorithms/expression/fields.js';
import { hooksOf } from '../src/algorithms/expression/hooks.js';
import { writeGeometryIdentity, writeIdentity, writeMembers } from '../src/algorithms/keys/identity.js';
import { claim } from '../src/json/binary.js';
import { takeOutput, writeValue } from '../src/json/output.js';
import { kindOf } from '../src/json/value.js';
import { workspace } from '../src/json/workspace.js';
import { crsName } from '../src/model/feature/crs.js';
import type { Feature } from '../src/model/feature/feature.js';
import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

/** Writes one part of a key, and returns whether the feature has it. */
type Part = (feature: Feature) => boolean;

const DIGEST_BYTES = 16;

const compiled = oncePerOptions(({ by }: { by?: string[] }) => {
  const fields = new Fields();
  const partOf = (name: string): Part => {
    const read = fields.reader(name);
    return (feature) => {
      const value = read(feature) ?? null;
      writeIdentity(value);
      return kindOf(value) !== 'null';
    };
  };
  return {
    fields,
    parts: by?.map((name) => (name === '$geometry' ? geometryPart : partOf(name))) ?? [geometryPart, propertiesPart],
  };
});

/**
 * Keeps the first feature of each key.
 *
 * @example
 * await pipeline(input, parse(), unique({ by: ['$id'] }), stringify(), output);
 */
export const unique = defineTransform({
  module: import.meta.url,
  name: 'unique',
  group: 'order',
  summary: 'Drop features that repeat an earlier one',
  details:
    'By default the key is the geometry and the properties, whatever their spacing, member order or spelling of numbers, and not the id. A feature for which all of --by is missing or null is kept. Keys are compared by 128 bits of their SHA-256.',
  example: 'unique fixtures/parks.geojson fixtures/parks.geojson --to csv --no-geometry',
  options: {
    by: {
      type: 'list',
      label: 'A,B',
      describe: 'The key: properties, $id, $geometry, or any name that an expression has',
    },
  },
  ...hooksOf(compiled),
  stage: {
    gate: 'first',
    async key(options) {
      const { hash } = await import('node:crypto');
      const { parts } = compiled(options);
      return (feature) => {
        const mark = workspace.written;
        const hasAny = parts.reduce((has, write) => write(feature) || has, false);
        const digest = hash('sha256', takeOutput(mark), 'binary');
        const at = claim(hasAny ? DIGEST_BYTES : 0);
        for (let i = 0; hasAny && i < DIGEST_BYTES; i++) workspace.bytes[at + i] = digest.charCodeAt(i);
      };
    },
  },
  ordinarily: () => ({}),
  create: () => (feature, emit) => emit(feature),
});

function geometryPart(feature: Feature): boolean {
  const { geometry, members } = feature;
  writeGeometryIdentity(geometry);
  if (members.has('crs') || geometry?.members.has('crs')) writeValue(crsName(feature.crs));
  return geometry !== null;
}

function propertiesPart({ members, properties }: Feature): boolean {
  if (properties || ['null', 'missing'].includes(members.kindOf('properties'))) writeMembers(properties);
  else writeIdentity(members.get('properties'));
  return true;
}
