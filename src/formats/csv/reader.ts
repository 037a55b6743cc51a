// Cuts CSV into batches of rows.
import { inputFinding, runWarning } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { figure, quote, someOf } from '../../base/words.js';
import { extensionOf } from '../../io/paths.js';
import { BYTE_ORDER_MARK } from '../../json/ascii.js';
import { CUT_OFF_HINT, NOT_UTF8 } from '../../json/syntax.js';
import { Fault } from '../../model/fault.js';
import { decode } from '../geojson/decode.js';
import type { OpenInput, ReadRequest } from '../input.js';
import type { Members, Piece } from '../pieces.js';
import { fixedColumns, MOST_COLUMNS } from '../table/columns.js';
import { candidatesIn, chooseFields, crsOfGeometryText } from '../table/fields.js';
import { failureAt, notesOfMistyped, openTable, RowBuffer, tooLarge } from '../table/pieces.js';
import { Cells, type Dialect } from './cells.js';
import { DELIMITERS, RowFramer } from './framer.js';
import { type Header, HeaderSearch } from './header.js';
import type { CSV_READ_OPTIONS } from './options.js';
import type { CsvBatch, CsvLayout } from './records.js';

type Request = ReadRequest<typeof CSV_READ_OPTIONS>;

/** Each part yields pieces, and returns whether the reading can go on. */
type Part = Generator<Piece, boolean>;

const UNCLOSED = 'If a cell starts with a quote that is never closed, close it. ';

export async function* readCsv(input: OpenInput, request: Request): AsyncGenerator<Piece> {
  const reader = new CsvReader(input.file, request);
  for await (const chunk of await decode(input.chunks, { encoding: request.options.encoding })) {
    if (!(yield* reader.push(chunk))) return;
    if (input.mayStall) yield* reader.flush();
  }
  yield* reader.end();
}

class CsvReader {
  private readonly buffer: RowBuffer;
  private readonly framer: RowFramer;
  private readonly search: HeaderSearch;
  private layout: CsvLayout | undefined;
  private footer: Members | undefined;
  private isAtStart = true;

  constructor(
    private readonly file: string | null,
    private readonly request: Request,
  ) {
    const { batchBytes, options, keyField } = request;
    this.buffer = new RowBuffer(batchBytes);
    this.framer = new RowFramer(this.buffer);
    const delimiters = extensionOf(file ?? '') === '.tsv' ? DELIMITERS.toReversed() : DELIMITERS;
    this.search = new HeaderSearch(
      (names) => (keyField ? names.includes(keyField) : candidatesIn(names, options.geometryField).length > 0),
      delimiters,
    );
  }

  *push(chunk: Uint8Array): Part {
    const { buffer, framer, request } = this;
    framer.compact();
    buffer.append(chunk);
    if (this.isAtStart && buffer.filled < 3) return true;
    if (this.isAtStart && buffer.bytes.readUIntLE(0, 3) === BYTE_ORDER_MARK) framer.skipTo(3);
    this.isAtStart = false;
    if (!(yield* this.takeRows(false))) return false;
    if (buffer.filled - framer.open <= request.maxFeatureSize) return true;
    return yield* this.fail(tooLarge(this.file, buffer.rows, request.maxFeatureSize, UNCLOSED, framer.openLine));
  }

  *flush(): Generator<Piece> {
    if (!this.buffer.hasRows) return;
    const batch: CsvBatch = { ...this.buffer.take('csv', this.footer?.crs), layout: this.layout as CsvLayout };
    yield batch;
  }

  *end(): Generator<Piece> {
    const { buffer, framer, search, file } = this;
    if (!(yield* this.takeRows(true))) return;
    if (framer.isInQuotes) {
      const hint = 'Close the quote, or if the file was cut off, copy it again.';
      yield* this.fail(
        failureAt(file, buffer.rows, 'a quoted cell of this row is never closed', hint, framer.openLine),
      );
    } else if (this.layout) {
      yield* this.flush();
      yield this.footer ?? (yield* openTable(undefined, file));
    } else if (search.likeliest) yield* this.takeHeader(search.likeliest);
  }

