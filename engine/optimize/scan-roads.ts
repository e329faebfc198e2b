import { forEach, type Rule } from './rule.js';

/** A pattern of one road, with nothing to select, is a scan of roads, whose conditions are tested by column. */
export const scanRoads: Rule = forEach(['search'], (search, { isLive }) => {
  const { first, last, pattern, mode, path, mayReverse, inAnyOrder } = search;
  const [, road] = pattern.steps;
  if (search.selector || pattern.steps.length !== 3 || road.kind !== 'road' || road.cost) return search;
  if (pattern.subPaths?.length || isLive(search.cost) || isLive(search.length)) return search;
  return { kind: 'roads', first, last, pattern, mode, path, mayReverse, inAnyOrder };
});
