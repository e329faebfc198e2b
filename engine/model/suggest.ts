import { distance } from 'fastest-levenshtein';
import { quote } from './errors.js';

/** The candidate that `word` is most likely a misspelling of. */
export function nearestName(word: string, candidates: Iterable<string>): string | undefined {
  const lowered = word.toLowerCase();
  const letters = (text: string): string => [...text].sort().join('');
  let nearest: string | undefined;
  let fewestEdits = Math.min(3, Math.max(1, Math.floor(word.length / 3))) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > 3) continue;
    const other = candidate.toLowerCase();
    let edits = distance(lowered, other);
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
