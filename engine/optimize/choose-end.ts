import { forEach, type Rule } from './rule.js';

/**
 * Lets a search start at the end with fewer cities. Which that is depends on the parameters and the graph, so the
 * search finds out when it runs. A condition on the path so far can only be tested from the first city on.
 */
export const chooseEnd: Rule = forEach(['search'], (search) =>
  search.prefixCondition ? search : { ...search, mayReverse: true },
);
