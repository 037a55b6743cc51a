// Shows where in an expression its fault lies.
import { UsageError } from '../../base/errors.js';
import { printable } from '../../base/words.js';
import { BadExpression } from './parse.js';

const BEFORE = 60;
const AFTER = 30;
/** What a terminal shows two columns wide. */
const WIDE =
  /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/gu;

/** Turns a BadExpression that `action` throws into a UsageError. */
export function withCaret<T>(source: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof BadExpression)) throw error;
    const flat = source.replace(/\s/g, ' ');
    const [before, after] = [[...flat.slice(0, error.at)], [...flat.slice(error.at)]];
    const start = printable(`${before.length > BEFORE ? '…' : ''}${before.slice(-BEFORE).join('')}`);
    const line = `${start}${after.slice(0, AFTER).join('')}${after.length > AFTER ? '…' : ''}`;
    const indent = start.replace(/\p{M}/gu, '').replace(WIDE, '  ').replace(/./gu, ' ');
    throw new UsageError('cannot understand the expression:', [line, `${indent}^`, error.message]);
  }
}
