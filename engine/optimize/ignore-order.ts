import { ignoresOrder } from './facts.js';
import { forEach, type Rule } from './rule.js';

/** A search whose rows are sorted or summed up anyway need not give the nearest first, so it may sweep the hierarchy. */
export const ignoreOrder: Rule = forEach(['search'], (search, { later }) =>
  ignoresOrder(later()) ? { ...search, inAnyOrder: true } : search,
);
