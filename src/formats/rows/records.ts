// Makes features of flat JSON objects.
import { listed, quote } from '../../base/words.js';
import { NEWLINE } from '../../json/ascii.js';
import { INPUT } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { separateMember, textOf, writeText, writeValue } from '../../json/output.js';
import { explainSyntax } from '../../json/syntax.js';
import { scan } from '../../json/tape.js';
import { kindOf, Span, stringOf, type Value } from '../../json/value.js';
import { workspace } from '../../json/workspace.js';
import { Fault, sortOf } from '../../model/fault.js';
import type { ColumnType } from '../table/columns.js';
import { candidatesIn, type Fields, namedIn, writeGeometryText, writePair } from '../table/fields.js';
import { SET_ASIDE } from '../table/positions.js';
import { type TableBatch, TableRecords } from '../table/records.js';
import { writeTyped } from '../table/values.js';

export interface RowsBatch extends TableBatch {
  /** None for rows that are read for their properties alone. */
  fields: Fields;
  /** The user has named them. */
  areChosen?: boolean;
  types: ReadonlyMap<string, ColumnType> | undefined;
}

export class RowsRecords extends TableRecords<RowsBatch> {
  private counted = { to: 0, lines: 0 };

  override line(): number {
    if (this.batch.lines) return super.line();
    const { counted, source } = this;
    for (; counted.to < this.batch.bounds[2 * this.row]; counted.to++)
      counted.lines += Number(source[counted.to] === NEWLINE);
    return counted.lines;
  }

  protected writeMembers(start: number, end: number): void {
    const row = this.scanned(start, end);
    const fields = this.fieldsOf(row);
    const [x, y] = fields.map((field) => row.get(field) ?? null);
    for (const field of fields) row.delete(field);
    writeText('"properties":');
    this.writeProperties(row);
    writeText(',"geometry":');
    const text = stringOf(x);
    if (y !== undefined) writePair(fields, numberText(x), numberText(y));
    else if (text !== undefined) writeGeometryText(Buffer.from(text), 0, Buffer.byteLength(text));
    else if (['object', 'null', 'missing'].includes(kindOf(x))) writeValue(x ?? null);
    else {
      const hint = `Give it as GeoJSON, WKT or hex WKB, ${SET_ASIDE}`;
      throw new Fault('member', `the field ${quote(fields[0])} is ${sortOf(x)}, and no geometry`, hint);
    }
  }

  /** A row that lacks those of the table may spell them in its own way. */
  private fieldsOf(row: JsonObject): Fields {
    const { fields, areChosen } = this.batch;
    if (fields.length === 0 || fields.some((field) => row.has(field))) return fields;
    const names = [...row.entries().keys()];
    const others = areChosen ? [namedIn(names, fields) ?? fields] : candidatesIn(names, undefined);
    if (others.length < 2) return others[0] ?? fields;
    const message = `the geometry could be in ${listed(
      others.map((other) => quote(other.join())),
      'or',
    )}`;
    throw new Fault('geometry-field', message, `Choose with --geometry-field, ${SET_ASIDE}`);
  }

  private scanned(start: number, end: number): JsonObject {
    workspace.load(this.source.subarray(start, end));
    const node = scan(INPUT, INPUT + end - start);
    if (!node) {
      const { message, hint } = explainSyntax(INPUT, INPUT + end - start);
      throw new Fault('syntax', message, hint);
    }
    const row = JsonObject.from(new Span(node));
    if (row) return row;
    throw new Fault('type', `expected a row but found ${sortOf(new Span(node))}`, `Make it an object, ${SET_ASIDE}`);
  }

  /** Exports often put numbers in quotes, so `--columns` applies to strings. */
  private writeProperties(row: JsonObject): void {
    const { types } = this.batch;
    if (!types) return row.write();
    writeText('{');
    row.each((value, name) => {
      const [type, text] = [types.get(name) ?? 'text', stringOf(value)];
      separateMember();
      writeText(`${JSON.stringify(name)}:`);
      if (type === 'text' || type === 'json' || text === undefined) writeValue(value);
      else writeTyped(name, type, text);
    });
    writeText('}');
  }
}

function numberText(value: Value): string {
  return kindOf(value) === 'null' ? '' : (stringOf(value) ?? textOf(value));
}
