// Keeps the value at `--path` and turns the envelope around it into spaces, so lines and columns stay true.
// The scanner checks the value; stream-json checks the envelope, in which a 0 stands for the value.
import { jsonVerifier } from 'stream-json/core/utils/verifier.js';
import { quote } from '../../base/words.js';
import type { Chunks } from '../../io/chunks.js';
import { Unreadable } from '../../io/chunks.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  RECORD_SEPARATOR,
  SPACE,
} from '../../json/ascii.js';
import { isContinuation, isSpace } from '../../json/bytes.js';
import { MAX_DEPTH } from '../../json/layout.js';
import { CUT_OFF_HINT } from '../../json/syntax.js';

/** An open array or object of the envelope. An object's key is undefined until it has been read. */
interface Level {
  isArray: boolean;
  key: string | number | undefined;
}

const LONGEST_KEY = 4096;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

export async function* pick(chunks: Chunks, path: string): Chunks {
  const picker = new Picker(path);
  for await (const chunk of chunks) yield* picker.read(chunk);
  picker.end();
}

class Picker {
  private readonly names: string[];
  private readonly levels: Level[] = [];
  private readonly verify = jsonVerifier({ jsonStreaming: true, maxDepth: MAX_DEPTH });
  private verified = 0;
  /** How many arrays and objects of the picked value are open. */
  private depth = 0;
  private inString = false;
  private inEscape = false;
  private keyBytes: number[] | undefined;
  private hasPicked = false;
  /** Some members at the deepest level that the path did reach. */
  private offered = { depth: 0, keys: new Set<string>() };

  constructor(private readonly path: string) {
    this.names = path.split('.');
  }

  *read(chunk: Uint8Array): Iterable<Uint8Array> {
    for (let at = 0; at < chunk.length; ) {
      const start = at;
      if (this.depth) {
        at = this.passValue(chunk, at);
        yield chunk.subarray(start, at);
        continue;
      }
      const envelope = Buffer.from(chunk.subarray(start, start + 4096));
      const [length, problem] = this.passEnvelope(envelope);
      at += length;
      yield* this.blank(envelope.subarray(0, length), this.depth ? '0' : '');
      if (problem) throw problem;
      if (this.depth) yield chunk.subarray(at, ++at);
    }
  }

  end(): void {
    if (this.depth || this.levels.length || this.inString)
      throw new Unreadable('the text ends before the document does', CUT_OFF_HINT);
    // The verifier judges a word only once it has seen some way past it.
    if (this.check(' '.repeat(32)) >= 0) throw malformed();
  }

  private passValue(chunk: Uint8Array, from: number): number {
    let at = from;
    while (at < chunk.length && this.depth) {
      const byte = chunk[at++];
      if (this.inString) this.passString(byte);
      else if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) this.depth--;
    }
    return at;
  }

  private passString(byte: number): void {
    this.inString = this.inEscape || byte !== QUOTE;
    this.inEscape = !this.inEscape && byte === BACKSLASH;
  }

  /** Reads up to the picked value, or to the end of a document that has none. Returns how far that is. */
  private passEnvelope(bytes: Buffer): [length: number, problem?: Unreadable] {
    const { levels } = this;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      const level = levels.at(-1);
      if (this.inString) this.passKey(byte, level);
      else if (byte === QUOTE && level) {
        this.inString = true;
        this.keyBytes = level.key === undefined ? [byte] : undefined;
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (levels.length === this.names.length && this.isOnPath(levels.length)) {
          [this.depth, this.hasPicked] = [1, true];
          return [at];
        }
        levels.push({ isArray: byte === OPEN_BRACKET, key: byte === OPEN_BRACKET ? 0 : undefined });
      } else if (byte === COMMA && level) level.key = level.isArray ? Number(level.key) + 1 : undefined;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && levels.pop() && levels.length === 0) {
        if (!this.hasPicked) return [at, this.notFound()];
        this.hasPicked = false;
      } else if (!level && (byte === RECORD_SEPARATOR || BYTE_ORDER_MARK.includes(byte))) bytes[at] = SPACE;
      else if (!level && !isSpace(byte)) return [at, this.notFound()];
    }
    return [bytes.length];
  }

  private passKey(byte: number, level: Level | undefined): void {
    this.passString(byte);
    if (!this.keyBytes || !level) return;
    if (this.keyBytes.length < LONGEST_KEY) this.keyBytes.push(byte);
    if (this.inString) return;
    level.key = parseKey(this.keyBytes);
    const depth = this.levels.length;
    if (depth < this.offered.depth || !this.isOnPath(depth - 1)) return;
    if (depth > this.offered.depth) this.offered = { depth, keys: new Set() };
    if (this.offered.keys.size < 8) this.offered.keys.add(level.key);
  }

  private isOnPath(depth: number): boolean {
    for (let i = 0; i < depth; i++) if (String(this.levels[i].key) !== this.names[i]) return false;
    return true;
  }

  /** Gives spaces for some of the envelope, up to its first fault if it has one. */
  private *blank(envelope: Buffer, suffix: string): Iterable<Uint8Array> {
    const before = this.verified;
    const fault = this.check(envelope.toString('latin1') + suffix);
    const good = fault < 0 ? envelope : envelope.subarray(0, Math.max(fault - before, 0));
    yield good.filter((byte) => !isContinuation(byte)).map((byte) => (isSpace(byte) ? byte : SPACE));
    if (fault >= 0) throw malformed();
  }

  /** The offset in the envelope of its first fault, or -1. */
  private check(text: string): number {
    try {
      this.verify(text);
      this.verified += text.length;
      return -1;
    } catch (error) {
      return (error as { offset: number }).offset;
    }
  }

  private notFound(): Unreadable {
    const { depth, keys } = this.offered;
    const where = depth > 1 ? `in ${quote(this.names.slice(0, depth - 1).join('.'))}` : 'at the top';
    const hint = keys.size ? `The members ${where} are ${[...keys].map(quote).join(', ')}.` : 'Check the path.';
    return new Unreadable(`there is no object or array at --path ${quote(this.path)}`, hint);
  }
}

function malformed(): Unreadable {
  const hint = 'Correct it, or pass --jsonc for comments and trailing commas, or --nan-to-null for NaN.';
  return new Unreadable(`the text around --path is not JSON, or nests over ${MAX_DEPTH} deep`, hint);
}

/** A malformed key matches nothing, and the verifier reports it. */
function parseKey(bytes: number[]): string {
  try {
    return JSON.parse(Buffer.from(bytes).toString());
  } catch {
    return '';
  }
}
