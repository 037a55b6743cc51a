// Numbers in CSV, whose decimal mark may be a point or a comma. In `1.500` or `1,500` either could mark thousands.
import { quote } from '../../base/words.js';
import { Fault } from '../../model/fault.js';
import { SET_ASIDE } from '../table/positions.js';

export type DecimalMark = 'point' | 'comma';

const AMBIGUOUS = /^\s*[-+]?[1-9]\d{0,2}[.,]\d{3}\s*$/;
const WITH_COMMA = /^\s*[-+]?\d*,\d+(e[-+]?\d+)?\s*$/i;
const WITH_POINT = /^\s*[-+]?\d*\.\d+(e[-+]?\d+)?\s*$/i;
const GROUPED = {
  point: /^\s*[-+]?[1-9]\d{0,2}([,\s']\d{3})+(\.\d+)?\s*$/,
  comma: /^\s*[-+]?[1-9]\d{0,2}([.\s']\d{3})+(,\d+)?\s*$/,
};

/** For a file whose mark is known. Any other between groups of three digits is dropped. */
export function withMark(text: string, mark: DecimalMark): string {
  const bare = GROUPED[mark].test(text) ? text.replace(mark === 'comma' ? /[.\s']/g : /[,\s']/g, '') : text;
  return mark === 'comma' && WITH_COMMA.test(bare) ? bare.replace(',', '.') : bare;
}

/**
 * For one whose mark is not. It is taken as decimal unless it could mark thousands. Then the other numbers of the row
 * must show it to be decimal, or else the delimiter must: it is a semicolon just where commas are decimal.
 */
export function withAnyMark(name: string, text: string, hasSemicolons: boolean, row: () => string[]): string {
  const hasComma = text.includes(',') && WITH_COMMA.test(text);
  if ((hasComma || hasSemicolons) && AMBIGUOUS.test(text)) {
    const plain = row().filter((other) => !AMBIGUOUS.test(other));
    const [agrees, disagrees] = (hasComma ? [WITH_COMMA, WITH_POINT] : [WITH_POINT, WITH_COMMA]).map((pattern) =>
      plain.some((other) => pattern.test(other)),
    );
    if (disagrees || !(agrees || hasComma === hasSemicolons)) {
      const message = `${quote(text)} in the field ${quote(name)} could have thousands or decimals`;
      throw new Fault('syntax', message, `Pass --decimal-mark point or comma, ${SET_ASIDE}`);
    }
  }
  return hasComma ? text.replace(',', '.') : text;
}
