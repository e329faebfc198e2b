import type { End } from '../plan/nodes.js';
import { soleLeg } from '../plan/pattern.js';
import { readsOf } from '../plan/walk.js';
import { forEach, type Rule } from './rule.js';

/** Rows that differ only in the ends of a search use one tree of paths, for as long as one end stays the same. */
export const shareSearches: Rule = forEach(['search'], (search, { index }) => {
  if (index === 0 || !soleLeg(search.pattern)) return search;
  const [first, last] = [search.first, search.last].map(({ name }): End => ({ name, conditions: [] }));
  const readsEnds = search.first.isBound || search.last.isBound;
  return readsEnds || readsOf({ ...search, first, last }).size > 0 ? search : { ...search, isShared: true };
});
