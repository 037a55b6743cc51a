// Turns an input's bytes into plain UTF-8 JSON. Each stage is loaded only for an input that needs it.

import type { Chunks } from '../../io/chunks.js';
import { isGzip, peek } from '../../io/chunks.js';

export interface DecodeOptions {
  encoding?: string;
  jsonc?: boolean;
  nanToNull?: boolean;
  path?: string;
}

/** JSON starts with ASCII, so the zero bytes around it give a wide encoding away even without a mark (RFC 4627 §3). */
const ENCODINGS: [start: RegExp, encoding: string][] = [
  [/^efbbbf/, 'utf8'],
  [/^(fffe0000|(?!00)..000000)/, 'utf32le'],
  [/^(0000feff|000000(?!00))/, 'utf32be'],
  [/^(fffe|(?!00)..00)/, 'utf16le'],
  [/^(feff|00(?!00))/, 'utf16be'],
];

/** Whether the framer gets the input's very bytes, so that it can start at any offset. */
export function isPlain(head: Uint8Array, options: DecodeOptions): boolean {
  return !isGzip(head) && encodingOf(head, options) === 'utf8' && !options.jsonc && !options.nanToNull && !options.path;
}

export async function decode(input: Chunks, options: DecodeOptions): Promise<Chunks> {
  let [head, chunks] = await peek(input);
  const encoding = encodingOf(head, options);
  if (encoding !== 'utf8') chunks = (await import('../../io/transcode.js')).transcode(chunks, encoding);
  if (options.jsonc || options.nanToNull) chunks = (await import('./lenient.js')).makeStrict(chunks, options);
  if (options.path) chunks = (await import('./pick.js')).pick(chunks, options.path);
  return chunks;
}

/** What the bytes show comes before what was asked for, so that one run can read files of both kinds. */
function encodingOf(head: Uint8Array, { encoding = 'utf8' }: DecodeOptions): string {
  const name = ENCODINGS.find(([start]) => start.test(hexOf(head)))?.[1] ?? encoding;
  return /^utf-?8$/i.test(name) ? 'utf8' : name;
}

function hexOf(head: Uint8Array): string {
  return Buffer.from(head.subarray(0, 4)).toString('hex');
}
