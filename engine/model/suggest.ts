import { quote } from './errors.js';

/** Nobody types a longer name or id, so it holds no slip. */
export const MAX_TYPED_LENGTH = 100;

/** The edit distance of the texts from these positions on, or `most` if it is higher. Linear for a small `most`. */
function editsUpTo(most: number, a: string, b: string, fromA = 0, fromB = 0): number {
  if (Math.abs(a.length - fromA - (b.length - fromB)) >= most) return most;
  let [i, j] = [fromA, fromB];
  for (; i < a.length && a.charCodeAt(i) === b.charCodeAt(j); i++) j++;
  if (i === a.length || j === b.length) return a.length - i + (b.length - j);
  const rest = most - 1;
  return (
    1 + Math.min(editsUpTo(rest, a, b, i + 1, j + 1), editsUpTo(rest, a, b, i + 1, j), editsUpTo(rest, a, b, i, j + 1))
  );
}

/** The candidate that `word` is most likely a misspelling of. */
export function nearestName(word: string, candidates: Iterable<string>): string | undefined {
  const lowered = word.toLowerCase();
  const letters = (text: string): string => [...text].sort().join('');
  let nearest: string | undefined;
  let fewestEdits = Math.min(3, Math.max(1, Math.floor(word.length / 3))) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > 3) continue;
    const other = candidate.toLowerCase();
    let edits = editsUpTo(Math.max(3, fewestEdits), lowered, other);
    // Two swapped letters are one slip.
    if (edits === 2 && letters(lowered) === letters(other)) edits = 1;
    if (edits < fewestEdits) {
      nearest = candidate;
      fewestEdits = edits;
    }
  }
  return nearest;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const nearest = nearestName(word, candidates);
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
}
