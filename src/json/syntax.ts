// Puts into words why a scan failed.
import { COMMA, SPACE } from './ascii.js';
import {
  BAD_CONTROL,
  BAD_ESCAPE,
  BAD_NUMBER,
  BAD_UTF8,
  EXPECTED_ARRAY_END,
  EXPECTED_COLON,
  EXPECTED_END,
  EXPECTED_KEY,
  EXPECTED_OBJECT_END,
  EXPECTED_VALUE,
  MAX_DEPTH,
  PROBLEM,
  STOPPED_AT,
  TOO_DEEP,
} from './layout.js';
import { workspace } from './workspace.js';

export interface SyntaxProblem {
  message: string;
  hint: string;
  at: number;
}

const JSONC_HINT = 'Pass --jsonc to accept comments and trailing commas.';
export const CUT_OFF_HINT = 'It was probably cut off: copy or export it again.';
export const NOT_UTF8 = {
  message: 'the text is not valid in its encoding (UTF-8 unless told otherwise)',
  hint: 'Name the right one with --encoding, such as windows-1252, gbk, gb18030, big5 or shift_jis.',
};
const SET_ASIDE = 'or pass --rejects FILE to set such features aside.';

const EXPECTED: Record<number, string> = {
  [EXPECTED_VALUE]: 'a value',
  [EXPECTED_KEY]: 'a member name in double quotes',
  [EXPECTED_COLON]: '":"',
  [EXPECTED_OBJECT_END]: '"," or "}"',
  [EXPECTED_ARRAY_END]: '"," or "]"',
  [EXPECTED_END]: 'the end of the record',
  [BAD_NUMBER]: 'a digit',
  [BAD_ESCAPE]: 'an escape such as \\n or \\u00e9 after the backslash',
};

/** Explains the scan that just failed on the text between these addresses. */
export function explainSyntax(start: number, end: number): SyntaxProblem {
  const { bytes, state } = workspace;
  const problem = state[PROBLEM];
  const at = state[STOPPED_AT];
  const rest = bytes.toString('utf8', at, Math.min(end, at + 64));
  const say = (message: string, hint: string, where = at): SyntaxProblem => ({
    message,
    hint,
    at: where,
  });

  const inWord = problem === EXPECTED_VALUE && ['true', 'false', 'null'].some((word) => word.startsWith(rest));
  const inCharacter = problem === BAD_UTF8 && end - at < 4 && bytes.subarray(at, end).every((byte) => byte >= 0x80);
  if (at >= end || inWord || inCharacter) {
    return { message: 'the text ends before the record does', hint: CUT_OFF_HINT, at };
  }
  if (problem === TOO_DEEP)
    return say(`nesting is over the limit of ${MAX_DEPTH} levels`, `Flatten the value, ${SET_ASIDE}`);
  if (problem === BAD_UTF8) return { ...NOT_UTF8, at };
  if (problem === BAD_CONTROL) {
    if (/^[\r\n]/.test(rest))
      return say(
        'the line ends inside a string',
        `Close the string, or write the break as \\n. Unless each line is a record, --jsonc accepts it, ${SET_ASIDE}`,
      );
    return say(
      `a string holds the control character ${JSON.stringify(rest[0])} unescaped`,
      `Escape it${rest[0] === '\t' ? ' or pass --jsonc' : ''}, ${SET_ASIDE}`,
    );
  }
  const notFinite = problem === BAD_ESCAPE ? undefined : /^(NaN|Infinity)/.exec(rest)?.[0];
  if (notFinite) {
    const sign = problem === BAD_NUMBER ? '-' : '';
    return say(
      `${sign}${notFinite} is not JSON`,
      `Pass --nan-to-null to read it as null, ${SET_ASIDE}`,
      at - sign.length,
    );
  }
  if (/^\/[/*]/.test(rest)) return say('a comment is not JSON', JSONC_HINT);
  let before = at - 1;
  while (before > start && bytes[before] <= SPACE) before--;
  if (bytes[before] === COMMA && /^[\]}]/.test(rest)) return say('a trailing comma is not JSON', JSONC_HINT, before);
  if (problem === BAD_NUMBER && /^\d/.test(rest))
    return say('a number starts with a needless zero', `Remove the zero, ${SET_ASIDE}`, at - 1);
  return say(`expected ${EXPECTED[problem]} but found ${nextToken(rest)}`, `Correct the JSON, ${SET_ASIDE}`);
}

/** Explains text that stands in a list where a comma or the list's end should, or an end that follows a comma. */
export function explainBetween(rest: string): { message: string; hint: string } {
  if (rest.startsWith(']')) return { message: 'a trailing comma is not JSON', hint: JSONC_HINT };
  if (/^\/[/*]/.test(rest)) return { message: 'a comment is not JSON', hint: JSONC_HINT };
  return { message: `expected "," or "]" after a feature but found ${nextToken(rest)}`, hint: 'Correct the JSON.' };
}

/** The word or character that a text starts with, quoted. */
function nextToken(text: string): string {
  return JSON.stringify(/^(\w{1,20}|.)/su.exec(text)?.[0] ?? '');
}
