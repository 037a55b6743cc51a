// Flat JSON objects, one a line or in an array, with the geometry in one of their fields.
import { runWarning } from '../../base/errors.js';
import { figure, quote } from '../../base/words.js';
import { JsonObject } from '../../json/object.js';
import { Fault } from '../../model/fault.js';
import { GEOJSON_OPTIONS } from '../geojson/options.js';
import { readText } from '../geojson/reader.js';
import { type TextBatch, TextRecords } from '../geojson/records.js';
import { defineInput, type OpenInput, type ReadRequest } from '../input.js';
import { type Members, type Piece, START } from '../pieces.js';
import { fixedColumns, TABLE_OPTIONS } from '../table/columns.js';
import { candidatesIn, chooseFields, crsOfGeometryText, type Fields } from '../table/fields.js';
import { notesOfMistyped, openTable } from '../table/pieces.js';
import { type RowsBatch, RowsRecords } from './records.js';

const OPTIONS = { ...GEOJSON_OPTIONS, ...TABLE_OPTIONS };
/** An export may leave the geometry out of rows that have none, so this many are searched for its field. */
const SAMPLE_ROWS = 1000;
const SAMPLE_BYTES = 64 * 2 ** 20;

export const rowsInput = defineInput({
  name: 'rows',
  summary: 'Flat JSON objects, one a line or in an array',
  options: OPTIONS,
  isTable: true,
  read,
  records: (batch) => new RowsRecords(batch as RowsBatch),
});

async function* read(input: OpenInput, request: ReadRequest<typeof OPTIONS>): AsyncGenerator<Piece> {
  const { file } = input;
  const { options } = request;
  const sample = new Sample(options.geometryField);
  let table: { fields: Fields; footer: Members } | undefined;
  function* release(): Generator<Piece, boolean> {
    if (!table) {
      const fields = request.keyField ? [] : yield* sample.fields(file);
      if (!fields) return false;
      yield* notesOfMistyped(sample.names, options, file);
      table = { fields, footer: yield* openTable(sample.crs, file) };
    }
    for (const batch of sample.held.splice(0)) {
      const origin = { ...START, line: batch.origin.line, feature: batch.origin.feature, crs: sample.crs };
      const rows: RowsBatch = {
        ...batch,
        format: 'rows',
        origin,
        fields: table.fields,
        areChosen: options.geometryField !== undefined,
        types: fixedColumns(options),
      };
      yield rows;
    }
    return true;
  }
  let hasAnything = false;
  for await (const piece of readText(input, { ...request, mayGuess: false, hasNoCollections: true })) {
    hasAnything = true;
    if (piece.kind === 'failure' && (sample.held.length === 0 || (yield* release()))) yield piece;
    if (piece.kind === 'failure') return;
    if (piece.kind === 'batch' && sample.add(piece as TextBatch) && !(yield* release())) return;
  }
  if (hasAnything && (yield* release())) yield table?.footer as Members;
}

/** The first rows, up to one that shows where the geometry is. */
class Sample {
  readonly held: TextBatch[] = [];
  crs: unknown;
  names: string[] = [];
  private line = 1;
  private rows = 0;
  private bytes = 0;
  private isFound = false;

  constructor(private readonly given: string | undefined) {}

  /** Returns whether it has seen enough. */
  add(batch: TextBatch): boolean {
    this.held.push(batch);
    const isEnough = (): boolean => this.isFound || this.rows >= SAMPLE_ROWS || this.bytes > SAMPLE_BYTES;
    for (const records = isEnough() ? undefined : new TextRecords(batch); !isEnough() && records?.next(); this.rows++) {
      const row = objectOf(records);
      const names = [...(row?.entries().keys() ?? [])];
      const [fields] = candidatesIn(names, this.given);
      this.bytes += records.bytes().length;
      this.isFound = fields !== undefined;
      if (this.isFound || this.names.length === 0)
        [this.names, this.line] = [names, batch.origin.line + records.line()];
      if (fields?.length === 1) this.crs = crsOfGeometryText(row?.stringAt(fields[0]) ?? '');
    }
    return isEnough();
  }

  *fields(file: string | null): Generator<Piece, Fields | undefined> {
    const { given, names, rows } = this;
    // Rows that are no objects have their own errors.
    if (names.length === 0) return [given ?? 'geometry'];
    if (this.isFound || given === undefined || rows < SAMPLE_ROWS)
      return yield* chooseFields(names, given, file, this.line);
    const message = `none of the first ${figure(rows)} rows has ${quote(given)}`;
    yield { kind: 'note', finding: runWarning('geometry-field', message, 'Check its spelling.', file) };
    return given.split(',', 2);
  }
}

function objectOf(records: TextRecords): JsonObject | undefined {
  try {
    return JsonObject.from(records.scan());
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return undefined;
  }
}
