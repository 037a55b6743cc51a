import { CLOSE_BRACE, OPEN_BRACE } from './ascii.js';
import { Held, type Kind, type Place } from './held.js';
import { CHILD, COUNT, END, KEY_START, KIND, NEXT, OBJECT, START, STRING } from './layout.js';
import { separateMember, writeByte, writeMember, writeSource, writeValue } from './output.js';
import { assign, findMember, hasMember, keyOf, plainOf, stringOf as stringOfNode } from './tape.js';
import { kindAt, kindOf, placeOf, Span, stringOf, toPlain, type Value } from './value.js';
import { workspace } from './workspace.js';

type Plain = Record<string, unknown>;

export interface Member {
  name: string;
  value: Value;
  /** Its node, if both its name and its value are still that text. */
  source?: number;
}

/** An undefined value removes the member. */
interface Edit extends Member {
  /** The node that this replaces; 0 if there is none. */
  node: number;
}

/** With more edits than this, they are found through a map. */
const FEW = 12;
/** The source of an object that is made of a list of members, which are then its edits. */
const LISTED: Plain = Object.freeze({});

/**
 * An object that can be edited while its source, a span or a plain object, stays as it is.
 * Members that are not edited keep their order and their text, and new ones go last.
 */
export class JsonObject extends Held {
  private edits: Edit[] | undefined = undefined;
  private index: Map<string, number> | undefined = undefined;

  private constructor(
    /** The source's node, or 0 if the source is plain. */
    readonly node: number,
    private readonly plain: Plain | undefined,
  ) {
    super();
  }

  static ofNode(node: number): JsonObject {
    return new JsonObject(node, undefined);
  }

  static empty(): JsonObject {
    return new JsonObject(0, {});
  }

  /** An object of just these members, in this order. */
  static ofMembers(members: readonly Member[]): JsonObject {
    const object = new JsonObject(0, LISTED);
    object.edits = members.map(({ name, value, source }) => ({ name, value, source, node: 0 }));
    return object;
  }

  /** An object for reading and editing. Edits never show in `value` itself. Undefined if that is no object. */
  static from(value: Value): JsonObject | undefined {
    if (value instanceof Span)
      return workspace.nodes[value.node + KIND] === OBJECT ? new JsonObject(value.node, undefined) : undefined;
    if (value instanceof JsonObject) return value.clone();
    return kindOf(value) === 'object' ? new JsonObject(0, value as Plain) : undefined;
  }

  get isEdited(): boolean {
    return this.edits !== undefined;
  }

  clone(): JsonObject {
    const copy = new JsonObject(this.node, this.plain);
    copy.edits = this.edits?.slice();
    return copy;
  }

  get(name: string): Value {
    const edit = this.editOf(name);
    if (edit) return edit.value;
    if (this.plain) return Object.hasOwn(this.plain, name) ? this.plain[name] : undefined;
    const node = findMember(this.node, name);
    return node ? new Span(node) : undefined;
  }

  has(name: string): boolean {
    return this.isSpan(name) ? hasMember(this.node, name) : this.get(name) !== undefined;
  }

  // These four spare the making of a Span.

  /** A member's node, if it is still on the tape; or else 0. */
  nodeAt(name: string): number {
    return this.isSpan(name) ? findMember(this.node, name) : 0;
  }

  kindOf(name: string): Kind {
    return this.isSpan(name) ? kindAt(findMember(this.node, name)) : kindOf(this.get(name));
  }

  stringAt(name: string): string | undefined {
    if (!this.isSpan(name)) return stringOf(this.get(name));
    const node = findMember(this.node, name);
    return node && workspace.nodes[node + KIND] === STRING ? stringOfNode(node) : undefined;
  }

  /** As `from` gives it. */
  objectAt(name: string): JsonObject | undefined {
    if (!this.isSpan(name)) return JsonObject.from(this.get(name));
    const node = findMember(this.node, name);
    return node && workspace.nodes[node + KIND] === OBJECT ? new JsonObject(node, undefined) : undefined;
  }

