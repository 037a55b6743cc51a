// The text of a FeatureCollection around its features.

import type { Member } from '../../model/collection.js';
import { BoxPlan, newMember, type OutputCollection, plainMember, TYPE_MEMBER } from '../../model/collection.js';
import { crosses, readBox, sameNumbers } from '../../model/geometry/bounds.js';
import { type Extent, extentBox, isSoundBox } from '../../model/geometry/extent.js';

export class Envelope {
  /** Whether the text that `head` gave holds a `bbox`. */
  private hasWrittenBox = false;

  constructor(private readonly collection: OutputCollection) {}

  /** Whether `head` would give a `bbox`, which more features than this collection's would make stale. */
  get hasEarlyBox(): boolean {
    return this.collection.box === BoxPlan.Keep && this.collection.header.some(isBox);
  }

  /** Whether a `bbox` has gone out that may no longer hold. */
  get hasStaleBox(): boolean {
    return this.hasWrittenBox && this.collection.box >= BoxPlan.Refresh;
  }

  get hasBox(): boolean {
    return this.collection.box >= BoxPlan.Set || this.collection.header.some(isBox);
  }

  head(): string {
    this.hasWrittenBox = this.hasEarlyBox;
    const members = this.hasWrittenBox
      ? this.collection.header
      : this.collection.header.filter((member) => !isBox(member));
    return `{${members.map((member) => `${textOf(member)},`).join('')}"features":[`;
  }

  tail(extent: Extent): string {
    const all = [...this.collection.header, ...this.collection.footer];
    const members = all.some(({ name }) => name === 'type')
      ? [...this.collection.footer]
      : [...this.collection.footer, TYPE_MEMBER];
    const text =
      this.collection.box === BoxPlan.Keep
        ? members.map(textOf)
        : this.withBox(members, this.boxFor(all.findLast(isBox), extent));
    return `\n]${text.map((member) => `,${member}`).join('')}}\n`;
  }

  /** Whether the collection has a `bbox` that is malformed or does not hold the extent. */
  hasBadBox(extent: Extent): boolean {
    const old = [...this.collection.header, ...this.collection.footer].findLast(isBox);
    const box = old && readBox(plainMember(old, false));
    return box !== undefined && !isSoundBox(box, extent, this.collection.inDegrees);
  }

  get mendsBox(): boolean {
    return this.collection.box === BoxPlan.Mend;
  }

  private withBox(members: readonly Member[], box: Member | undefined): string[] {
    const at = members.findIndex(isBox);
    const others = members.filter((member) => !isBox(member));
    return (box ? others.toSpliced(at < 0 ? others.length : at, 0, box) : others).map(textOf);
  }

  private boxFor(old: Member | undefined, extent: Extent): Member | undefined {
    const plan = this.collection.box;
    if (plan < BoxPlan.Set && (!old || plan === BoxPlan.Watch || (this.mendsBox && !this.hasBadBox(extent))))
      return old;
    const before = old ? readBox(plainMember(old, false)) : [];
    const box = extentBox(extent, plan < BoxPlan.Set ? crosses(before) : plan === BoxPlan.SetNarrowest);
    return box && (sameNumbers(before, box) ? old : newMember('bbox', JSON.stringify(box)));
  }
}

function isBox({ name }: Member): boolean {
  return name === 'bbox';
}

function textOf({ key, text }: Member): string {
  return `${key}:${text}`;
}
