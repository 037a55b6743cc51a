import { quote } from '../src/base/words.js';
import { JsonObject, type Member } from '../src/json/object.js';
import { Fault } from '../src/model/fault.js';
import { HOLDER } from '../src/model/feature/arrays.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Lifts the members of nested objects up into the properties.
 *
 * @example
 * await pipeline(input, parse(), flatten({ separator: '_' }), stringify(), output);
 */
export const flatten = defineTransform({
  module: import.meta.url,
  name: 'flatten',
  group: 'properties',
  summary: 'Turn nested objects into properties with dotted names',
  details:
    '{"tags":{"a":1}} becomes {"tags.a":1}. Arrays, empty objects and coordinateProperties stay. Two values with one name are an error for that feature.',
  example: 'flatten fixtures/tagged.geojson --to csv',
  options: {
    separator: { type: 'string', label: 'TEXT', describe: 'What stands between the names (default a dot)' },
  },
  keepsExtent: true,
  create:
    ({ separator = '.' }) =>
    (feature, emit) => {
      const { properties } = feature;
      const members = properties?.mayHoldArrays() ? flattened(properties, separator) : undefined;
      if (members) feature.replaceProperties(JsonObject.ofMembers(members));
      emit(feature);
    },
});

/** Undefined if nothing is nested. */
function flattened(properties: JsonObject, separator: string): Member[] | undefined {
  const members: Member[] = [];
  const made = new Set<string>();
  const add = (member: Member, isNested: boolean): void => {
    const { name, value } = member;
    const inner = isNested || name !== HOLDER ? JsonObject.from(value)?.members() : undefined;
    for (const one of inner ?? []) add({ name: name + separator + one.name, value: one.value }, true);
    if (inner?.length) return;
    if (
      isNested &&
      (made.has(name) || (properties.has(name) && !JsonObject.from(properties.get(name))?.members().length))
    )
      throw new Fault(
        'name-clash',
        `flatten would give two values the name ${quote(name)}`,
        'Pass another --separator.',
      );
    if (isNested) made.add(name);
    members.push(member);
  };
  for (const member of properties.members()) add(member, false);
  return made.size ? members : undefined;
}
