// What the toolkit says about bad data and bad usage.
import { printable, quote, shorten } from './words.js';

export type Severity = 'error' | 'warning';

/**
 * Something wrong with the data, and where it is. What is not known, such as the line of a plain object, is null.
 *
 * @example
 * await run({ input, steps: [validate()], output, onFinding: ({ rule, line }: Finding) => console.log(rule, line) });
 */
export interface Finding {
  severity: Severity;
  /** The name of the rule, such as `ring-open`. */
  rule: string;
  /** What is wrong. */
  message: string;
  /** What to do about it. */
  hint: string;
  file: string | null;
  /** The feature's number in its input, from 0. */
  feature: number | null;
  id: string | number | bigint | null;
  /** A JSON Pointer from the root of the document, or of the record in a sequence. */
  pointer: string;
  /** From 1. */
  line: number | null;
  /** From 1, in Unicode code points. */
  column: number | null;
  /** What a step threw, if that is what went wrong. */
  cause?: unknown;
  /** @internal A drawing of it, for the page of findings. */
  sketch?: string;
}

/**
 * Bad data. It carries the fields of its {@link Finding}.
 *
 * @example
 * try {
 *   await run({ input: 'parcels.geojson', steps: [validate()], output: 'clean.geojson' });
 * } catch (error) {
 *   if (error instanceof GeoJSONError) console.log(error.rule, error.line, error.pointer);
 * }
 */
export class GeoJSONError extends Error implements Finding {
  override name = 'GeoJSONError';
  declare severity: Severity;
  declare rule: string;
  declare hint: string;
  declare file: string | null;
  declare feature: number | null;
  declare id: string | number | bigint | null;
  declare pointer: string;
  declare line: number | null;
  declare column: number | null;
  /** @internal */
  declare readonly finding: Finding;

  constructor(finding: Finding) {
    const { message, cause, ...fields } = finding;
    super(describeFinding(finding), cause === undefined ? undefined : { cause });
    Object.assign(this, fields);
    Object.defineProperty(this, 'finding', { value: finding });
    if (cause instanceof Error) this.stack += `\nCaused by: ${cause.stack}`;
  }
}

/** @internal Options, steps or paths that cannot work. */
export class UsageError extends Error {
  override name = 'UsageError';

  /** The hint may be several lines. */
  constructor(message: string, hint?: string | readonly string[], options?: ErrorOptions) {
    super([message, hint ?? []].flat().filter(Boolean).map(printable).join('\n  '), options);
  }
}

/** @internal An error from another thread or machine, of which only the message came over. */
export function relayed(text: string): UsageError {
  const [message, ...hint] = text.split('\n  ');
  return new UsageError(message, hint);
}

const IO_REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is no folder',
  EEXIST: 'a part of its path is no folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it is over the limit on file size',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
  EPIPE: 'its reader has gone',
  EBADF: 'it is not open for that',
  ELOOP: 'its symbolic links form a loop',
};

/** @internal A system error in words that name the file. It keeps its `code`. */
export function ioError(verb: 'read' | 'write', name: string, cause: unknown): Error {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (!code || cause instanceof UsageError) return cause as Error;
  const error = new UsageError(`cannot ${verb} ${name}: ${IO_REASONS[code] ?? message}`, undefined, { cause });
  return Object.assign(error, { name: 'IOError', code });
}

/** @internal */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** @internal An error about a whole input, at its start unless told otherwise. */
export function inputFinding(
  file: string | null,
  rule: string,
  message: string,
  hint: string,
  more?: Partial<Finding>,
): Finding {
  return {
    severity: 'error',
    rule,
    message,
    hint,
    file,
    feature: null,
    id: null,
    pointer: '',
    line: 1,
    column: 1,
    ...more,
  };
}

/** @internal A warning about a whole run, or a whole input. */
export function runWarning(rule: string, message: string, hint: string, file: string | null = null): Finding {
  return inputFinding(file, rule, message, hint, { severity: 'warning', line: null, column: null });
}

/** @internal Where, what and what to do, safe to print on a terminal. */
export function describeFinding(finding: Finding): string {
  const { severity, rule, message, hint } = finding;
  const label = severity === 'warning' ? 'warning: ' : '';
  const first = printable(`${whereIs(finding)}${label}${subjectOf(finding)}${message}${pointerOf(finding)} [${rule}]`);
  return hint ? `${first}\n  ${printable(hint)}` : first;
}

/** @internal `file:line:column: `, as far as they are known. */
export function whereIs({ file, line, column }: Finding): string {
  const known = `${file === null ? '' : `${file}:`}${line === null ? '' : `${line}:${column}:`}`;
  return known && `${known} `;
}

/** @internal */
export function subjectOf({ feature, id }: Finding): string {
  if (feature === null) return '';
  return id === null ? `feature ${feature}: ` : `feature ${feature} (id ${quote(id)}): `;
}

/** @internal */
export function pointerOf({ pointer }: Finding): string {
  return pointer ? ` (${shorten(pointer, 200)})` : '';
}

/** @internal A finding as `check --format json` and the rejects file give it. An id keeps all its digits. */
export function findingJson({
  severity,
  rule,
  message,
  hint,
  file,
  feature,
  id,
  pointer,
  line,
  column,
}: Finding): string {
  const what = `"severity":"${severity}","rule":"${rule}","message":${JSON.stringify(withHint(message, hint))}`;
  const which = `"feature":${feature},"id":${typeof id === 'bigint' ? id : JSON.stringify(id)}`;
  return `{${what},"file":${JSON.stringify(file)},${which},"pointer":${JSON.stringify(pointer)},"line":${line},"column":${column}}`;
}

/** @internal */
export function withHint(message: string, hint: string): string {
  return hint ? `${message}. ${hint}` : message;
}

/** @internal For an error that ends the input, or a feature that is being set aside already. */
export function withoutRejectsHint(finding: Finding): Finding {
  return finding.hint.includes('--rejects')
    ? { ...finding, hint: finding.hint.replace(/, or pass --rejects.*/, '.') }
    : finding;
}
