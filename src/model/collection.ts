// A collection's own members, which are kept as text while its features go by.
import { INPUT } from '../json/layout.js';
import type { LineColumn } from '../json/locate.js';
import { plainOf, scan } from '../json/tape.js';
import { workspace } from '../json/workspace.js';
import { Fault } from './fault.js';

/** One of a collection's own members, at the place of its value. */
export interface Member extends LineColumn {
  name: string;
  /** The name as it is written, in quotes. */
  key: string;
  /** The value as compact JSON. */
  text: string;
}

export function newMember(name: string, text: string): Member {
  return { name, key: JSON.stringify(name), text, line: 1, column: 1 };
}

export const TYPE_MEMBER = newMember('type', '"FeatureCollection"');

/** The value of a member as plain JavaScript; undefined if there is none. Of two with one name it is the last. */
export function memberValue(members: readonly Member[], name: string): unknown {
  const member = members.findLast((candidate) => candidate.name === name);
  return member && plainMember(member, false);
}

export function plainMember({ text }: Member, bigint: boolean): unknown {
  const bytes = Buffer.from(text);
  workspace.load(bytes);
  return plainOf(scan(INPUT, INPUT + bytes.length), bigint);
}

/** ArcGIS marks an answer that holds only the first page of the features, at the top or in `properties`. */
export function findTransferLimit(members: readonly Member[]): { fault: Fault; member: Member } | undefined {
  const FLAG = 'exceededTransferLimit';
  const member = members.find((member) =>
    member.name === 'properties' && member.text.includes(FLAG)
      ? (plainMember(member, false) as Record<string, unknown>)[FLAG] === true
      : member.name === FLAG && member.text === 'true',
  );
  const message = `the collection has ${FLAG}: the server left features out of it`;
  const hint = 'Fetch the other pages too, with resultOffset, and merge them with cat.';
  return member && { member, fault: new Fault('transfer-limit', message, hint, undefined, 'warning') };
}

/** What becomes of a collection's `bbox`, from least to most. All but the first write it after the features. */
export enum BoxPlan {
  Keep,
  /** Keep it unless features were left out. */
  Watch,
  /** Keep it if it is well formed and holds the features. */
  Mend,
  /** Recompute it if there is one. */
  Refresh,
  Set,
  /** Set it, across 180° if that is narrower. */
  SetNarrowest,
}

/** The collection that a run writes, as far as it is known. */
export class OutputCollection {
  header: readonly Member[] = [TYPE_MEMBER];
  footer: readonly Member[] = [];
  box = BoxPlan.Keep;
  /** The name of its CRS, once a collection has shown it. */
  crs: string | undefined;
  /** Its `crs` member, as far as that has been read. */
  crsMember: unknown;
  inDegrees = (): boolean => true;

  /** Raises the plan for the `bbox`. */
  require(plan: BoxPlan): void {
    this.box = Math.max(this.box, plan);
  }
}

export function isCrs({ name }: Member): boolean {
  return name === 'crs';
}
