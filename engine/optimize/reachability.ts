import { type Expression, freeVariables, isCall, isVariable, literal, variable } from '../expression/nodes.js';
import type { Aggregate, Operator, Search } from '../plan/nodes.js';
import { loopsOf, roadsOf } from '../plan/pattern.js';
import { bindsOf, rankNames, readsOf } from '../plan/walk.js';
import { ignoresOrder, isRowWise, upperBoundIn } from './facts.js';
import { forEach, type Place, type Rule } from './rule.js';

/**
 * Where a query asks only which ends a pattern joins, or how closely, one best match of each pair says as much as all
 * of them. A breadth-first search finds that.
 */
export const reachability: Rule = forEach(['search'], (search, place) => {
  if (search.selector || search.prefixCondition || loopsOf(search.pattern).length === 0) return search;
  const later = place.later();
  const merging = later.findIndex((operator) => !isRowWise(operator) && operator.kind !== 'sort');
  const merger = later[merging];
  if (merger?.kind !== 'distinct' && !(merger?.kind === 'aggregate' && merger.calls.every(ignoresRepeats)))
    return search;
  const isOrdered = !ignoresOrder(later);
  const opensDepthFirst = isOrdered && search.order === 'depthFirst';
  // An AQL traversal keeps its order only where it has a start of its own.
  if (opensDepthFirst && !search.first.seek && !search.first.isBound) return search;
  if (isOrdered && search.order === 'breadthFirst' && place.index > 0) return search;
  // What follows an aggregate sees nothing of the search.
  const readers = merger.kind === 'aggregate' ? later.slice(0, merging + 1) : later;
  const ranks = roadsOf(search.pattern).some(({ cost }) => cost)
    ? (['length', 'cost'] as const)
    : (['length'] as const);
  for (const ranksBy of ranks) {
    const selected: Search = { ...search, selector: { ranksBy, count: literal(1), isGrouped: false }, opensDepthFirst };
    if (!needsOnlyBest(selected, readers, merging, merger.kind === 'aggregate' ? [] : place.output)) continue;
    // The search gives the way back to its start last.
    const keys = [{ value: variable(search.length), isDescending: false, nullsFirst: false }];
    return search.order === 'breadthFirst' && isOrdered ? [selected, { kind: 'sort', keys }] : selected;
  }
  return search;
});

function ignoresRepeats({ value }: Aggregate['calls'][number]): boolean {
  return value.isDistinct || isCall(value, 'min', 'max');
}

/** Whether the readers see only the search's ends, and its rank where lower is better. */
function needsOnlyBest(
  search: Search,
  readers: readonly Operator[],
  merging: number,
  output: Place['output'],
): boolean {
  const inner = bindsOf(search).filter((name) => name !== search.first.name && name !== search.last.name);
  const ranks = rankNames(search);
  const readsInner = (expression: Expression): boolean =>
    freeVariables(expression).some((name) => inner.includes(name));
  const isUpperBound = (condition: Expression): boolean => {
    const limit = upperBoundIn(condition, ranks);
    return limit !== undefined && !readsInner(limit);
  };
  const isHarmless = (operator: Operator, index: number): boolean => {
    if (operator.kind === 'filter' && index < merging)
      return operator.conditions.every((condition) => !readsInner(condition) || isUpperBound(condition));
    if (operator.kind !== 'aggregate') return !inner.some((name) => readsOf(operator).has(name));
    const isLeastRank = (call: Expression): boolean =>
      isCall(call, 'min') && ranks.some((name) => isVariable(call.operands[0], name));
    return (
      operator.keys.every(({ value }) => !readsInner(value)) &&
      operator.calls.every(({ value }) => !readsInner(value) || (index === merging && isLeastRank(value)))
    );
  };
  return readers.every(isHarmless) && !inner.some((name) => output.includes(name));
}
