import { UsageError } from '../src/base/errors.js';
import { quote } from '../src/base/words.js';
import { JsonObject } from '../src/json/object.js';
import { Fault } from '../src/model/fault.js';
import { namedProperty } from '../src/steps/named.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Gives properties other names.
 *
 * @example
 * await pipeline(input, parse(), rename({ names: ['NAME_EN=name', 'POP=population'] }), stringify(), output);
 */
export const rename = defineTransform({
  module: import.meta.url,
  name: 'rename',
  group: 'properties',
  summary: 'Give properties other names',
  details:
    'Each keeps its place and its text. All happen at once, so two can be swapped. Overwriting another property is an error for that feature.',
  example: 'rename name=park,hectares=ha fixtures/parks.geojson --to csv --no-geometry',
  options: {
    names: { type: 'list', label: 'OLD=NEW,…', positional: true, describe: 'Each name, and what it is to become' },
  },
  keepsExtent: true,
  check: ({ names }) => void pairsOf(names),
  names: ({ names }) => [...pairsOf(names).keys()].map(namedProperty),
  create({ names }) {
    const pairs = pairsOf(names);
    const olds = [...pairs.keys()];
    // For each old name, the others that would end up under the same name.
    const rivals = [...pairs].map(([old, name]) =>
      [name, ...olds].filter((other) => other !== old && (pairs.get(other) ?? other) === name),
    );
    return (feature, emit) => {
      const { properties } = feature;
      let isWanted = false;
      for (let i = 0; properties && i < olds.length; i++) {
        if (!properties.has(olds[i])) continue;
        isWanted = true;
        for (const rival of rivals[i]) if (properties.has(rival)) throw clash(properties, olds[i], rival);
      }
      if (properties && isWanted) {
        const members = properties.members().map((member) => {
          const name = pairs.get(member.name);
          return name === undefined ? member : { name, value: member.value, source: undefined };
        });
        feature.replaceProperties(JsonObject.ofMembers(members));
      }
      emit(feature);
    };
  },
});

function pairsOf(items: readonly string[]): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const item of items) {
    const [, old, name] = /^([^=]+?)\s*=\s*([^=]+)$/.exec(item) ?? [];
    if (!old)
      throw new UsageError(
        `rename takes OLD=NEW, not ${quote(item)}`,
        "For a name with = or a comma in it, use set 'NEW' = 'OLD'.",
      );
    if (name === '$id') throw new UsageError('rename cannot make an id', `Write: set '$id = ${old}'`);
    if (pairs.has(old)) throw new UsageError(`rename names ${quote(old)} twice`);
    pairs.set(old, name);
  }
  return pairs;
}

function clash(properties: JsonObject, old: string, rival: string): Fault {
  const message = `renaming ${quote(old)} would overwrite the property ${quote(rival)}`;
  return new Fault(
    'name-clash',
    message,
    'Rename that too, or drop it first with select --invert.',
    properties.placeOf(rival),
  );
}
