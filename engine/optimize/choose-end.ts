import type { Expression } from '../expression/nodes.js';
import type { End, Operator } from '../plan/nodes.js';
import type { Rule } from './rule.js';

/**
 * Lets a search start at the end with fewer cities. Which that is depends on the parameters and the graph, so the
 * search finds out when it runs. A condition on the path so far can only be tested from the first city on.
 */
export const chooseEnd: Rule = (operators, { variables }) => {
  const open = new Set<string>();
  // DISTINCT is quickest with the city or road that changes from row to row as its last key.
  const changes = (key: Expression): number =>
    key.kind !== 'variable'
      ? 0
      : Number(open.has(key.name)) + Number(['city', 'road'].includes(variables.get(key.name) ?? ''));
  const note = (...ends: End[]): void => {
    for (const { name, seek, isBound } of ends) if (!seek && !isBound) open.add(name);
  };
  return operators.map((operator): Operator => {
    if (operator.kind === 'cities') note(operator.city);
    if (operator.kind === 'distinct')
      return { ...operator, keys: operator.keys.toSorted((a, b) => changes(a) - changes(b)) };
    if (operator.kind !== 'search') return operator;
    note(operator.first, operator.last);
    return operator.prefixCondition ? operator : { ...operator, mayReverse: true };
  });
};
