import { attach, keepsUnmatched } from '../src/algorithms/join/attach.js';
import { finderIn, type JoinTable, keyOf } from '../src/algorithms/join/table.js';
import type { Shape } from '../src/algorithms/overlay/shape.js';
import { UsageError } from '../src/base/errors.js';
import { quote } from '../src/base/words.js';
import { loadTable, Rows } from '../src/engine/join-table.js';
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
  group: 'properties',
  summary: "Add the fields of a table's row, by key or by place",
  details:
    'The table is any file that can be read, and needs no geometry. Keys compare as text, so 6037 meets "6037" but not "06037"; null meets nothing. A key that the table repeats is bad usage. Overwriting a property with another value is an error for that feature, unless one of them is null. With --spatial the row is the first polygon that holds the feature, boundary included: a Point itself, or else the point that centroid --inside gives.',
  example: 'join fixtures/wardens.csv --on name=park fixtures/parks.geojson --to csv --no-geometry',
  options: {
    file: { type: 'string', label: 'TABLE', positional: true, isPath: true, describe: 'The path of the table' },
    on: {
      type: 'string',
      label: 'OURS[=THEIRS]',
      describe: "The feature's key, and the table's if that has another name. Either may be $id",
    },
    spatial: { type: 'boolean', describe: 'Match by the polygons of the table, and not by a key' },
    fields: {
      type: 'list',
      label: 'A,B',
      describe: 'Add only these fields (default: all but the key). $id adds the id of a feature, as id',
    },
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
  check({ on, spatial }) {
    if (!spatial) keysOf(on);
    else if (on !== undefined) throw new UsageError('join takes --on or --spatial, not both');
  },
  restsOn: ({ spatial }) => (spatial ? 'crs' : undefined),
  names: ({ on, spatial }) => (spatial || isBuiltIn(keysOf(on)[0]) ? [] : [namedField(keysOf(on)[0])]),
  async prepare({ file, on, spatial, fields, tableFrom: from, tableEncoding: encoding }, warn): Promise<Prepared> {
    const settings = { from, encoding };
    if (!spatial) return { table: await loadTable(file, { key: keysOf(on)[1], fields, settings }, warn) };
    const { loadShape } = await import('../src/engine/load-shape.js');
    const rows = new Rows(file, { fields });
    const shape = await loadShape({ file, settings, visit: (row) => rows.add(row) }, warn);
    return { table: rows.finish(), shape };
  },
  async create({ on, prefix = '', unmatched = 'keep' }, prepared) {
    const { table, shape } = prepared as Prepared;
    const find = finderIn(table, prefix);
    const byPlace = shape && (await (await import('../src/algorithms/join/spatial.js')).finderByPlace(shape, find));
    const [ours] = shape ? [] : keysOf(on);
    return (feature, emit) => {
      const key = ours && keyOf(fieldOf(feature, ours));
      const fields = key === undefined ? byPlace?.(feature) : find(key);
      if (fields) attach(feature, fields);
      if (fields || keepsUnmatched(feature, unmatched, () => (shape ? 'its place' : `the key ${quote(key ?? null)}`)))
        emit(feature);
    };
  },
});

interface Prepared {
  table: JoinTable;
  shape?: Shape;
}

function keysOf(on: string | undefined): [ours: string, theirs: string] {
  const [, ours, theirs] = /^([^=]+?)(?:\s*=\s*(.+))?$/s.exec(on ?? '') ?? [];
  if (!ours)
    throw new UsageError(
      'join needs --on OURS, --on OURS=THEIRS or --spatial',
      'Write, for example: join census.csv --on code=GEOID',
    );
  return [ours, theirs ?? ours];
}
