// Reads one column of one row group, a page at a time, so that memory does not follow the size of the group. The library
// reads the headers and decodes the values. What a page declares is checked first, as the library would believe it.
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import type {
  ColumnChunk,
  ColumnMetaData,
  Compressors,
  DecodedArray,
  Encoding,
  PageHeader,
  SchemaElement,
} from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage, readDataPage } from 'hyparquet/src/datapage.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { compressors, decompressZstd } from 'hyparquet-compressors';
import { quote } from '../../base/words.js';
import { Unreadable } from '../../io/chunks.js';
import type { Seekable } from '../../io/seekable.js';
import { readRuns } from './runs.js';

/** A column that holds values, and its highest levels of definition and repetition. */
export interface Leaf {
  element: SchemaElement;
  definition: number;
  repetition: number;
}

const LARGEST_PAGE = 2 ** 30;
const MOST_VALUES = 2 ** 26;
const LARGEST_HEADER = 2 ** 24;
/** No Snappy data grows by more. */
const SNAPPY_RATIO = 32;
const NO_LEVELS = new Uint32Array(0);

/** None may give more bytes than the page declares. */
const CODECS: Compressors = {
  ...compressors,
  SNAPPY(bytes, length) {
    if (length > SNAPPY_RATIO * bytes.length || readVarInt({ view: viewOf(bytes), offset: 0 }) !== length)
      throw new Error('a page misstates its size');
    return compressors.SNAPPY?.(bytes, length) as Uint8Array;
  },
  GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length }),
  BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length }),
  ZSTD: (bytes, length) => (decompressZstd as unknown as Filler)(bytes, new Uint8Array(length)),
};
type Filler = (bytes: Uint8Array, into: Uint8Array) => Uint8Array;

/** Any other error that it throws means damage. */
export class ColumnReader {
  /** The levels of the next slot, which is a value, a null or an empty list. After the last they are -1 and 0. */
  definition = -1;
  repetition = 0;
  private readonly about: ColumnMetaData;
  private offset: number;
  private readonly end: number;
  private slotsLeft: number;
  private dictionary: DecodedArray | undefined;
  private definitions: Uint32Array = NO_LEVELS;
  private repetitions: Uint32Array = NO_LEVELS;
  private values: DecodedArray = [];
  /** Into the dictionary, which is then `values`. */
  private indices: Uint32Array | undefined;
  private slots = 0;
  private slot = 0;
  private value = 0;

  constructor(
    private readonly file: Seekable,
    { meta_data: about, file_path: elsewhere }: ColumnChunk,
    private readonly leaf: Leaf,
  ) {
    const name = quote(leaf.element.name);
    if (!about || elsewhere)
      throw new Unreadable(`the column ${name} is encrypted, or in another file`, 'Write it again as one plain file.');
    if (about.codec !== 'UNCOMPRESSED' && !(about.codec in CODECS))
      throw new Unreadable(
        `the column ${name} is compressed with ${about.codec ?? 'an unknown codec'}`,
        'Write it again with Snappy, gzip or zstd.',
      );
    this.about = about;
    this.offset = Number(about.dictionary_page_offset || about.data_page_offset);
    this.end = this.offset + Number(about.total_compressed_size);
    this.slotsLeft = Number(about.num_values);
    if (!(this.offset >= 0 && this.end <= file.size)) throw new Error('a column lies outside the file');
    this.turnTo(0);
  }

  /** The next slot's value, or undefined if it has none. */
  take(): unknown {
    const { definition, indices } = this;
    if (definition < 0) throw new Error('a column has too few values');
    let value: unknown;
    if (definition === this.leaf.definition) {
      value = this.values[indices ? indices[this.value++] : this.value++];
      if (value === undefined) throw new Error('a page lacks a value');
    }
    this.turnTo(this.slot + 1);
    return value;
  }

  private turnTo(slot: number): void {
    this.slot = slot;
    while (this.slot === this.slots && this.slotsLeft > 0) this.readPage();
    const isOver = this.slot === this.slots;
    this.definition = isOver ? -1 : this.leaf.definition && this.definitions[this.slot];
    this.repetition = isOver ? 0 : this.leaf.repetition && this.repetitions[this.slot];
  }

