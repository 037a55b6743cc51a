// Finds the header of CSV, and with it the delimiter. It is the first row that names the wanted fields, so any title
// rows above it are no guess.
import { isUtf8 } from 'node:buffer';
import { type Finding, runWarning } from '../../base/errors.js';
import { quote, someOf } from '../../base/words.js';
import { SPACE } from '../../json/ascii.js';
import { Fault } from '../../model/fault.js';
import { Cells, type Dialect } from './cells.js';
import { DELIMITERS } from './framer.js';

export interface Header extends Dialect {
  names: string[];
  line: number;
  /** Whether its bytes are UTF-8, as they should be by now. */
  isText: boolean;
}

const MOST_TITLES = 50;

export class HeaderSearch {
  /** The rows before the header. */
  private readonly titles: Header[] = [];

  /** The first of `delimiters` is taken for a header of one name. */
  constructor(
    private readonly isWanted: (names: readonly string[]) => boolean,
    private readonly delimiters = DELIMITERS,
  ) {}

  get hasGivenUp(): boolean {
    return this.titles.length > MOST_TITLES;
  }

  /** The row that looks most like a header, though it lacks the fields. */
  get likeliest(): Header | undefined {
    return this.titles.toSorted((a, b) => widthOf(b) - widthOf(a))[0];
  }

  /** Returns the row as a header, if it is the one. */
  consider(row: Buffer, line: number): Header | undefined {
    const readings = this.delimiters
      .map((delimiter) => ({ ...readNames(row, delimiter), line, isText: isUtf8(row) }))
      .sort((a, b) => b.names.length - a.names.length);
    // A title is narrower than its table. Otherwise this is a row of data that happens to hold such a name.
    const widest = Math.max(1, ...this.titles.map(widthOf));
    const header = readings.find((one) => this.isWanted(one.names) && (widest === 1 || widthOf(one) > widest));
    // Excel takes a first line like this for the delimiter.
    if (!header && !/^"?sep=."?$/i.test(row.toString('latin1', 0, 8))) this.titles.push(readings[0]);
    return header;
  }

  warningOfTitles(file: string | null): Finding | undefined {
    const texts = this.titles.map(({ names }) => quote(names.filter(Boolean).join(' ')));
    const message = `what stands above the header is passed over: ${someOf(texts)}`;
    return texts.length ? runWarning('title-rows', message, '', file) : undefined;
  }
}

function readNames(row: Buffer, delimiter: number): Dialect & { names: string[] } {
  const isSpaced = row.includes(delimiter) && row.every((byte, i) => byte !== delimiter || row[i + 1] === SPACE);
  try {
    return { delimiter, isSpaced, names: new Cells({ delimiter, isSpaced }).split(row, 0, row.length).names() };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { delimiter, isSpaced, names: [] };
  }
}

function widthOf({ names }: Header): number {
  return names.filter((name) => name.trim()).length;
}
