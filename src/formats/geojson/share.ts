// One share of a file, read with no word from the others. It holds the records that start in its range, and finds the
// first by a guess. The share before it makes the same guess, and fails if its own reading shows that to be wrong.
// So if all shares succeed, each has begun where the one before ended. docs/batch.md has the rule.

import { GeoJSONError, UsageError } from '../../base/errors.js';
import { quote } from '../../base/words.js';
import type { Batch, Failure, Mark, Members, Origin, Piece } from '../pieces.js';
import { isInSameList, rebase } from '../pieces.js';
import type { Middle } from './middle.js';
import { evidenceFor } from './middle.js';
import type { TextInput, TextRequest } from './options.js';
import type { TextPart } from './reader.js';
import { readAside, readText } from './reader.js';

/** How the share's records ended: at the next share's, at a collection's end, in bad input, or else with the file. */
type Ending = Mark | Members | Failure | null;

export class Share {
  private readonly evidence: number;
  private readonly range: TextPart & { since: number; until: number };
  /** All that starts before this offset has been passed on. */
  private done = 0;
  /** Where the guess really lies, once that has been needed. */
  private counted: Origin | undefined;
  private tail: Promise<Members | undefined> | undefined;

  constructor(
    private readonly input: TextInput & { path: string },
    private readonly request: TextRequest,
    private readonly middle: Middle,
    [since, until]: [number, number],
  ) {
    this.evidence = evidenceFor(request);
    this.range = { since, until };
  }

  async *pieces(): AsyncGenerator<Piece> {
    const { middle, evidence, range } = this;
    const guess = await middle.markAt(range.since, evidence);
    let ending = guess && (yield* this.fromGuess(guess));
    if (ending === undefined) ending = yield* this.fromStart();
    if (ending?.kind === 'failure') return;
    if (range.until === Infinity) return await this.checkFooter(ending as Members | null);
    const own = ending?.kind === 'mark' ? ending : undefined;
    const next = (await middle.markAt(range.until, evidence))?.origin;
    if (next && !(own?.origin.offset === next.offset && isInSameList(own.origin, next))) throw this.misled(next.offset);
    if (own?.header) yield* this.restOfMembers(own, guess);
  }

  /** Returns undefined as soon as it meets anything but records and their end, as that needs its true place. */
  private async *fromGuess(guess: Mark): AsyncGenerator<Piece, Ending | undefined> {
    yield* this.middle.opening;
    this.done = guess.origin.offset;
    for await (const piece of readText(this.input, this.request, { ...this.range, from: guess })) {
      if (piece.kind === 'footer' && piece.offset === (await this.footer())?.offset) {
        yield this.toBeLocated(piece);
        return piece;
      }
      if (!('origin' in piece && isInSameList(piece.origin, guess.origin))) return undefined;
      if (piece.kind === 'mark') return piece;
      if (!piece.settle) this.done = piece.origin.offset + piece.bytes.length;
      if (this.counted && !piece.settle) yield { ...piece, origin: rebase(piece.origin, guess.origin, this.counted) };
      else yield { ...piece, settle: this.settler(piece, guess.origin) };
    }
    return null;
  }

  /** Lines and features are counted from the start of the file only if a finding needs them. */
  private settler({ origin, settle }: Batch, guess: Origin): Batch['settle'] {
    return async (reach, places) => {
      const own = settle ? (settle(reach, places) as Origin | undefined) : origin;
      if (own && reach) this.done = reach.offset;
      if (!own || !places) return own;
      this.counted ??= await this.countUpTo(guess.offset);
      return rebase(own, guess, this.counted);
    };
  }

  private async *fromStart(): AsyncGenerator<Piece, Ending> {
    const { range, done } = this;
    let ending: Ending = null;
    for await (const piece of readText(this.input, this.request, { ...range, since: Math.max(range.since, done) })) {
      if (piece.kind === 'mark') return piece;
      if (piece.kind === 'footer' || piece.kind === 'failure') ending = piece;
      if (!('offset' in piece && piece.offset < done)) yield piece;
    }
    return ending;
  }

  /** Every share of a collection has all its members. */
  private async *restOfMembers(from: Mark, guess: Mark | undefined): AsyncGenerator<Piece> {
    const footer = await this.footer();
    if (footer && from.header?.offset === (this.middle.opening[0] as Members).offset)
      return yield this.toBeLocated(footer);
    const part = { ...this.range, from: guess ? undefined : from, since: Infinity, until: Infinity };
    for await (const piece of readAside(this.input.path, this.input.file, this.request, part))
      if (!('offset' in piece && piece.offset < from.origin.offset)) yield piece;
  }

  /** The others have taken the members from the end of the file. */
  private async checkFooter(own: Members | null): Promise<void> {
    const theirs = await this.footer();
    if (theirs && theirs.offset !== own?.offset) throw this.misled(theirs.offset);
  }

  private footer(): Promise<Members | undefined> {
    this.tail ??= this.middle.footer(this.evidence);
    return this.tail;
  }

  private toBeLocated(footer: Members): Members {
    const locate = async (): Promise<Members> => {
      const piece = await this.findFromStart(
        Infinity,
        (piece) => piece.kind === 'footer' && piece.offset >= footer.offset,
      );
      if (piece?.kind !== 'footer' || piece.offset !== footer.offset) throw this.misled(footer.offset);
      return piece;
    };
    let located: Promise<Members> | undefined;
    return { ...footer, locate: () => (located ??= locate()) };
  }

  private async countUpTo(offset: number): Promise<Origin> {
    const piece = await this.findFromStart(offset, ({ kind }) => kind === 'mark');
    if (piece?.kind !== 'mark' || piece.origin.offset !== offset) throw this.misled(offset);
    return piece.origin;
  }

  private async findFromStart(until: number, isWanted: (piece: Piece) => boolean): Promise<Piece | undefined> {
    const { input, request, range } = this;
    for await (const piece of readAside(input.path, input.file, request, { ...range, since: Infinity, until })) {
      if (piece.kind === 'failure') throw new GeoJSONError(piece.finding);
      if (isWanted(piece)) return piece;
    }
    return undefined;
  }

  private misled(offset: number): UsageError {
    return new UsageError(
      `--shard cannot divide ${quote(this.input.file)}: at byte ${offset} another share takes a nested list, a broken record or a collection with another crs for more of the first features`,
      'Discard the outputs of all shares. Run without --shard; --out-dir with --queue divides any file.',
    );
  }
}
