// Reads the records in a file of rejects back, each under the `crs` that held for it, and each on its line there.

import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { GeoJSONError, inputFinding } from '../base/errors.js';
import { copyOf, recycle } from '../io/buffers.js';
import { Unreadable } from '../io/chunks.js';
import { NEWLINE } from '../json/ascii.js';
import { JsonObject } from '../json/object.js';
import { itemsOf, List, placeOf, type Value } from '../json/value.js';
import { newMember, TYPE_MEMBER } from '../model/collection.js';
import { crsName, namedCrs } from '../model/feature/crs.js';
import type { Feature } from '../model/feature/feature.js';
import type { Ledger } from '../model/feature/ledger.js';
import type { DecodeOptions } from './geojson/decode.js';
import { decode } from './geojson/decode.js';
import { GEOJSON_OPTIONS } from './geojson/options.js';
import { readText } from './geojson/reader.js';
import type { TextBatch } from './geojson/records.js';
import { TextRecords, textBatch } from './geojson/records.js';
import type { OpenInput, ReadRequest } from './input.js';
import { defineInput } from './input.js';
import { type Members, type Piece, START } from './pieces.js';

interface Reject {
  line: number;
  offset: number;
  feature: number;
  bytes: Buffer;
  crs: unknown;
  /** On how many levels, from the top, a `crs` in the record itself gives way to that. */
  overrides: number;
}

type RejectBatch = TextBatch & Pick<Reject, 'overrides'>;

const OPTIONS = { jsonc: GEOJSON_OPTIONS.jsonc, nanToNull: GEOJSON_OPTIONS.nanToNull };

/** The options that relax the syntax, or name an encoding, apply to the records and not to the lines that hold them. */
export const rejects = defineInput({
  name: 'rejects',
  summary: 'The records in a file that --rejects wrote',
  options: OPTIONS,
  read,
  records: (batch) => new RejectRecords(batch as RejectBatch),
});

class RejectRecords extends TextRecords {
  constructor(private readonly batch: RejectBatch) {
    super(batch);
  }

  override putOnTape(): boolean {
    return false;
  }

  override read(ledger: Ledger): Feature {
    const feature = super.read(ledger);
    const { overrides } = this.batch;
    if (!overrides || !this.bytes().includes('"crs"')) return feature;
    const { members, isBare } = feature;
    members.delete('crs');
    if (members.has('geometry'))
      members.set('geometry', withoutCrs(members.get('geometry'), overrides - Number(!isBare)));
    feature.readGeometry();
    return feature;
  }
}

function withoutCrs(value: Value, levels: number): Value {
  const geometry = levels ? JsonObject.from(value)?.delete('crs') : undefined;
  const children = itemsOf(geometry?.get('geometries'))?.map((child) => withoutCrs(child, levels - 1));
  return children ? geometry?.set('geometries', new List(children, placeOf(value))) : (geometry ?? value);
}

async function* read(input: OpenInput, request: ReadRequest<typeof OPTIONS>): AsyncGenerator<Piece> {
  const { file } = input;
  const { options, maxFeatureSize } = request;
  let header: Members | undefined;
  try {
    for await (const piece of readText(input, { options: {}, maxFeatureSize, goesOn: false })) {
      if (piece.kind === 'failure') throw new GeoJSONError(piece.finding);
      if (piece.kind === 'header') throw notRejects(file, piece.line);
      if (piece.kind !== 'batch') continue;
      for (const run of runsOf(await decoded(rejectsIn(piece as TextBatch, file), options))) {
        const [{ crs, line, offset }] = run;
        if (header && (crs === undefined || crsName(crs) !== crsName(header.crs))) {
          yield { ...header, kind: 'footer', members: [] };
          header = undefined;
        }
        if (crs !== undefined && !header) {
          const members = [TYPE_MEMBER, { ...newMember('crs', JSON.stringify(crs)), line }];
          header = { kind: 'header', offset, line, column: 1, pointer: '', members, crs };
          yield header;
        }
        yield batchOf(run);
      }
    }
    if (header) yield { ...header, kind: 'footer', members: [] };
  } catch (error) {
    if (!(error instanceof GeoJSONError)) throw error;
    yield { kind: 'failure', finding: error.finding };
  }
}

function rejectsIn(batch: TextBatch, file: string | null): Reject[] {
  const records = new TextRecords(batch);
  recycle(batch.bytes);
  return Array.from({ length: batch.bounds.length / 2 }, (_, i) => {
    records.next();
    const line = batch.origin.line + records.line();
    const { text, base64, crs: stated, crsText, isCrsGiven } = parsed(records.bytes().toString());
    if (typeof text !== 'string') throw notRejects(file, line);
    const raw = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : undefined;
    // Text that no longer matches the bytes has been mended by hand.
    const bytes = raw?.toString() === text ? raw : Buffer.from(text);
    const crs = typeof crsText === 'string' ? namedCrs(crsText) : stated;
    const overrides = isCrsGiven ? Infinity : Number(crs !== stated);
    return {
      line,
      offset: batch.origin.offset + batch.bounds[2 * i],
      feature: batch.origin.feature + i,
      bytes,
      crs,
      overrides,
    };
  });
}

function parsed(line: string): Record<string, unknown> {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    return {};
  }
}

async function decoded(rejects: Reject[], { encoding, jsonc, nanToNull }: DecodeOptions): Promise<Reject[]> {
  for (const reject of encoding || jsonc || nanToNull ? rejects : []) {
    const options = { jsonc, nanToNull, encoding: isUtf8(reject.bytes) ? undefined : encoding };
    const chunks: Buffer[] = [];
    try {
      for await (const chunk of await decode(Readable.from([reject.bytes]), options)) chunks.push(Buffer.from(chunk));
      reject.bytes = Buffer.concat(chunks);
    } catch (error) {
      // It is refused again as it is.
      if (!(error instanceof Unreadable)) throw error;
    }
  }
  return rejects;
}

/** Rejects that can share a batch: they have one `crs`, and take one line after another. */
function runsOf(rejects: readonly Reject[]): Reject[][] {
  const runs: Reject[][] = [];
  for (const [i, reject] of rejects.entries()) {
    const before = rejects[i - 1];
    const follows = before?.line === reject.line - 1 && !before.bytes.includes(NEWLINE);
    if (follows && before.overrides === reject.overrides && JSON.stringify(before.crs) === JSON.stringify(reject.crs))
      runs[runs.length - 1].push(reject);
    else runs.push([reject]);
  }
  return runs;
}

function batchOf(run: readonly Reject[]): RejectBatch {
  const [{ line, offset, feature, crs, overrides }] = run;
  let end = -1;
  const bounds = run.flatMap(({ bytes }) => {
    end += 1 + bytes.length;
    return [end - bytes.length, end];
  });
  const bytes = copyOf(Buffer.concat(run.flatMap(({ bytes }) => [bytes, Buffer.of(NEWLINE)])));
  const origin = { ...START, line, offset, feature, crs };
  return { ...textBatch(bytes, Int32Array.from(bounds), origin), format: 'rejects', overrides };
}

function notRejects(file: string | null, line: number): GeoJSONError {
  const hint = 'Pass --from rejects only for a file that --rejects wrote, in which each line has a "text".';
  return new GeoJSONError(inputFinding(file, 'syntax', 'this is not a line of rejects', hint, { line }));
}
