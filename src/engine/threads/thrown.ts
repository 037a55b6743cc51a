// What a step threw, on its way between threads or to disk. Cloning an Error would lose its name and its own fields.
import type { Finding } from '../../base/errors.js';

interface Packed {
  value?: unknown;
  error?: { message: string; fields: Record<string, unknown> };
}

export function packThrown(thrown: unknown): Packed {
  if (!(thrown instanceof Error)) return { value: cloneOf(thrown) };
  const fields = Object.entries({ ...thrown, name: thrown.name, stack: thrown.stack }).map(([name, value]) => [
    name,
    cloneOf(value),
  ]);
  return { error: { message: thrown.message, fields: Object.fromEntries(fields) } };
}

export function unpackThrown(packed: unknown): unknown {
  const { value, error } = packed as Packed;
  return error ? Object.assign(new Error(error.message), error.fields) : value;
}

/** Packs or unpacks the causes of findings, in place. */
export function convertCauses(findings: readonly Finding[], convert: (cause: unknown) => unknown): void {
  for (const finding of findings) if ('cause' in finding) finding.cause = convert(finding.cause);
}

function cloneOf(value: unknown): unknown {
  try {
    return structuredClone(value);
  } catch {
    return String(value);
  }
}