  /** Sets a member, or removes it if the value is undefined. */
  set(name: string, value: Value): this {
    const at = this.indexOf(name);
    const edits = this.edits;
    const replaces = this.plain || value === undefined ? 0 : edits?.[at]?.node || findMember(this.node, name);
    const edit = { name, value, source: undefined, node: replaces };
    if (this.plain === LISTED && edits && value === undefined)
      for (let i = 0; i < at; i++) if (edits[i].name === name) edits[i] = edit;
    if (edits === undefined) this.edits = [edit];
    else if (at >= 0) edits[at] = edit;
    else {
      this.index?.set(name, edits.length);
      edits.push(edit);
    }
    return this;
  }

  delete(name: string): this {
    return this.has(name) ? this.set(name, undefined) : this;
  }

  /** Calls back for each member in order, and for both of two with the same name. */
  each(visit: (value: Value, name: string) => void): void {
    const { plain } = this;
    if (plain) {
      for (const name of Object.keys(plain)) {
        const edit = this.editOf(name);
        const value = edit ? edit.value : plain[name];
        if (value !== undefined) visit(value, name);
      }
    } else {
      for (let child = workspace.nodes[this.node + CHILD]; child; child = workspace.nodes[child + NEXT]) {
        const name = keyOf(child);
        const edit = this.editOf(name);
        if (edit && edit.value === undefined) continue;
        visit(edit?.node === child ? edit.value : new Span(child), name);
      }
    }
    if (this.edits) for (const edit of this.edits) if (this.isAddition(edit)) visit(edit.value, edit.name);
  }

  /** As `each` visits them. */
  members(): Member[] {
    const members: Member[] = [];
    if (this.plain === LISTED) return this.edits?.filter(({ value }) => value !== undefined) ?? [];
    this.each((value, name) => {
      const isSource = value instanceof Span && this.plain === undefined && this.editOf(name)?.value !== value;
      members.push({ name, value, source: isSource ? value.node : undefined });
    });
    return members;
  }

  /** The members by name. Of two with one name it has the last. */
  entries(): Map<string, Value> {
    const entries = new Map<string, Value>();
    this.each((value, name) => entries.set(name, value));
    return entries;
  }

  /** The names of its members other than these. Undefined if there are none. */
  namesBeside(known: ReadonlySet<string>): string[] | undefined {
    let hasOthers = this.plain !== undefined || this.edits?.some(({ name }) => !known.has(name)) === true;
    const { nodes } = workspace;
    for (let child = nodes[this.node + CHILD]; child && !hasOthers; child = nodes[child + NEXT])
      hasOthers = !known.has(keyOf(child));
    return hasOthers ? [...this.entries().keys()].filter((name) => !known.has(name)) : undefined;
  }

  /** False if it surely has none of the names that `commonNames` made these bits of. Quicker than asking for each. */
  mayHaveAny(names: number): boolean {
    return this.plain !== undefined || this.edits !== undefined || (workspace.nodes[this.node + COUNT] & names) !== 0;
  }

  /** False if every member is surely a string, number, boolean or null. Quicker than looking for one by name. */
  mayHoldArrays(): boolean {
    if (this.edits) return true;
    if (this.plain) {
      for (const name in this.plain) if (typeof this.plain[name] === 'object') return true;
      return false;
    }
    const { nodes } = workspace;
    for (let child = nodes[this.node + CHILD]; child; child = nodes[child + NEXT])
      if (nodes[child + KIND] >= OBJECT) return true;
    return false;
  }

  /** The place of a member, or of this object if it has no such member. */
  placeOf(name: string): Place {
    const value = this.get(name);
    return value === undefined ? this.place() : placeOf(value, this, name);
  }

  kind(): Kind {
    return 'object';
  }

  place(): Place {
    return this.plain ? { holder: this.plain } : workspace.nodes[this.node + START];
  }

