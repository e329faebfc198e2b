import { conjunction, conjuncts, type Expression, freeVariables, renameVariables } from '../expression/nodes.js';
import type { Operator, Search } from '../plan/nodes.js';
import { bindsOf, rankNames } from '../plan/walk.js';
import { leadingRowWise, upperBoundIn } from './facts.js';
import { forEach, type Rule } from './rule.js';

/** An upper bound on what a search ranks by tells it where to stop. The condition itself stays. */
export const pushBounds: Rule = forEach(['search'], (given, { later }) => {
  if (given.via) return given;
  const followers = leadingRowWise(later());
  let unknown: ReadonlySet<string> | undefined;
  const limitIn = (condition: Expression, names: readonly string[]): Expression[] => {
    const limit = upperBoundIn(condition, names);
    if (limit === undefined) return [];
    unknown ??= new Set([given, ...followers].flatMap(bindsOf));
    return freeVariables(limit).some((name) => unknown?.has(name)) ? [] : [limit];
  };
  const [search, ...filters] = withoutWeightBounds(
    given,
    (condition, weight) => limitIn(condition, [weight]).length > 0,
  );
  const ceilings = [...filters, ...followers]
    .flatMap((operator) => (operator.kind === 'filter' ? operator.conditions : []))
    .flatMap((condition) => limitIn(condition, rankNames(search)));
  return [ceilings.length === 0 ? search : { ...search, ceilings }, ...filters];
});

/** Cypher's weights are never negative, so a bound on the weight so far holds all along if it holds at the end. */
function withoutWeightBounds(
  search: Search,
  isBound: (condition: Expression, weight: string) => boolean,
): [Search, ...Operator[]] {
  const { prefixCondition: prefix } = search;
  const parts = conjuncts(prefix?.condition);
  const bounds = parts.filter((part) => prefix !== undefined && isBound(part, prefix.weight));
  if (prefix === undefined || bounds.length === 0) return [search];
  const condition = conjunction(parts.filter((part) => !bounds.includes(part)));
  const onCost = bounds.map((bound) => renameVariables(bound, new Map([[prefix.weight, search.cost]])));
  return [
    { ...search, prefixCondition: condition && { ...prefix, condition } },
    { kind: 'filter', conditions: onCost },
  ];
}
