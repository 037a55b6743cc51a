// From a survey, or from --columns, to the columns that a file gets, under names that its readers can tell apart.
import { quote, someOf } from '../../base/words.js';
import { type Column, fixedColumns, type TableOptions } from './columns.js';
import { inferColumns, type Sorts } from './survey.js';

export interface TableColumn extends Column {
  /** The name that its cells have in a row. Undefined for the id. */
  key: string | undefined;
}

export interface Naming {
  /** Columns that the format adds after the geometry's. Undefined if it writes no geometry at all. */
  added: readonly string[] | undefined;
  /** Names that the target keeps for itself, in lower case. */
  reserved?: readonly string[];
  mostBytes?: number;
}

export interface Schema {
  columns: TableColumn[];
  /** The names of the geometry's column and of those that the format adds. */
  own: string[];
}

export type Warn = (rule: string, message: string, hint: string) => void;

/** `sorts` is not looked at if the options fix the columns. */
export function schemaOf(sorts: Sorts, options: TableOptions, naming: Naming, warn: Warn): Schema {
  const fixed = fixedColumns(options);
  const wanted = fixed ? [...fixed].map(([name, type]) => ({ name, type, isMixed: false })) : inferColumns(sorts);
  // A pair of fields is for the input alone.
  const { geometryField = 'geometry' } = options.geometryField?.includes(',') ? {} : options;
  const own = naming.added ? [geometryField, ...naming.added] : [];
  const asked = [...own, ...wanted.map(({ name }) => name)];
  const names = distinctNames(asked, naming);
  const renamed = names.flatMap((name, i) => (name === asked[i] ? [] : `${quote(asked[i])} as ${quote(name)}`));
  const mixed = wanted.filter(({ isMixed }) => isMixed).map(({ name }) => quote(name));
  if (renamed.length) {
    const message = `names that the table could not hold or tell apart are changed: ${someOf(renamed)}`;
    warn('column-renamed', message, 'Choose others with rename.');
  }
  if (mixed.length) {
    const message = `no type but text holds all the values of ${someOf(mixed)}`;
    warn('column-mixed', message, 'To find those that do not fit a type, name it with --columns.');
  }
  const columns = wanted.map(({ name, type }, i) => {
    return { name: names[own.length + i], type, key: i === 0 && !fixed && sorts.id ? undefined : name };
  });
  return { columns, own: names.slice(0, own.length) };
}

/** A name that is changed never takes one that another column has by right. */
function distinctNames(names: readonly string[], { reserved = [], mostBytes = Infinity }: Naming): string[] {
  const taken = new Set(['', ...reserved]);
  const rightful = new Set(names.map((name) => name.toLowerCase()));
  const lastNumbers = new Map<string, number>();
  return names.map((name) => {
    const stem = cutTo(name, mostBytes);
    const isTaken = (one: string): boolean =>
      taken.has(one.toLowerCase()) || (one !== name && rightful.has(one.toLowerCase()));
    let [free, number] = [stem, lastNumbers.get(stem.toLowerCase()) ?? 1];
    while (isTaken(free)) free = `${cutTo(stem, mostBytes - `_${++number}`.length)}_${number}`;
    lastNumbers.set(stem.toLowerCase(), number);
    taken.add(free.toLowerCase());
    return free;
  });
}

/** At the end of a character. */
export function cutTo(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
