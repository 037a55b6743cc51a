// The parts of a step's definition that follow from what it reads.
import type { Fields } from './fields.js';

/** @internal `compile` is called again and again, and throws a UsageError for options that cannot work. */
export function hooksOf<Given>(compile: (options: Given) => { fields: Fields; mayStall?: boolean }) {
  return {
    check: (options: Given) => void compile(options),
    names: (options: Given) => compile(options).fields.names,
    mayStall: (options: Given) => compile(options).mayStall === true,
    restsOn: (options: Given) => (compile(options).fields.needsCrs ? ('degrees' as const) : undefined),
  };
}
