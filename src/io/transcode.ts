// Other encodings to UTF-8. What cannot be decoded becomes a byte that UTF-8 never holds, so the scanner refuses
// it at its line and column, and no replacement character gets into the data.
import iconv from 'iconv-lite';
import type { Chunks } from './chunks.js';

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const NEVER_UTF8 = Buffer.of(0xff);
/** Stands for bad bytes on the way: half a character, which no good text has alone. */
const BAD = '\udc00';

export function isKnownEncoding(name: string): boolean {
  return iconv.encodingExists(name) && !/^(base64|hex)$/i.test(name);
}

export async function* transcode(chunks: Chunks, encoding: string): Chunks {
  const decoder = decoderFor(encoding);
  let held = '';
  for await (const chunk of chunks) {
    const text = held + decoder.write(Buffer.from(chunk));
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield toUtf8(held ? text.slice(0, -1) : text);
  }
  yield toUtf8(held + (decoder.end() ?? ''));
}

function toUtf8(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  return Buffer.concat(text.split(/\p{Surrogate}/u).flatMap((part) => [NEVER_UTF8, Buffer.from(part)])).subarray(1);
}

function decoderFor(encoding: string): Decoder {
  const wide = /^utf(16|32)([lb])e$/.exec(encoding);
  if (wide) return wideDecoder(Number(wide[1]) / 8, wide[2] === 'b');
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  const marked = (text = ''): string => text.replaceAll('\ufffd', BAD);
  return { write: (bytes) => marked(decoder.write(bytes)), end: () => marked(decoder.end()) };
}

/** These can hold U+FFFD as data, which iconv-lite would not tell from its own mark for bad bytes. */
function wideDecoder(width: number, isBigEndian: boolean): Decoder {
  let rest = Buffer.alloc(0);
  return {
    write(chunk) {
      const all = Buffer.concat([rest, chunk]);
      const units = all.subarray(0, all.length - (all.length % width));
      rest = all.subarray(units.length);
      if (width === 2) return (isBigEndian ? units.swap16() : units).toString('utf16le');
      if (isBigEndian) units.swap32();
      let text = '';
      for (let at = 0; at < units.length; at += 4) {
        const code = units.readUInt32LE(at);
        text += code > 0x10ffff ? BAD : String.fromCodePoint(code);
      }
      return text;
    },
    end: () => (rest.length ? BAD : ''),
  };
}
