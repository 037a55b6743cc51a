/** Bytes as they arrive. A chunk is good only until the next is asked for, so that buffers can be used again. */
export type Chunks = AsyncIterable<Uint8Array>;

/** Bad bytes, met before there are lines and columns to name. The reader adds the place. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** At least the first four bytes, if there are so many, and the chunks from their start again. */
export async function peek(chunks: Chunks): Promise<[Uint8Array, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array(0);
  while (head.length < 4) {
    const before = Buffer.from(head);
    const { done, value } = await iterator.next();
    head = done ? before : before.length ? Buffer.concat([before, value]) : value;
    if (done) break;
  }
  async function* again(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, again()];
}
