import { quote, type Warning } from '../model/errors.js';
import { MAX_TYPED_LENGTH, nearestName } from '../model/suggest.js';
import type { Run } from '../runtime/run.js';
import type { Elements } from './elements.js';
import { fold, spaced } from './folding.js';
import { nameOf } from './name-terms.js';

/** Up to this many slots, every id and name is compared with an unknown id. That needs no pause. */
const MAX_COMPARED = 5000;
const MAX_DOUBTED_IDS = 5;

/** An id that differs only in the usual ways of writing one. It takes a few look-ups. */
export function respeltId(elements: Elements, id: string): string | undefined {
  if (id.length > MAX_TYPED_LENGTH) return undefined;
  const [trimmed, words] = [id.trim(), spaced(fold(id)).trim()];
  const lower = trimmed.toLowerCase();
  const capitalized = lower.replace(/(?<![\p{L}\p{N}])\p{L}/gu, (letter) => letter.toUpperCase());
  const slugs = ['-', '_', ''].map((joint) => words.replaceAll(' ', joint));
  return [trimmed, lower, trimmed.toUpperCase(), capitalized, ...slugs].find((each) => elements.find(each) >= 0);
}

/** As `respeltId`. Among few elements it also finds any other case, the city of that name, and with `mayBeTypo` a near id. */
export function likelyId(elements: Elements, id: string, mayBeTypo: boolean): string | undefined {
  const respelt = respeltId(elements, id);
  if (respelt !== undefined || id.length > MAX_TYPED_LENGTH || elements.slotCount > MAX_COMPARED) return respelt;
  const wanted = fold(id);
  const isWanted = (text: string | null): boolean =>
    text !== null && text.length <= MAX_TYPED_LENGTH && fold(text) === wanted;
  const slots = Array.from({ length: elements.slotCount }, (_, slot) => slot).filter((slot) => elements.has(slot));
  const ids = slots.map((slot) => elements.id(slot));
  const same = ids.find(isWanted) ?? ids.find((_, index) => isWanted(nameOf(elements, slots[index])));
  // Numbered ids and short codes are all near each other.
  return same ?? (mayBeTypo && id.length > 3 && !/\d/.test(id) ? nearestName(id, ids) : undefined);
}

export function unknownId(element: 'city' | 'road', id: string, meant: string | undefined): Warning | null {
  if (meant === undefined) return null;
  return { code: 'UNKNOWN_ID', message: `No ${element} has the id ${quote(id)}. Did you mean ${quote(meant)}?` };
}

/** In query text an unknown id matches nothing. If the answer is then empty, a like id gets a warning. */
export function doubtId(run: Run, elements: Elements, element: 'city' | 'road', id: string): void {
  if (run.doubtedIds === MAX_DOUBTED_IDS || id.length > MAX_TYPED_LENGTH) return;
  const subject = `${element} id ${id}`;
  if (run.doubts?.has(subject)) return;
  run.doubtedIds++;
  run.doubt(subject, () => {
    // AQL puts a collection before the id.
    const key = id.slice(id.indexOf('/') + 1);
    const mayBeKey = key !== id && elements.find(key) < 0;
    return unknownId(
      element,
      id,
      likelyId(elements, id, false) ?? (mayBeKey ? likelyId(elements, key, false) : undefined),
    );
  });
}
