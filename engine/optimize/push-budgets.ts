import { type Expression, freeVariables, isCall, isOperation, isVariable, someNode } from '../expression/nodes.js';
import type { BudgetClause } from '../plan/nodes.js';
import { soleLeg } from '../plan/pattern.js';
import { bindsOf } from '../plan/walk.js';
import { upperBoundIn } from './facts.js';
import { forEach, type Rule } from './rule.js';

/** An upper bound on a sum along one quantified road becomes a budget, which the search keeps as it goes. */
export const pushBudgets: Rule = forEach(['search'], (search, { variables }) => {
  const pattern = { ...search.pattern, conditions: [] };
  const road = soleLeg(pattern)?.road.variable;
  const { conditions } = search.pattern;
  if (road === undefined || conditions.length === 0 || variables.get(road) !== 'group' || search.prefixCondition)
    return search;
  const own = new Set(bindsOf(search));
  const ownIn = (expression: Expression): string[] => freeVariables(expression).filter((name) => own.has(name));
  const isSum = (node: Expression): boolean => {
    if (node.kind !== 'call' || node.isDistinct || !isCall(node, 'sum') || node.operands.length !== 1) return false;
    const [item] = node.operands;
    const readsItem = someNode(item, (part) => part.kind === 'property' && isVariable(part.operands[0], road));
    return (
      readsItem &&
      freeVariables(item).every((name) => name === road || !(own.has(name) || variables.get(name) === 'group'))
    );
  };
  const budgets = conditions.flatMap((condition): BudgetClause[] => {
    const max = upperBoundIn(condition, isSum);
    if (max === undefined || ownIn(max).length > 0) return [];
    const [expression] = (condition.operands.find(isSum) as Expression).operands;
    const sum = { expression, allowsMissingProperties: true, at: undefined };
    return [{ sum, max, isStrict: isOperation(condition, '<', '>'), condition }];
  });
  return budgets.length === conditions.length ? { ...search, pattern, budgets } : search;
});