  private *takeRows(hasEnded: boolean): Part {
    const { buffer, framer, search, file, request } = this;
    while (framer.next(hasEnded)) {
      const { start, end, line } = framer;
      if (end - start > request.maxFeatureSize)
        return yield* this.fail(tooLarge(file, buffer.rows, request.maxFeatureSize, UNCLOSED, line));
      if (!this.layout) {
        const header =
          search.consider(buffer.bytes.subarray(start, end), line) ?? (search.hasGivenUp && search.likeliest);
        if (header && !(yield* this.takeHeader(header))) return false;
        continue;
      }
      if (
        end === buffer.filled &&
        (this.cellsOfRow(this.layout)?.count ?? Infinity) <= this.layout.names.findLastIndex(Boolean)
      )
        return yield* this.fail(failureAt(file, buffer.rows, 'the text ends before this row does', CUT_OFF_HINT, line));
      this.footer ??= yield* openTable(this.crsOfRow(this.layout), file);
      buffer.addRow(start, end, line);
      if (buffer.isFull) yield* this.flush();
    }
    return true;
  }

  private *takeHeader({ names: written, delimiter, isSpaced, line, isText }: Header): Part {
    const { file, request } = this;
    const refuse = (rule: string, message: string, hint: string): Part =>
      this.fail({ kind: 'failure', finding: inputFinding(file, rule, message, hint, { line }) });
    if (!isText) return yield* refuse('syntax', NOT_UTF8.message, NOT_UTF8.hint);
    const names = distinct(written);
    if (names.filter(Boolean).length > MOST_COLUMNS + 2)
      return yield* refuse(
        'limit',
        `the header names over ${figure(MOST_COLUMNS)} columns`,
        'Check that its lines end.',
      );
    const { keyField } = request;
    if (keyField && !names.includes(keyField)) {
      const hint = didYouMean(keyField, names) ?? `It has ${someOf(names.filter(Boolean).map(quote)) || 'none'}.`;
      return yield* refuse('member', `the table has no field ${quote(keyField)}`, hint);
    }
    const fields = keyField
      ? []
      : yield* chooseFields(written.filter(Boolean), request.options.geometryField, file, line);
    if (!fields) return false;
    const renamed = names.flatMap((name, i) =>
      name && name !== written[i] ? `${quote(written[i])} as ${quote(name)}` : [],
    );
    const message = `names that the header repeats are changed: ${someOf(renamed)}`;
    for (const finding of [
      this.search.warningOfTitles(file),
      renamed.length > 0 && runWarning('column-renamed', message, '', file),
    ])
      if (finding) yield { kind: 'note', finding };
    yield* notesOfMistyped(names, request.options, file);
    const types = names.map((name) => fixedColumns(request.options)?.get(name) ?? 'text');
    const { decimalMark } = request.options;
    this.layout = {
      names,
      types,
      delimiter,
      isSpaced,
      decimalMark,
      geometry: fields.map((field) => names.indexOf(field)),
    };
    [this.framer.delimiters, this.framer.isSpaced] = [[delimiter], isSpaced];
    return true;
  }

  /** That of the first row stands for the table. */
  private crsOfRow(layout: CsvLayout): unknown {
    const [cells, [column, other]] = [this.cellsOfRow(layout), layout.geometry];
    return cells && other === undefined && column < cells.count ? crsOfGeometryText(cells.text(column)) : undefined;
  }

  /** Undefined for one that its thread will refuse. */
  private cellsOfRow(dialect: Dialect): Cells | undefined {
    try {
      return new Cells(dialect).split(this.buffer.bytes, this.framer.start, this.framer.end);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return undefined;
    }
  }

  private *fail(failure: Piece): Part {
    yield* this.flush();
    yield failure;
    return false;
  }
}

/** A repeated name gets a number. A blank one becomes empty. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    if (!name.trim()) return '';
    let [free, number] = [name, repeats.get(name) ?? 1];
    while (repeats.has(name) && taken.has(free)) free = `${name}_${++number}`;
    repeats.set(name, number);
    taken.add(free);
    return free;
  });
}
