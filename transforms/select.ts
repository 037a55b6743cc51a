import { namedProperty } from '../src/steps/named.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Keeps some properties, or drops some.
 *
 * @example
 * await pipeline(input, parse(), select({ properties: ['name', 'area'] }), stringify(), output);
 */
export const select = defineTransform({
  module: import.meta.url,
  name: 'select',
  group: 'properties',
  summary: 'Keep only some properties, or drop some',
  details:
    'Names are those at the top of properties, not paths. Those that stay keep their order and their text. coordinateProperties is a property like any other: name it to keep it.',
  example: 'select name fixtures/parks.geojson',
  options: {
    properties: { type: 'list', label: 'A,B', positional: true, describe: 'The names of the properties' },
    invert: { type: 'boolean', describe: 'Drop these, and keep the rest' },
  },
  keepsExtent: true,
  names: ({ properties }) => properties.map(namedProperty),
  create({ properties, invert = false }) {
    const names = new Set(properties);
    return (feature, emit) => {
      const unwanted: string[] = [];
      feature.properties?.each((_, name) => {
        if (names.has(name) === invert) unwanted.push(name);
      });
      for (const name of unwanted) feature.editProperties().set(name, undefined);
      emit(feature);
    };
  },
});
