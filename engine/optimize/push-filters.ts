import { type Expression, freeVariables, hasSubquery, isOperation, randomPart } from '../expression/nodes.js';
import type { End, Operator, Search } from '../plan/nodes.js';
import { singlesOf } from '../plan/pattern.js';
import { withEndsChosenFirst } from '../plan/plan-pattern.js';
import { bindsOf } from '../plan/walk.js';
import { isRowWise, isSafeCondition } from './facts.js';
import type { Rule } from './rule.js';

/** Moves each condition to the operator that binds the last of its variables, and into it where that is the same. */
export const pushFilters: Rule = (operators, surroundings) => {
  const placed: Operator[] = [];
  const boundBy = new Map<string, number>();
  /** Nothing moves to before this place. */
  let floor = 0;
  const append = (operator: Operator): void => {
    for (const name of bindsOf(operator)) boundBy.set(name, placed.length);
    placed.push(operator);
    if (!isRowWise(operator) && operator.kind !== 'sort') floor = placed.length;
  };
  const pushInto = (binder: number, condition: Expression): boolean => {
    if (binder < floor) return false;
    const operator = placed[binder];
    const reads = freeVariables(condition).filter((name) => boundBy.get(name) === binder);
    if (operator.kind === 'search' && tiesEnds(operator, condition, reads)) {
      const [cities, search] = withEndsChosenFirst(operator, ['first']) as [Operator, Search];
      const later = placed.splice(binder).slice(1);
      for (const each of [cities, { ...search, last: narrowed(search.last, condition) }, ...later]) append(each);
      return true;
    }
    const absorbed = absorb(operator, condition, reads);
    if (absorbed !== undefined) placed[binder] = absorbed;
    return absorbed !== undefined;
  };
  const push = (condition: Expression, isOfMatch: boolean): boolean => {
    // Only a filter of its own can pause while a subquery runs.
    if (hasSubquery(condition)) return false;
    if (randomPart(condition) !== undefined) return false;
    const binder = freeVariables(condition).reduce((last, name) => Math.max(last, boundBy.get(name) ?? -1), -1);
    if (isSafeCondition(condition, surroundings) && pushInto(binder, condition)) return true;
    return isOfMatch && pushInto(placed.length - 1, condition);
  };
  for (const operator of operators) {
    if (operator.kind !== 'filter') {
      append(operator);
      continue;
    }
    const conditions = operator.conditions.filter((condition) => !push(condition, operator.isOfMatch === true));
    if (conditions.length > 0) append({ ...operator, conditions });
  }
  return placed;
};

/** Lists that this rule has made. Adding to them in place keeps a long WHERE from taking quadratic time. */
const ownLists = new WeakSet<readonly Expression[]>();

function narrowed<Part extends Pick<End, 'conditions'>>(part: Part, condition: Expression): Part {
  const conditions = ownLists.has(part.conditions) ? (part.conditions as Expression[]) : [...part.conditions];
  conditions.push(condition);
  ownLists.add(conditions);
  return { ...part, conditions };
}

/** As in a cycle: each first city has its own few last ones. */
function tiesEnds({ first, last }: Search, condition: Expression, reads: readonly string[]): boolean {
  return isOperation(condition, '=') && reads.length === 2 && reads.includes(first.name) && reads.includes(last.name);
}

/** `reads` are the operator's own variables that the condition reads. */
function absorb(operator: Operator, condition: Expression, reads: readonly string[]): Operator | undefined {
  const readsOnly = (...names: string[]): boolean => reads.every((name) => names.includes(name));
  if (operator.kind === 'cities')
    return readsOnly(operator.city.name) ? { ...operator, city: narrowed(operator.city, condition) } : undefined;
  if (operator.kind !== 'search') return undefined;
  // A condition on an end keeps or drops whole partitions, so it may come before selection.
  const { first, last, pattern } = operator;
  if (readsOnly(first.name)) return { ...operator, first: narrowed(first, condition) };
  if (readsOnly(last.name)) return { ...operator, last: narrowed(last, condition) };
  if (operator.selector || readsOnly(first.name, last.name) || !readsOnly(...singlesOf(pattern))) return undefined;
  return { ...operator, pattern: narrowed(pattern, condition) };
}
