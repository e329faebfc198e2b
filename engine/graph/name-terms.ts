import type { Elements } from './elements.js';
import { fold, spellingsOf } from './folding.js';

/** Suggestions read this much of a name, an id or a typed text, which bounds what one city adds to the index. */
const MAX_NAME_CHARACTERS = 200;

// A rank is a kind of match plus the length of the text that matched. The lowest is the best.
const KIND = 256;
const [NAME_START, ID_START, NAME_WORD, ID_WORD] = [2, 3, 4, 5].map((kind) => kind * KIND);

/** One spelling of a city's name or id. */
export interface Term {
  readonly text: string;
  /** The ranks of a match at its start, and at a later word; Infinity where that is no match. */
  readonly startRank: number;
  readonly wordRank: number;
}

/** The rank of a match that runs to the end of its term: a whole name, then a whole id, come first. It keeps the order. */
export function rankAtEnd(rank: number): number {
  return rank < NAME_WORD ? rank - NAME_START : rank;
}

/** The property `name` as text, if it is a string or a number. */
export function nameOf(cities: Elements, city: number): string | null {
  const name = cities.value(city, 'name');
  return typeof name === 'string' || typeof name === 'number' ? String(name) : null;
}

export function shortSpellingsOf(text: string): string[] {
  return spellingsOf(fold(text.slice(0, MAX_NAME_CHARACTERS)).slice(0, MAX_NAME_CHARACTERS)).filter(Boolean);
}

/** The later words of an id count only where it stands in for the name. */
export function termsOf(cities: Elements, city: number): Term[] {
  if (!cities.has(city)) return [];
  const terms: Term[] = [];
  for (const text of shortSpellingsOf(nameOf(cities, city) ?? ''))
    terms.push({ text, startRank: NAME_START + text.length, wordRank: NAME_WORD + text.length });
  const idWord = terms.length === 0 ? ID_WORD : Infinity;
  for (const text of shortSpellingsOf(cities.id(city)))
    terms.push({ text, startRank: ID_START + text.length, wordRank: idWord + text.length });
  return terms;
}

/** Infinity if no word of the term starts with `typed`. */
export function rankOf({ text, startRank, wordRank }: Term, typed: string): number {
  if (text.startsWith(typed)) return text.length === typed.length ? rankAtEnd(startRank) : startRank;
  return wordRank < Infinity && text.includes(` ${typed}`) ? wordRank : Infinity;
}