  toPlain(bigint: boolean): Plain {
    if (this.plain && !this.edits) return this.plain;
    if (this.plain) {
      const copy = { ...this.plain };
      for (const { name, value } of this.edits ?? []) {
        if (value === undefined) delete copy[name];
        else assign(copy, name, toPlain(value, bigint));
      }
      return copy;
    }
    if (!this.edits) return plainOf(this.node, bigint) as Plain;
    const object: Plain = {};
    this.each((value, name) => assign(object, name, toPlain(value, bigint)));
    return object;
  }

  write(): void {
    const { edits, plain, node } = this;
    if (!edits)
      return plain ? writeValue(plain) : writeSource(workspace.nodes[node + START], workspace.nodes[node + END]);
    if (plain || !this.writeAround(edits)) {
      writeByte(OPEN_BRACE);
      this.writeMembers();
    }
    writeByte(CLOSE_BRACE);
  }

  /** Writes all but the closing brace without looking at each member. False if one is removed, or two are replaced. */
  private writeAround(edits: readonly Edit[]): boolean {
    let replaced: Edit | undefined;
    for (const edit of edits) {
      if (edit.value === undefined || (edit.node && replaced)) return false;
      if (edit.node) replaced = edit;
    }
    let from = workspace.nodes[this.node + START];
    if (replaced) {
      writeSource(from, workspace.nodes[replaced.node + START]);
      writeValue(replaced.value);
      from = workspace.nodes[replaced.node + END];
    }
    const end = workspace.nodes[this.node + END] - 1;
    if (from < end) writeSource(from, end);
    for (const edit of edits) if (edit !== replaced) writeMember(edit.name, edit.value);
    return true;
  }

  /** Writes the members without braces. Each run of members that are not edited is one copy. */
  writeMembers(): void {
    if (this.plain === LISTED) return writeListed(this.edits ?? []);
    if (this.plain) return this.each((value, name) => writeMember(name, value));
    let runStart = 0;
    let runEnd = 0;
    for (let child = workspace.nodes[this.node + CHILD]; child; child = workspace.nodes[child + NEXT]) {
      const edit = this.editOf(keyOf(child));
      const isRemoved = edit !== undefined && edit.value === undefined;
      const isReplaced = edit !== undefined && edit.node === child;
      if (!isRemoved) {
        runStart ||= workspace.nodes[child + KEY_START];
        runEnd = workspace.nodes[child + (isReplaced ? START : END)];
      }
      if (isRemoved || isReplaced) {
        writeRun(runStart, runEnd);
        runStart = 0;
      }
      if (isReplaced) writeValue(edit.value);
    }
    writeRun(runStart, runEnd);
    if (this.edits) for (const edit of this.edits) if (this.isAddition(edit)) writeMember(edit.name, edit.value);
  }

  /** Whether a member, if there is one, is still on the tape. */
  private isSpan(name: string): boolean {
    return this.plain === undefined && (this.edits === undefined || this.indexOf(name) < 0);
  }

  private isAddition({ name, value, node }: Edit): boolean {
    return value !== undefined && (this.plain ? !Object.hasOwn(this.plain, name) : node === 0);
  }

  private editOf(name: string): Edit | undefined {
    if (this.edits === undefined) return undefined;
    const at = this.indexOf(name);
    return at < 0 ? undefined : this.edits[at];
  }

  private indexOf(name: string): number {
    const { edits } = this;
    if (edits === undefined) return -1;
    if (edits.length > FEW) {
      this.index ??= new Map(edits.map((edit, at) => [edit.name, at]));
      return this.index.get(name) ?? -1;
    }
    for (let at = edits.length - 1; at >= 0; at--) if (edits[at].name === name) return at;
    return -1;
  }
}

function writeListed(members: readonly Member[]): void {
  for (const { name, value, source } of members) {
    if (source) writeRun(workspace.nodes[source + KEY_START], workspace.nodes[source + END]);
    else writeMember(name, value);
  }
}

function writeRun(start: number, end: number): void {
  if (!start) return;
  separateMember();
  writeSource(start, end);
}
