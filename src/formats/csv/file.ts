// Writes rows as CSV.
import { APOSTROPHE, COMMA, NEWLINE, QUOTE, RETURN, SPACE } from '../../json/ascii.js';
import { claim, putSource } from '../../json/binary.js';
import { INPUT } from '../../json/layout.js';
import { takeOutput, writeByte } from '../../json/output.js';
import { workspace } from '../../json/workspace.js';
import { WGS84 } from '../../model/feature/crs.js';
import { jsonNumber } from '../../model/number.js';
import type { Converted, WriteContext } from '../output.js';
import { type Plan, RowReader, Spread } from '../table/row-reader.js';
import { type TableFile, type TableSink, warnOfCrs } from '../table/writer.js';
import type { CSV_OPTIONS } from './options.js';

interface CsvPlan extends Plan {
  hasGeometry: boolean;
  isRaw: boolean;
}

const GUARDED = 'formulas given an apostrophe';
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r'));
/** Some spreadsheets also split at a semicolon or a tab, after which a formula could start. */
const NEED_QUOTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('",;\t\r\n'.includes(String.fromCharCode(byte))),
);

export function openFile(sink: TableSink, { options, count }: WriteContext<typeof CSV_OPTIONS>): TableFile {
  const [hasGeometry, isRaw] = [!options.noGeometry, options.rawText === true];
  return {
    naming: { added: hasGeometry ? [] : undefined },
    streams: true,
    async begin({ columns, own }): Promise<CsvPlan> {
      workspace.written = 0;
      for (const [i, name] of [...columns.map(({ name }) => name), ...own].entries()) {
        const text = Buffer.from(name);
        workspace.load(text);
        if (i) writeByte(COMMA);
        count(GUARDED, writeField(INPUT, INPUT + text.length, !isRaw));
      }
      endLine();
      await sink.write(Buffer.from(takeOutput(0)));
      return { columns, hasGeometry, isRaw };
    },
    add({ bytes, notes }) {
      count(GUARDED, notes);
      return sink.write(bytes);
    },
    end(facts) {
      if (hasGeometry && facts.crs.name !== WGS84 && facts.crs.code !== 4326)
        warnOfCrs(facts, 'it says nothing of one');
    },
  };
}

/** The notes are how many apostrophes were added. */
export function convert(bytes: Uint8Array, { columns, hasGeometry, isRaw }: CsvPlan): Converted<number> {
  const rows = new RowReader(bytes, columns);
  const spread = new Spread(rows);
  const { starts, ends, areStrings } = spread;
  let guarded = 0;
  while (spread.nextRow()) {
    const line = workspace.written;
    for (let i = 0; i < columns.length; i++) {
      if (starts[i]) guarded += writeField(starts[i], ends[i], areStrings[i] === 1 && !isRaw);
      if (hasGeometry || i + 1 < columns.length) writeByte(COMMA);
    }
    if (rows.geometry < rows.geometryEnd) {
      writeByte(QUOTE);
      putSource(rows.geometry, rows.geometryEnd);
      writeByte(QUOTE);
    }
    // Readers pass over a line of nothing but commas.
    if (workspace.written - line === Math.max(columns.length - Number(!hasGeometry), 0)) writeField(0, 0, false);
    endLine();
  }
  return rows.done(guarded);
}

function endLine(): void {
  writeByte(RETURN);
  writeByte(NEWLINE);
}

/** Empty text is in quotes, which tells it from null. Returns 1 if it added an apostrophe. */
function writeField(start: number, end: number, guards: boolean): number {
  let { bytes } = workspace;
  const isFormula = guards && start < end && FORMULA_STARTS.has(bytes[start]) && !isPlainNumber(start, end);
  let quotes = 0;
  let needsQuotes = start === end || bytes[start] === SPACE || bytes[end - 1] === SPACE;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) quotes++;
    needsQuotes ||= NEED_QUOTES[byte] === 1;
  }
  if (needsQuotes) writeByte(QUOTE);
  if (isFormula) writeByte(APOSTROPHE);
  if (quotes) {
    let to = claim(end - start + quotes);
    ({ bytes } = workspace);
    for (let at = start; at < end; at++) {
      if (bytes[at] === QUOTE) bytes[to++] = QUOTE;
      bytes[to++] = bytes[at];
    }
  } else putSource(start, end);
  if (needsQuotes) writeByte(QUOTE);
  return Number(isFormula);
}

function isPlainNumber(start: number, end: number): boolean {
  return jsonNumber(workspace.bytes.toString('latin1', start, end)) !== undefined;
}
