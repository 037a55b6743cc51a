// Reads a collection's own members, and explains a text that stops the framer.

import { type Finding, GeoJSONError, withoutRejectsHint } from '../../base/errors.js';
import { CHILD, KEY_START, NEXT, START } from '../../json/layout.js';
import { JsonObject } from '../../json/object.js';
import { textOf } from '../../json/output.js';
import { keyOf } from '../../json/tape.js';
import { Span } from '../../json/value.js';
import { kernel, workspace } from '../../json/workspace.js';
import type { Member } from '../../model/collection.js';
import { Fault } from '../../model/fault.js';
import { nameForeignFormat } from '../../model/feature/foreign.js';
import type { Origin } from '../pieces.js';
import { follow, place } from '../pieces.js';
import { TextRecords, textBatch } from './records.js';

/** What makes a whole object of the text before a collection's features, and of the text after them. */
const HEADER_END = Buffer.from(']}');
const FOOTER_START = Buffer.from('{"features":[]');

/** The members in the text from a collection's `{` to the `[` of its features. */
export function readHeader(text: Uint8Array, origin: Origin, file: string | null): Member[] {
  return readMembers(Buffer.concat([text, HEADER_END]), origin, file, true).slice(0, -1);
}

/** The members in the text after the `]` of a collection's features. */
export function readFooter(text: Uint8Array, origin: Origin, file: string | null): Member[] {
  const shifted = { ...origin, column: origin.column - FOOTER_START.length };
  return readMembers(Buffer.concat([FOOTER_START, text]), shifted, file, false).slice(1);
}

/** The members of a whole object; undefined if it is not JSON. */
export function readAll(text: Uint8Array, origin: Origin, file: string | null): Member[] | undefined {
  return findSyntaxError(text, origin, file) ? undefined : readMembers(text, origin, file, false);
}

function readMembers(bytes: Uint8Array, origin: Origin, file: string | null, isHeader: boolean): Member[] {
  const records = oneRecord(bytes, origin);
  try {
    const { node } = records.scan();
    const foreign = isHeader ? nameForeignFormat(JsonObject.ofNode(node)) : undefined;
    if (foreign) throw foreign;
    const members: Member[] = [];
    for (let child = workspace.nodes[node + CHILD]; child; child = workspace.nodes[child + NEXT]) {
      const keyStart = workspace.nodes[child + KEY_START];
      const key = workspace.bytes.toString('utf8', keyStart, kernel.scanString(keyStart));
      const { line, column } = follow(origin, {
        ...records.lineColumnAt(workspace.nodes[child + START]),
        offset: 0,
        feature: 0,
      });
      members.push({ name: keyOf(child), key, text: textOf(new Span(child)), line, column });
    }
    return members;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new GeoJSONError({
      ...withoutRejectsHint(place(records.locate([error])[0], origin, file)),
      feature: null,
      id: null,
    });
  }
}

/** The first syntax error in a record's text, if it has one. */
export function findSyntaxError(text: Uint8Array, origin: Origin, file: string | null): Finding | undefined {
  const records = oneRecord(text, origin);
  try {
    records.scan();
    return undefined;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return place(records.locate([error])[0], origin, file);
  }
}

function oneRecord(bytes: Uint8Array, origin: Origin): TextRecords {
  const records = new TextRecords(textBatch(bytes, Int32Array.of(0, bytes.length), origin));
  records.next();
  return records;
}
