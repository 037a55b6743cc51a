/** A hint that names the candidate nearest to what was typed, if one is near. */
export function didYouMean(typed: string, candidates: readonly string[]): string | undefined {
  const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');
  const word = plain(typed).slice(0, 64);
  const score = (candidate: string): number => {
    const edits = distance(word, plain(candidate));
    return word.length >= 3 && plain(candidate).startsWith(word) ? Math.min(edits, 1.5) : edits;
  };
  const [best] = candidates.toSorted((a, b) => score(a) - score(b));
  return best !== undefined && score(best) <= Math.min(Math.max(1.5, word.length / 3), 3)
    ? `Did you mean ${best}?`
    : undefined;
}

/** The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swap,
      );
    }
  }
  return rows[a.length][b.length];
}
