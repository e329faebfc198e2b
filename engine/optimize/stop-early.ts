import { isCall, isVariable, literal } from '../expression/nodes.js';
import type { Operator, Page, Sort } from '../plan/nodes.js';
import { rankNames } from '../plan/walk.js';
import { isRowWise } from './facts.js';
import type { Rule } from './rule.js';

/**
 * A sort before a limit keeps only the rows that can be on the page. If it sorts by what a search ranks by, the worst
 * of those tells the search where to stop. The least rank alone is a page of one row.
 */
export const stopEarly: Rule = (given) => {
  const operators: Operator[] = [];
  for (const [index, operator] of given.entries()) {
    const page = operator.kind === 'sort' ? pageAfter(given.slice(index + 1)) : undefined;
    if (operator.kind === 'sort' && page) {
      operators.push(linked({ ...operator, page }, operators));
      continue;
    }
    const [call, ...others] = operator.kind === 'aggregate' && operator.keys.length === 0 ? operator.calls : [];
    if (call && others.length === 0 && isCall(call.value, 'min')) {
      const keys = [{ value: call.value.operands[0], isDescending: false, nullsFirst: false }];
      const least = linked({ kind: 'sort', keys, page: { limit: literal(1) } }, operators);
      if (least.lowers !== undefined) operators.push(least);
    }
    operators.push(operator);
  }
  return operators;
};

/** GQL writes OFFSET and LIMIT as two clauses. */
function pageAfter(later: readonly Operator[]): Page | undefined {
  const [first, second] = later.filter(({ kind }) => kind !== 'let');
  if (first?.kind !== 'slice') return undefined;
  if (first.limit) return { offset: first.offset, limit: first.limit };
  return second?.kind === 'slice' && second.limit && !second.offset
    ? { offset: first.offset, limit: second.limit }
    : undefined;
}

/** Marks the search among the `earlier` operators whose rank is the sort's first key. */
function linked(sort: Sort, earlier: Operator[]): Sort {
  const [{ value, isDescending }] = sort.keys;
  if (isDescending || value.kind !== 'variable') return sort;
  for (let index = earlier.length - 1; index >= 0; index--) {
    const operator = earlier[index];
    if (operator.kind === 'search' && !operator.via && rankNames(operator).includes(value.name)) {
      earlier[index] = { ...operator, feedsSort: true };
      return { ...sort, lowers: operator.path };
    }
    const keepsRanks = operator.kind === 'distinct' && operator.keys.some((key) => isVariable(key, value.name));
    if (!isRowWise(operator) && !keepsRanks) break;
  }
  return sort;
}
