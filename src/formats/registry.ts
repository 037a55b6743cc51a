// Every format. Options, help, completion, job files and the docs all find them here.

import { UsageError } from '../base/errors.js';
import { quote } from '../base/words.js';
import { extensionOf } from '../io/paths.js';
import type { OptionSpecs } from '../steps/options.js';
import { check } from './check/check.js';
import { csvInput } from './csv/input.js';
import { csv } from './csv/output.js';
import { flatgeobufInput } from './flatgeobuf/input.js';
import { flatgeobuf } from './flatgeobuf/output.js';
import { geojsonInput } from './geojson/input.js';
import { geojson } from './geojson/output.js';
import { info } from './info/info.js';
import type { InputFormat } from './input.js';
import { geojsonseq, geometries, ndjson, records } from './lines.js';
import type { OutputFormat } from './output.js';
import { defineOutput } from './output.js';
import { parquetInput } from './parquet/input.js';
import { parquet } from './parquet/output.js';
import { draw } from './picture/draw.js';
import { postgis } from './postgis/output.js';
import { rejects } from './rejects.js';
import { rowsInput } from './rows/input.js';
import { rows } from './rows/output.js';
import { zip } from './zip.js';

/** Those that are JSON, which object streams can write too. */
export const JSON_OUTPUTS = [geojson, ndjson, geojsonseq, geometries, rows];

export const OUTPUTS = [...JSON_OUTPUTS, csv, parquet, flatgeobuf, postgis];

export const REPORTS: OutputFormat[] = [check, info, draw];
const FORMS = REPORTS.flatMap(({ report }) => report?.forms ?? []);

/** The first is for an input that no other claims. */
export const INPUTS = [geojsonInput, rejects, csvInput, rowsInput, parquetInput, flatgeobufInput, zip];

/** For JSON that turns out to be no GeoJSON, where a table is wanted. */
export const FLAT_INPUT = rowsInput.name;

export const nothing = defineOutput({
  name: 'nothing',
  summary: 'For a run without an output',
  crs: 'unused',
  encode: () => true,
});

export type JsonOutputName = (typeof JSON_OUTPUTS)[number]['name'];

/** All the options of some formats, as one type. */
type OptionsIn<Formats extends { options?: OptionSpecs }[]> = (
  Formats[number] extends infer Format
    ? Format extends { options?: infer Specs }
      ? (specs: NonNullable<Specs>) => void
      : never
    : never
) extends (specs: infer All) => void
  ? { [Name in keyof All]: All[Name] }
  : never;

export function optionsIn<Formats extends { options?: OptionSpecs }[]>(formats: Formats): OptionsIn<Formats> {
  return Object.assign({}, ...formats.map(({ options }) => options));
}

export function outputNamed(name: string): OutputFormat {
  return named([...OUTPUTS, ...REPORTS, ...FORMS, records, nothing] as OutputFormat[], name);
}

export function inputNamed(name: string): InputFormat {
  return named(INPUTS as InputFormat[], name);
}

function named<Format extends { name: string }>(formats: Format[], name: string): Format {
  const format = formats.find((format) => format.name === name);
  if (!format) throw new UsageError(`there is no format ${quote(name)}`);
  return format;
}

/** `isInputsOwn` if the name was the input's, which is then no reason to wrap bare geometries. */
export function outputOfFile(name: string, isInputsOwn = false): OutputFormat | undefined {
  const format = ((isInputsOwn ? JSON_OUTPUTS : OUTPUTS) as OutputFormat[]).find(({ extensions }) =>
    extensions?.includes(extensionOf(name)),
  );
  return isInputsOwn && format === ndjson ? records : format;
}

/** The output for an input that starts with this piece, or that has none, where nothing else says. */
export function outputLike(piece: { kind: string } | undefined): OutputFormat {
  return piece?.kind === 'header' || piece?.kind === 'array' ? geojson : records;
}

/** Undefined if no format claims it. */
export function inputOf(head: Uint8Array, name: string | null): InputFormat | undefined {
  const formats = INPUTS as InputFormat[];
  const byName = formats.find(({ extensions }) => extensions?.includes(extensionOf(name ?? '')));
  // JSON is read as that whatever it is called.
  const isJson = /^\s*(\{\s*("|$)|\[\s*(\{|$))/.test(Buffer.from(head.subarray(0, 4)).toString());
  return formats.find(({ recognises }) => recognises?.(head)) ?? (byName?.isTable && isJson ? formats[0] : byName);
}

/** The formats that may be met in reading an input, as far as its name tells. */
export function inputsByName(name: string): InputFormat[] {
  const format = inputOf(new Uint8Array(0), name);
  const isOpen = format ? !format.records : /[*?[{]/.test(name);
  return isOpen ? (INPUTS as InputFormat[]) : format ? [format] : [];
}

/** The output that an input gets under `--out-dir` if none is named. Undefined if it keeps its name and its form. */
export function outputForInput(name: string, from: string | undefined): OutputFormat | undefined {
  return (from ? inputNamed(from) : inputOf(new Uint8Array(0), name))?.isTable ? geojson : undefined;
}