  private readPage(): void {
    const header = this.readHeader();
    const { compressed_page_size: length, uncompressed_page_size: rawLength, crc } = header;
    if (!(length >= 0 && this.offset + length <= this.end && rawLength >= 0 && rawLength <= LARGEST_PAGE))
      throw new Error('a page misstates its size');
    const bytes = this.file.read(this.offset, this.offset + length, Buffer.allocUnsafeSlow(length));
    this.offset += length;
    if (crc !== undefined && crc >>> 0 !== crc32(bytes)) throw new Error('a page fails its checksum');
    const { dictionary_page_header: dictionary, data_page_header: first, data_page_header_v2: second } = header;
    if (dictionary) {
      if (dictionary.num_values > 8 * rawLength) throw new Error('a page misstates its count');
      this.dictionary = this.decode(this.unpack(bytes, rawLength), dictionary.num_values, 'PLAIN');
    } else if (first) {
      const [repetitions, rest] = splitLevels(this.unpack(bytes, rawLength), this.leaf.repetition);
      this.fill(first, repetitions, ...splitLevels(rest, this.leaf.definition));
    } else if (second) {
      const middle = second.repetition_levels_byte_length;
      const end = middle + second.definition_levels_byte_length;
      const values = second.is_compressed ? this.unpack(bytes.subarray(end), rawLength - end) : bytes.subarray(end);
      this.fill(second, bytes.subarray(0, middle), bytes.subarray(middle, end), values);
    }
  }

  /** Its length is not known until it has been read. */
  private readHeader(): PageHeader {
    for (let length = 256; ; length *= 16) {
      const end = Math.min(this.offset + length, this.end);
      const reader = { view: viewOf(this.file.read(this.offset, end)), offset: 0 };
      try {
        const header = parquetHeader(reader);
        this.offset += reader.offset;
        return header;
      } catch (error) {
        if (end === this.end || length >= LARGEST_HEADER) throw error;
      }
    }
  }

  private unpack(bytes: Uint8Array, length: number): Uint8Array {
    return length ? decompressPage(bytes, length, this.about.codec, CODECS) : new Uint8Array(0);
  }

  private fill(
    { num_values: slots, encoding }: { num_values: number; encoding: Encoding },
    repetitions: Uint8Array,
    definitions: Uint8Array,
    values: Uint8Array,
  ): void {
    const { leaf } = this;
    if (!(slots >= 0 && slots <= Math.min(this.slotsLeft, MOST_VALUES))) throw new Error('a page misstates its count');
    const levelsIn = (bytes: Uint8Array, most: number): Uint32Array =>
      most ? readRuns(bytes, 32 - Math.clz32(most), slots) : NO_LEVELS;
    this.repetitions = levelsIn(repetitions, leaf.repetition);
    this.definitions = levelsIn(definitions, leaf.definition);
    let count = slots;
    for (let i = 0; i < this.definitions.length; i++) count -= Number(this.definitions[i] !== leaf.definition);
    const isIndexed = encoding?.endsWith('_DICTIONARY');
    this.indices = isIndexed ? readRuns(values.subarray(1), values[0], count) : undefined;
    this.values = isIndexed ? (this.dictionary ?? []) : this.decode(values, count, encoding);
    this.slotsLeft -= slots;
    [this.slots, this.slot, this.value] = [slots, 0, 0];
  }

  private decode(bytes: Uint8Array, count: number, encoding: Encoding): DecodedArray {
    if (encoding === 'RLE') return readRuns(bytes.subarray(4), 1, count);
    const { element } = this.leaf;
    // Told that the column is flat and required, the library looks for no levels.
    const column = { type: element.type, element, schemaPath: [{ element }] };
    return count ? readDataPage(bytes, { num_values: count, encoding } as never, column as never).dataPage : [];
  }
}

/** In a page of version 1, levels have their length before them. Returns them, and what follows. */
function splitLevels(bytes: Uint8Array, most: number): [Uint8Array, Uint8Array] {
  const end = most ? 4 + viewOf(bytes).getUint32(0, true) : 0;
  return [bytes.subarray(4, end), bytes.subarray(end)];
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
