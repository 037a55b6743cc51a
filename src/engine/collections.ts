// Takes each collection's own members through the steps, and decides which of them the output gets.

import { identityOf, isProjected } from '../algorithms/crs/lookup.js';
import { faultOfLateCrs } from '../algorithms/crs/too-late.js';
import { type Finding, inputFinding } from '../base/errors.js';
import { quote } from '../base/words.js';
import type { OutputFormat } from '../formats/output.js';
import type { Members } from '../formats/pieces.js';
import { pointerSegment } from '../json/locate.js';
import type { Member } from '../model/collection.js';
import { BoxPlan, findTransferLimit, isCrs, memberValue, OutputCollection, TYPE_MEMBER } from '../model/collection.js';
import type { Fault } from '../model/fault.js';
import { type CrsFacts, crsName, lostCrs, readCrs, WGS84 } from '../model/feature/crs.js';
import type { InputFile } from '../model/feature/ledger.js';
import { findingOf } from '../model/finding.js';
import type { Extent } from '../model/geometry/extent.js';
import type { Collection, Step } from '../steps/definition.js';

/** Stands for records that are in no collection. */
const IMPLIED: Members = {
  kind: 'header',
  offset: 0,
  line: 1,
  column: 1,
  pointer: '',
  members: [TYPE_MEMBER],
  crs: undefined,
};

const IMPLIED_END: Members = { ...IMPLIED, kind: 'footer', members: [] };

export interface CollectionEvents {
  report(finding: Finding): void | Promise<void>;
  count(what: string): void;
}

export class Collections {
  readonly output = new OutputCollection();
  /** The input that the members come from, and what findings call it. */
  name: string | null = null;
  file: InputFile = { path: undefined, linked: {} };
  private first: { crs: unknown; input: InputFile } | undefined;
  private opened = 0;
  private current: { isImplied: boolean; headers: Member[][]; crs: unknown; crsMember?: Member } | undefined;

  constructor(
    private readonly steps: readonly Step[],
    private readonly events: CollectionEvents,
  ) {}

  /** Makes sure that the records that come next have a collection, if only an implied one. */
  async cover(format: OutputFormat): Promise<void> {
    if (!this.current) await this.open(IMPLIED, format);
  }

  async open(header: Members, format: OutputFormat): Promise<void> {
    await this.close(IMPLIED_END, format);
    const headers: Member[][] = [];
    const collection = await this.pass(header, undefined, headers);
    const isFirst = this.opened++ === 0;
    this.current = {
      isImplied: header === IMPLIED,
      headers,
      crs: collection.crs,
      crsMember: collection.members.findLast(isCrs),
    };
    this.output.require(isFirst ? collection.box : Math.max(collection.box, BoxPlan.Refresh));
    if (isFirst) [this.output.header, this.output.crsMember] = [collection.members, collection.crs];
  }

  async close(footer: Members, format: OutputFormat, validated?: Extent): Promise<void> {
    const { current } = this;
    if (!current) return;
    const { members, box } = await this.pass(footer, validated, current.headers);
    this.current = undefined;
    this.output.require(box);
    if (this.opened === 1) this.output.footer = members;
    const member = members.findLast(isCrs) ?? current.crsMember;
    const here = {
      crs: member ? memberValue([member], 'crs') : current.crs,
      input: this.file,
    };
    const name = crsName(here.crs);
    const isFirst = this.output.crs === undefined;
    this.output.crs ??= name;
    this.first ??= here;
    this.output.crsMember = this.first.crs;
    this.output.inDegrees = () => !isProjected(here.crs, here.input);
    if (format.crs === 'unused') return;
    if (!isFirst && !isSameCrs(this.first, here)) {
      const message =
        name === this.output.crs
          ? `the crs in ${quote(name)} differs from that of the features before`
          : `the crs here is ${quote(name)}, but that of the features before is ${quote(this.output.crs)}`;
      await this.events.report(
        inputFinding(this.name, 'crs', message, 'Add the reproject step to merge them.', await placeIn(footer, member)),
      );
    }
    // Records that stood alone say their own CRS, unless the format has no place for it at all.
    const isLost = format.crs === 'nowhere' || (format.crs === 'record' && !current.isImplied);
    if (isFirst && isLost && name !== WGS84)
      await this.events.report(findingOf(lostCrs(name), this.name, await placeIn(footer, member)));
  }

  async describeCrs(member: unknown): Promise<CrsFacts> {
    const { describeCrs } = await import('../algorithms/crs/describe.js');
    return describeCrs(member, this.first?.input ?? this.file);
  }

  /** Forgets a collection whose end cannot be read. */
  abandon(): void {
    this.current = undefined;
  }

  /** Ends the last collection. Input without any still gets one, so that the steps can give the output its members. */
  async finish(format: OutputFormat): Promise<void> {
    if (this.opened === 0) await this.cover(format);
    await this.close(IMPLIED_END, format);
  }

  /** `headers` holds the header as each step saw it, and is filled when that is what passes. */
  private async pass(piece: Members, validated: Extent | undefined, headers: Member[][]): Promise<Collection> {
    const isFooter = piece.kind === 'footer';
    const faults: [Fault, Member | undefined][] = [];
    const report = (fault: Fault, member?: Member): void => void faults.push([fault, member]);
    const isImplied = piece === IMPLIED || piece === IMPLIED_END || piece.isPartial === true;
    const partial = findTransferLimit(piece.members);
    if (partial) report(partial.fault, partial.member);
    const { crs, members } = piece;
    const collection: Collection = {
      members,
      isFooter,
      wasNull: piece.wasNull === true,
      header: [],
      isImplied,
      crs,
      box: BoxPlan.Keep,
      validated,
      input: this.file,
      report,
      count: this.events.count,
    };
    for (const [i, { definition, options }] of this.steps.entries()) {
      if (isFooter) collection.header = headers[i];
      else headers[i] = collection.members;
      const late =
        isFooter &&
        faultOfLateCrs({ definition, options }, collection.crs, memberValue(collection.members, 'crs'), this.file);
      if (late) report(late);
      await definition.collection?.(collection, options);
      if (!definition.keepsExtent) collection.box = Math.max(collection.box, BoxPlan.Refresh);
      collection.members = collection.members.map(respelled);
    }
    collection.members = collection.members.map(respelled);
    for (const [fault, member] of faults)
      await this.events.report(findingOf(fault, this.name, await placeIn(piece, member)));
    return collection;
  }
}

/** The place of a member, or of the collection as a whole. */
async function placeIn(piece: Members, member: Member | undefined): Promise<Partial<Finding>> {
  const at = member ? piece.members.indexOf(member) : -1;
  const { line, column } = (at >= 0 && piece.locate ? (await piece.locate()).members[at] : member) ?? piece;
  return { line, column, pointer: piece.pointer + (member ? pointerSegment(member.name) : '') };
}

/** One name may be a link to two files, and one CRS may have several names. */
function isSameCrs(...both: { crs: unknown; input: InputFile }[]): boolean {
  const [a, b] = both;
  if (crsName(a.crs) === crsName(b.crs) && (readCrs(a.crs)?.type !== 'link' || a.input.path === b.input.path))
    return true;
  return identityOf(a.crs, a.input) === identityOf(b.crs, b.input);
}

/** The framer has seen to it that the type is "FeatureCollection" in some letter case. */
function respelled(member: Member): Member {
  const isMisspelled = member.name === 'type' && JSON.parse(member.text) !== 'FeatureCollection';
  return isMisspelled ? { ...member, text: TYPE_MEMBER.text } : member;
}
