// Rewrites comments and trailing commas as spaces, and NaN and Infinity as null. All other bytes stay as they are,
// on their lines, so the text of strings and numbers is kept and errors point into the original. Raw tabs and line
// breaks in a string become escapes, and its lines are made up for after it.

import type { Chunks } from '../../io/chunks.js';
import { Unreadable } from '../../io/chunks.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  MINUS,
  NEWLINE,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  STAR,
  TAB,
} from '../../json/ascii.js';
import { isContinuation, isSpace } from '../../json/bytes.js';
import { Layout } from './line-breaks.js';

enum In {
  Code,
  String,
  Escape,
  LineComment,
  BlockComment,
}

const WORDS = ['', '-', '+'].flatMap((sign) => [`${sign}NaN`, `${sign}Infinity`]);
const [UPPER_I, UPPER_N] = Buffer.from('IN');
const BEFORE_VALUE = [OPEN_BRACE, OPEN_BRACKET, COMMA, COLON];
/** The bytes so far do not yet show what this one starts. */
const UNDECIDED = -1;

export async function* makeStrict(chunks: Chunks, { jsonc = false, nanToNull = false }): Chunks {
  const rewriter = new Rewriter(jsonc, nanToNull);
  for await (const chunk of chunks) yield rewriter.rewrite(chunk, false);
  yield rewriter.rewrite(new Uint8Array(0), true);
  if (rewriter.state === In.BlockComment) throw new Unreadable('a comment is never closed', 'End it with */.');
}

class Rewriter {
  state = In.Code;
  /** Input that could not be judged yet. */
  private unread = Buffer.alloc(0);
  private output = Buffer.alloc(0);
  private written = 0;
  private given = 0;
  /** Where the output has a comma that may turn out to be trailing, or -1. It is held back from there. */
  private comma = -1;
  private lastCode = COMMA;
  private readonly layout = new Layout();
  /** Line breaks that the open string has lost. */
  private owedLines = 0;

  constructor(
    private readonly jsonc: boolean,
    private readonly nanToNull: boolean,
  ) {}

  rewrite(chunk: Uint8Array, isLast: boolean): Uint8Array {
    const input = Buffer.concat([this.unread, chunk]);
    this.makeRoom(3 * input.length + this.owedLines);
    let at = 0;
    while (at < input.length) {
      const length = this.state === In.Code ? this.readCode(input, at, isLast) : this.readText(input, at, isLast);
      if (length === UNDECIDED) break;
      at += length;
    }
    this.unread = input.subarray(at);
    this.given = this.comma < 0 || isLast ? this.written : this.comma;
    return this.output.subarray(0, this.given);
  }

  private makeRoom(bytes: number): void {
    const held = this.output.subarray(this.given, this.written);
    if (held.length + bytes > this.output.length) this.output = Buffer.allocUnsafe(2 * held.length + bytes);
    this.written = held.copy(this.output);
    if (this.comma >= 0) this.comma = 0;
  }

  /** Each of these returns how many bytes it read. */
  private readCode(input: Buffer, at: number, isLast: boolean): number {
    const byte = input[at];
    if (byte === SLASH && this.jsonc) {
      const next = input[at + 1];
      if (next === undefined && !isLast) return UNDECIDED;
      if (next === SLASH || next === STAR) return this.blankPair(next === SLASH ? In.LineComment : In.BlockComment);
    }
    const word = this.nanToNull ? wordAt(input, at, isLast) : 0;
    if (word === UNDECIDED) return UNDECIDED;
    if (this.jsonc) this.layout.see(byte);
    if (!isSpace(byte)) {
      if (this.comma >= 0 && (byte === CLOSE_BRACE || byte === CLOSE_BRACKET)) this.output[this.comma] = SPACE;
      this.comma = byte === COMMA && this.jsonc && !BEFORE_VALUE.includes(this.lastCode) ? this.written : -1;
      this.lastCode = byte;
      if (byte === QUOTE) this.state = In.String;
    }
    if (word) this.written += this.output.write('null'.padEnd(word), this.written, 'latin1');
    else this.output[this.written++] = byte;
    return word || 1;
  }

  private readText(input: Buffer, at: number, isLast: boolean): number {
    const byte = input[at];
    const { state } = this;
    if (state === In.BlockComment && byte === STAR) {
      if (at + 1 === input.length && !isLast) return UNDECIDED;
      if (input[at + 1] === SLASH) return this.blankPair(In.Code);
    }
    if (state === In.String && this.jsonc && byte !== SPACE && isSpace(byte)) {
      const isText = byte === TAB || this.layout.breakIsText(input, at, isLast);
      if (isText === undefined) return UNDECIDED;
      if (isText) return this.escape(byte);
    }
    // Otherwise a string ends with its line at the latest, so that one broken line does not spoil the next.
    if (byte === NEWLINE && state !== In.BlockComment) this.state = In.Code;
    else if (state === In.Escape) this.state = In.String;
    else if (state === In.String) this.state = byte === QUOTE ? In.Code : byte === BACKSLASH ? In.Escape : state;
    if (state === In.String || state === In.Escape || isSpace(byte)) this.output[this.written++] = byte;
    else if (!isContinuation(byte)) this.output[this.written++] = SPACE;
    for (; this.owedLines && this.state === In.Code; this.owedLines--) this.output[this.written++] = NEWLINE;
    if (byte === NEWLINE) this.layout.see(byte);
    return 1;
  }

  private escape(byte: number): number {
    this.written += this.output.write(JSON.stringify(String.fromCharCode(byte)).slice(1, -1), this.written, 'latin1');
    if (byte === NEWLINE) this.owedLines++;
    return 1;
  }

  private blankPair(state: In): number {
    this.state = state;
    this.output[this.written++] = SPACE;
    this.output[this.written++] = SPACE;
    return 2;
  }
}

/** The length of the NaN or Infinity that starts here, or 0. */
function wordAt(input: Buffer, at: number, isLast: boolean): number {
  const letter = input[input[at] === MINUS || input[at] === PLUS ? at + 1 : at];
  if (letter !== UPPER_N && letter !== UPPER_I && letter !== undefined) return 0;
  const text = input.toString('latin1', at, at + 9);
  const length = WORDS.find((word) => text.startsWith(word))?.length;
  return length ?? (!isLast && WORDS.some((word) => word.startsWith(text)) ? UNDECIDED : 0);
}
