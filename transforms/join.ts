import { attach, keepsUnmatched } from '../src/algorithms/join/attach.js';
import { finderIn, type JoinTable, keyOf } from '../src/algorithms/join/table.js';
import { UsageError } from '../src/base/errors.js';
import { quote } from '../src/base/words.js';
import { loadTable } from '../src/engine/join-table.js';
import { READ_OPTIONS } from '../src/engine/settings.js';
import { fieldOf, isBuiltIn } from '../src/model/feature/field.js';
import { namedField } from '../src/steps/named.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Adds the fields of the matching row of a table.
 *
 * @example
 * await pipeline(input, parse(), join({ file: 'census.csv', on: '$id=GEOID' }), stringify(), output);
 */
export const join = defineTransform({
  module: import.meta.url,
  name: 'join',
  summary: 'Add the fields of the matching row of a table',
  details:
    'The table is any file that can be read, and needs no geometry. Keys compare as text, so 6037 meets "6037" but not "06037"; null meets nothing. A key that the table repeats is bad usage. Overwriting a property with another value is an error for that feature, unless one of them is null.',
  example: 'join fixtures/wardens.csv --on name=park fixtures/parks.geojson --to csv --no-geometry',
  options: {
    file: { type: 'string', label: 'TABLE', positional: true, isPath: true, describe: 'The path of the table' },
    on: {
      type: 'string',
      label: 'OURS[=THEIRS]',
      describe: "The feature's key, and the table's if that has another name. Either may be $id",
    },
    fields: { type: 'list', label: 'A,B', describe: 'Add only these fields (default: all but the key)' },
    prefix: { type: 'string', label: 'TEXT', describe: 'Put this before their names' },
    unmatched: {
      type: 'string',
      label: 'ACTION',
      choices: ['keep', 'drop', 'reject'],
      describe: 'What becomes of a feature without a match (default keep, counted)',
    },
    tableFrom: { ...READ_OPTIONS.from, describe: "The table's format, as for --from" },
    tableEncoding: { ...READ_OPTIONS.encoding, describe: "The table's encoding, as for --encoding" },
  },
  check: ({ on }) => void keysOf(on),
  names: ({ on }) =>
    keysOf(on)
      .slice(0, 1)
      .filter((ours) => !isBuiltIn(ours))
      .map(namedField),
  prepare: ({ file, on, fields, tableFrom: from, tableEncoding: encoding }, warn) =>
    loadTable(file, { key: keysOf(on)[1], fields, settings: { from, encoding } }, warn),
  create({ on, prefix = '', unmatched = 'keep' }, table) {
    const [ours] = keysOf(on);
    const find = finderIn(table as JoinTable, prefix);
    return (feature, emit) => {
      const key = keyOf(fieldOf(feature, ours));
      const fields = key === undefined ? undefined : find(key);
      if (fields) attach(feature, fields);
      if (fields || keepsUnmatched(feature, unmatched, () => `the key ${quote(key ?? null)}`)) emit(feature);
    };
  },
});

function keysOf(on: string | undefined): [ours: string, theirs: string] {
  const [, ours, theirs] = /^([^=]+?)(?:\s*=\s*(.+))?$/s.exec(on ?? '') ?? [];
  if (!ours)
    throw new UsageError(
      'join needs --on OURS or --on OURS=THEIRS',
      'Write, for example: join census.csv --on code=GEOID',
    );
  return [ours, theirs ?? ours];
}
