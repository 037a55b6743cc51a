// Takes each collection's own members through the steps, and decides which of them the output gets.
import { identityOf, isProjected } from '../algorithms/crs/lookup.js';
import { type Finding, inputFinding } from '../base/errors.js';
import { quote } from '../base/words.js';
import { Envelope } from '../formats/geojson/envelope.js';
import { lostCrs } from '../formats/lines.js';
import type { Members } from '../formats/pieces.js';
import type { Ending } from '../formats/registry.js';
import { pointerSegment } from '../json/locate.js';
import type { Member } from '../model/collection.js';
import { BoxPlan, findTransferLimit, memberValue, TYPE_MEMBER } from '../model/collection.js';
import type { Fault } from '../model/fault.js';
import { crsName, readCrs, WGS84 } from '../model/feature/crs.js';
import type { InputFile } from '../model/feature/ledger.js';
import { findingOf } from '../model/finding.js';
import type { Extent } from '../model/geometry/extent.js';
import type { Collection, Step } from '../steps/definition.js';
import type { InputEdge } from './outcome.js';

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
  readonly envelope = new Envelope();
  /** The name of the output's CRS, once a collection has shown it. */
  crs: string | undefined;
  /** The input that the members come from. */
  file: InputFile = { path: undefined, linked: {} };
  private first: { crs: unknown; input: InputFile } | undefined;
  private opened = 0;
  private current: { isImplied: boolean; headers: Member[][]; crs: unknown; crsMember?: Member } | undefined;

  constructor(
    private readonly steps: readonly Step[],
    private readonly events: CollectionEvents,
  ) {}

  /** Makes sure that the records that come next have a collection, if only an implied one. */
  async cover(input: InputEdge, ending: Ending): Promise<void> {
    if (!this.current) await this.open(IMPLIED, input, ending);
  }

  async open(header: Members, input: InputEdge, ending: Ending): Promise<void> {
    await this.close(IMPLIED_END, input, ending);
    const headers: Member[][] = [];
    const collection = await this.pass(header, input, undefined, headers);
    const isFirst = this.opened++ === 0;
    this.current = {
      isImplied: header === IMPLIED,
      headers,
      crs: collection.crs,
      crsMember: collection.members.findLast(isCrs),
    };
    this.envelope.require(isFirst ? collection.box : Math.max(collection.box, BoxPlan.Refresh));
    if (isFirst) this.envelope.header = collection.members;
  }

  async close(footer: Members, input: InputEdge, ending: Ending, validated?: Extent): Promise<void> {
    const { current } = this;
    if (!current) return;
    const { members, box } = await this.pass(footer, input, validated, current.headers);
    this.current = undefined;
    this.envelope.require(box);
    if (this.opened === 1) this.envelope.footer = members;
    const member = members.findLast(isCrs) ?? current.crsMember;
    const here = {
      crs: member ? memberValue([member], 'crs') : current.crs,
      input: this.file,
    };
    const name = crsName(here.crs);
    const where = {
      line: (member ?? footer).line,
      column: (member ?? footer).column,
      pointer: footer.pointer + (member ? '/crs' : ''),
    };
    const isFirst = this.crs === undefined;
    this.crs ??= name;
    this.first ??= here;
    this.envelope.inDegrees = () => !isProjected(here.crs, here.input);
    if (ending === 'check' || ending === 'none') return;
    if (!isFirst && !isSameCrs(this.first, here)) {
      const message =
        name === this.crs
          ? `the crs in ${quote(name)} differs from that of the features before`
          : `the crs here is ${quote(name)}, but that of the features before is ${quote(this.crs)}`;
      await this.events.report(
        inputFinding(input.file, 'crs', message, 'Add the reproject step to merge them.', where),
      );
    }
    // Records that stood alone say their own CRS, unless the format has no place for it at all.
    const isLost = current.isImplied
      ? ending === 'rows' || ending === 'geometries'
      : ending !== 'geojson' && ending !== 'info';
    if (isFirst && isLost && name !== WGS84) await this.events.report(findingOf(lostCrs(name), input.file, where));
  }

  /** Forgets a collection whose end cannot be read. */
  abandon(): void {
    this.current = undefined;
  }

  /** Ends the last collection. Input without any still gets one, so that the steps can give the output its members. */
  async finish(input: InputEdge, ending: Ending): Promise<void> {
    if (this.opened === 0) await this.cover(input, ending);
    await this.close(IMPLIED_END, input, ending);
  }

  /** `headers` holds the header as each step saw it, and is filled when that is what passes. */
  private async pass(
    piece: Members,
    input: InputEdge,
    validated: Extent | undefined,
    headers: Member[][],
  ): Promise<Collection> {
    const isFooter = piece.kind === 'footer';
    const findings: Finding[] = [];
    const report = (fault: Fault, member?: Member): void => {
      const { line, column } = member ?? piece;
      findings.push(
        findingOf(fault, input.file, {
          line,
          column,
          pointer: piece.pointer + (member ? pointerSegment(member.name) : ''),
        }),
      );
    };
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
      await definition.collection?.(collection, options);
      if (!definition.keepsExtent) collection.box = Math.max(collection.box, BoxPlan.Refresh);
      collection.members = collection.members.map(respelled);
    }
    collection.members = collection.members.map(respelled);
    for (const finding of findings) await this.events.report(finding);
    return collection;
  }
}

/** One name may be a link to two files, and one CRS may have several names. */
function isSameCrs(...both: { crs: unknown; input: InputFile }[]): boolean {
  const [a, b] = both;
  if (crsName(a.crs) === crsName(b.crs) && (readCrs(a.crs)?.type !== 'link' || a.input.path === b.input.path))
    return true;
  return identityOf(a.crs, a.input) === identityOf(b.crs, b.input);
}

function isCrs({ name }: Member): boolean {
  return name === 'crs';
}

/** The framer has seen to it that the type is "FeatureCollection" in some letter case. */
function respelled(member: Member): Member {
  const isMisspelled = member.name === 'type' && JSON.parse(member.text) !== 'FeatureCollection';
  return isMisspelled ? { ...member, text: TYPE_MEMBER.text } : member;
}
