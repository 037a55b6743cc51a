// Puts lists, maps and structs together again from their columns, straight into JSON. A slot's level of definition says
// how many of the optional or repeated fields above it are there, and its level of repetition which list it continues.
import type { SchemaTree } from 'hyparquet';
import { quote } from '../../base/words.js';
import { Unreadable } from '../../io/chunks.js';
import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../../json/ascii.js';
import { putBytes } from '../../json/binary.js';
import { MAX_DEPTH } from '../../json/layout.js';
import { takeOutput, writeByte, writeText } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import type { ColumnReader, Leaf } from './column.js';
import { writerOf } from './scalars.js';

/** Writes the next value of a field, from the readers of all the file's leaves. */
export type Write = (readers: readonly ColumnReader[]) => void;

/** A field, with the levels that it has when it is there, and the numbers of the leaves under it. */
export interface Field extends Leaf {
  children: Field[];
  first: number;
  end: number;
}

/** Also adds the fields that hold values to `leaves`, in the order of the file's columns. */
export function fieldsOf(trees: readonly SchemaTree[], leaves: Field[], above?: Leaf): Field[] {
  return trees.map(({ element, children, path }) => {
    if (path.length > MAX_DEPTH)
      throw new Unreadable(`nesting is over the limit of ${MAX_DEPTH} levels`, 'Flatten the column.');
    const definition = (above?.definition ?? 0) + Number(element.repetition_type !== 'REQUIRED');
    const repetition = (above?.repetition ?? 0) + Number(element.repetition_type === 'REPEATED');
    const field: Field = { element, definition, repetition, children: [], first: leaves.length, end: 0 };
    if (children.length) field.children = fieldsOf(children, leaves, field);
    else leaves.push(field);
    field.end = leaves.length;
    return field;
  });
}

export class JsonWriters {
  constructor(
    private readonly nanToNull: boolean | undefined,
    /** Called in each round of a list, which a few bytes can make of any length. */
    private readonly checkSize: () => void,
  ) {}

  object(fields: readonly Field[]): Write {
    const keys = fields.map(({ element }, i) => Buffer.from(`${i ? ',' : ''}${JSON.stringify(element.name)}:`));
    const writers = fields.map((field) => this.field(field));
    return (readers) => {
      writeByte(OPEN_BRACE);
      for (let i = 0; i < keys.length; i++) {
        putBytes(keys[i]);
        writers[i](readers);
      }
      writeByte(CLOSE_BRACE);
    };
  }

  private field(field: Field): Write {
    const write = this.content(field);
    if (field.element.repetition_type === 'REPEATED') return this.repeated(field, write);
    return (readers) => {
      if (readers[field.first].definition >= field.definition) return write(readers);
      skip(field, readers);
      writeText('null');
    };
  }

  private content(field: Field): Write {
    const { element, children, first } = field;
    const kind = element.logical_type?.type ?? element.converted_type;
    if (kind === 'VARIANT')
      throw new Unreadable(
        `the column ${quote(element.name)} is a VARIANT, which is not read`,
        'Write it again as JSON.',
      );
    if (children.length === 0) {
      const write = writerOf(element, this.nanToNull);
      return (readers) => write(readers[first].take() as never);
    }
    const [inner] = children;
    if (children.length > 1 || inner.element.repetition_type !== 'REPEATED') return this.object(children);
    if (kind?.startsWith('MAP') && inner.children.length === 2)
      return this.repeated(inner, this.entry(inner), OPEN_BRACE, CLOSE_BRACE);
    if (kind !== 'LIST') return this.object(children);
    // In older files the repeated field is itself the item.
    const isItem = inner.children.length !== 1 || ['array', `${element.name}_tuple`].includes(inner.element.name);
    return this.repeated(inner, isItem ? this.content(inner) : this.field(inner.children[0]));
  }

  private repeated(field: Field, write: Write, open = OPEN_BRACKET, close = CLOSE_BRACKET): Write {
    return (readers) => {
      const reader = readers[field.first];
      writeByte(open);
      if (reader.definition < field.definition) skip(field, readers);
      else write(readers);
      while (reader.repetition >= field.repetition) {
        this.checkSize();
        writeByte(COMMA);
        write(readers);
      }
      writeByte(close);
    };
  }

  /** A key that is no string becomes its JSON, as one. */
  private entry({ children }: Field): Write {
    const [key, value] = children.map((child) => this.field(child));
    return (readers) => {
      const mark = workspace.written;
      key(readers);
      if (workspace.output[mark] !== QUOTE) writeText(JSON.stringify(takeOutput(mark).toString()));
      writeByte(COLON);
      value(readers);
    };
  }
}

/** A field that is not there takes one slot in each column under it. */
function skip({ first, end }: Field, readers: readonly ColumnReader[]): void {
  for (let leaf = first; leaf < end; leaf++) readers[leaf].take();
}
