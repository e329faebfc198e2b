import { type Expression, isOperation, isVariable, propertyName, renameVariables } from '../expression/nodes.js';
import type { Cities, Search } from '../plan/nodes.js';
import { lastReads, mapExpressions, readsOf } from '../plan/walk.js';
import { ignoresOrder, leadingRowWise } from './facts.js';
import type { Rule } from './rule.js';

/**
 * `MATCH (a {...}), (b:City), p = (a)->+(b)` means the same with the lone cities as the path's own ends. That way one
 * search serves all its targets.
 */
export const foldCities: Rule = (given, { dialect, output }) => {
  const operators = [...given];
  const reads = lastReads(given, output);
  for (let index = operators.length - 1; index >= 0; index--) {
    const cities = operators[index];
    if (cities.kind !== 'cities' || reads.has(cities.path ?? '')) continue;
    const later = operators.slice(index + 1);
    const offset = leadingRowWise(later).findIndex((operator) => readsOf(operator).has(cities.city.name));
    const search = later[offset];
    const folded = search?.kind === 'search' ? fold(cities, search, reads) : undefined;
    if (folded === undefined) continue;
    // AQL's nested loops promise an order, which holds if the search goes through the same cities first.
    const keepsOrder = offset === 0 && folded.first.name === cities.city.name && folded.last.conditions.length === 0;
    if (dialect === 'AQL' && !keepsOrder && !ignoresOrder(later)) continue;
    operators[index + 1 + offset] = folded;
    operators.splice(index, 1);
  }
  return operators;
};

function fold({ city }: Cities, search: Search, reads: ReadonlyMap<string, number>): Search | undefined {
  for (const side of ['first', 'last'] as const) {
    const end = search[side];
    const link = end.conditions.find((condition) => isSameCity(condition, end.name, city.name));
    if (link === undefined || reads.has(end.name)) continue;
    if (readsOf({ ...search, [side]: { ...end, conditions: [] } }).has(city.name)) return undefined;
    // The end takes the city's variable.
    const conditions = [...city.conditions, ...end.conditions.filter((condition) => condition !== link)];
    const rename = (expression: Expression): Expression =>
      renameVariables(expression, new Map([[end.name, city.name]]));
    const steps = search.pattern.steps.with(side === 'first' ? 0 : -1, { kind: 'city', variable: city.name });
    const borrowed = [...(city.borrowed ?? []), ...(end.borrowed ?? [])];
    const joined = {
      ...search,
      [side]: { name: city.name, conditions, borrowed },
      pattern: { ...search.pattern, steps },
    };
    return mapExpressions(joined, rename) as Search;
  }
  return undefined;
}

function isSameCity(condition: Expression, end: string, city: string): boolean {
  if (!isOperation(condition, '=') || !isVariable(condition.operands[0], end)) return false;
  const other = condition.operands[1];
  const named = isOperation(other, 'aql vertex') ? other.operands[0] : other;
  return (
    isVariable(named, city) || (other !== named && propertyName(named) === '_id' && isVariable(named.operands[0], city))
  );
}
