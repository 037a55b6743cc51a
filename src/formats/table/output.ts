// What the definitions of the four tables have in common.
import type { OptionSpecs, Options } from '../../steps/options.js';
import type { OutputFormat, WriteContext, Writer } from '../output.js';
import { fixedColumns, type TABLE_OPTIONS, type TableOptions } from './columns.js';
import { addToSurvey, emptySurvey, mergeSurveys, type Survey } from './survey.js';
import type { TableFile, TableSink } from './writer.js';

/** The module that writes a format's file, which is loaded on first use. */
export interface TableModule<Specs extends OptionSpecs> {
  openFile(sink: TableSink, context: WriteContext<Specs>): TableFile;
  convert(bytes: Uint8Array, plan: never): Awaited<ReturnType<NonNullable<OutputFormat['convert']>>>;
}

export function tableParts<Specs extends typeof TABLE_OPTIONS>(
  load: () => Promise<TableModule<Specs>>,
  mostColumns?: number,
): Pick<OutputFormat<Survey, Specs>, 'crs' | 'check' | 'total' | 'open' | 'convert'> {
  const shared = (options: Options<Specs>): TableOptions => options as TableOptions;
  return {
    crs: 'whole',
    check: (options) => void fixedColumns(shared(options)),
    total: {
      empty: emptySurvey,
      add: (survey, feature, options) => addToSurvey(survey, feature, shared(options)),
      merge: (survey, more) => mergeSurveys(survey, more, mostColumns),
    },
    open: (sink, context) =>
      onFirstUse(async () => {
        const [{ TableWriter }, { openFile }] = await Promise.all([import('./writer.js'), load()]);
        return new TableWriter(openFile(sink, context), context as WriteContext);
      }),
    convert: async (bytes, plan) => (await load()).convert(bytes, plan),
  };
}

function onFirstUse<Total>(open: () => Promise<Writer<Total>>): Writer<Total> {
  let writer: Writer<Total> | undefined;
  let isDiscarded = false;
  const opened = async (): Promise<Writer<Total> | undefined> => {
    writer ??= await open();
    return isDiscarded ? undefined : writer;
  };
  return {
    write: async (bytes) => (await opened())?.write(bytes),
    finish: async (total, whole) => (await opened())?.finish(total, whole),
    discard() {
      isDiscarded = true;
      writer?.discard?.();
    },
  };
}
