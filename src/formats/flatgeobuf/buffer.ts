// Reads a FlatBuffer that may be corrupt. Whatever leads outside it throws a RangeError, where the usual library would
// give zeros. A table or a vector's first item is known by its index, and one that is absent by 0.
import { ColumnField, type ValueType } from './layout.js';

export interface FgbColumn {
  name: string;
  type: ValueType;
}

export class FlatBuffer {
  readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get root(): number {
    return this.follow(0);
  }

  /** Where a field's own value lies. */
  field(table: number, field: number): number {
    const { view } = this;
    const vtable = table - view.getInt32(table, true);
    const offset = 4 + 2 * field < view.getUint16(vtable, true) ? view.getUint16(vtable + 4 + 2 * field, true) : 0;
    return offset && table + offset;
  }

  byte(table: number, field: number): number {
    const at = this.field(table, field);
    return at && this.view.getUint8(at);
  }

  table(table: number, field: number): number {
    const at = this.field(table, field);
    return at && this.follow(at);
  }

  /** A vector of items of so many bytes each. */
  vector(table: number, field: number, size: number): number {
    const at = this.table(table, field);
    if (at && at + 4 + size * this.view.getUint32(at, true) > this.bytes.length) throw new RangeError('too long');
    return at && at + 4;
  }

  lengthOf(vector: number): number {
    return vector && this.view.getUint32(vector - 4, true);
  }

  string(table: number, field: number): string {
    const at = this.vector(table, field, 1);
    return this.bytes.toString('utf8', at, at + this.lengthOf(at));
  }

  follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  /** Undefined if there is no such list. */
  columns(table: number, field: number): FgbColumn[] | undefined {
    const list = this.vector(table, field, 4);
    if (this.lengthOf(list) === 0) return undefined;
    let room = this.bytes.length;
    return Array.from({ length: this.lengthOf(list) }, (_, i) => {
      const column = this.follow(list + 4 * i);
      const name = this.string(column, ColumnField.Name);
      // Many columns could lead to one long name.
      room -= name.length;
      if (room < 0) throw new RangeError('too long');
      return { name, type: this.byte(column, ColumnField.Type) };
    });
  }
}
