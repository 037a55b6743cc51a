// Where the output's writer puts its bytes: one file here, or in split.ts many.

import type { Finding } from '../base/errors.js';
import type { OutputFormat, WriteContext, Writer } from '../formats/output.js';
import type { Sink } from '../io/sink.js';
import type { Encoded } from './results.js';

export interface Destination {
  /** Called once, when the format is known. */
  open(format: OutputFormat, context: WriteContext): void;
  write(encoded: Encoded): void | Promise<void>;
  list?(findings: readonly Finding[]): void | Promise<void>;
  /** Does all that can still fail. */
  finish(total: unknown): Promise<void>;
  commit(): void;
  discard(): void;
}

export function openWriter(format: OutputFormat, sink: Sink, context: WriteContext): Writer {
  return format.open?.(sink, context) ?? { write: (bytes) => sink.write(bytes), finish() {} };
}

export function oneFile(sink: Sink): Destination {
  let writer: Writer | undefined;
  let lineOf: ((finding: Finding) => string) | undefined;
  return {
    open(format, context) {
      writer = openWriter(format, sink, context);
      lineOf = format.lineOf && ((finding) => format.lineOf?.(finding, context) as string);
    },
    write: ({ bytes }) => (bytes.length ? writer?.write(bytes) : undefined),
    list: (findings) => (lineOf ? writer?.write(Buffer.from(findings.map(lineOf).join(''))) : writer?.list?.(findings)),
    async finish(total) {
      await writer?.finish(total, total);
      await sink.finish();
    },
    commit: () => sink.commit(),
    discard() {
      writer?.discard?.();
      sink.discard();
    },
  };
}
