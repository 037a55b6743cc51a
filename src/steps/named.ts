// Properties that a user names. One that no feature has is most likely mistyped, and is warned of at the end.
import { type Finding, runWarning } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { quote } from '../base/words.js';
import { JsonObject } from '../json/object.js';
import type { Feature } from '../model/feature/feature.js';
import { fieldOf } from '../model/feature/field.js';
import type { Ledger, Sought } from '../model/feature/ledger.js';

export interface Named {
  name: string;
  isIn(feature: Feature): boolean;
  /** The names that a feature has in its place. */
  others(feature: Feature): Iterable<string>;
  /** What to say if none of those is near. */
  hint?: string;
}

/** Suggestions come from the first few features of each batch. */
const SAMPLE = 8;
const MOST_OTHERS = 500;

export function namedProperty(name: string): Named {
  return {
    name,
    isIn: ({ properties }) => properties?.has(name) === true,
    others: ({ properties }) => properties?.entries().keys() ?? [],
  };
}

/** A name as `fieldOf` takes it. */
export function namedField(name: string): Named {
  const { isIn, others } = namedProperty(name);
  const stem = name.slice(0, name.indexOf('.') + 1);
  const inner = ({ properties }: Feature): string[] =>
    [
      ...(JsonObject.from(properties?.get(stem.slice(0, -1)))
        ?.entries()
        .keys() ?? []),
    ].map((key) => stem + key);
  if (!stem) return { name, isIn, others };
  return {
    name,
    isIn: (feature) => fieldOf(feature, name) !== undefined,
    others: (feature) => [...others(feature), ...inner(feature)],
  };
}

/** Looks for names in each feature until it has found them, and notes that in the ledger. `place` tells owners apart. */
export function seeker(owner: string, place: number, names: readonly Named[]): (feature: Feature) => void {
  let ledger: Ledger | undefined;
  let open: [Named, Sought][] = [];
  let looks = 0;
  return (feature) => {
    if (feature.ledger !== ledger) {
      [ledger, looks] = [feature.ledger, 0];
      open = names.map((named) => {
        const { name, hint = '' } = named;
        feature.ledger.sought[`${place} ${name}`] ??= { owner, name, hint, others: [] };
        return [named, feature.ledger.sought[`${place} ${name}`]];
      });
    }
    if (open.length === 0) return;
    for (const [named, sought] of open) {
      if (named.isIn(feature)) sought.others = null;
      else if (looks < SAMPLE && sought.others) sought.others = joined(sought.others, named.others(feature));
    }
    looks++;
    if (open.some(([, { others }]) => !others)) open = open.filter(([, { others }]) => others);
  };
}

export function addSought(total: Ledger['sought'], more: Ledger['sought']): void {
  for (const [key, sought] of Object.entries(more)) {
    const before = key in total ? total[key].others : [];
    total[key] = { ...sought, others: before && sought.others && joined(before, sought.others) };
  }
}

function joined(names: readonly string[], more: Iterable<string>): string[] {
  return [...new Set([...names, ...more])].filter(({ length }) => length <= 64).slice(0, MOST_OTHERS);
}

export function warningsOf(sought: Ledger['sought']): Finding[] {
  return Object.values(sought).flatMap(({ owner, name, hint, others }) => {
    if (!others) return [];
    const advice =
      [didYouMean(name, others), hint].filter(Boolean).join(' ') || 'The info command lists the properties.';
    return runWarning('unknown-property', `${owner} names the property ${quote(name)}, which no feature had`, advice);
  });
}
