import { canonicalText } from '../expression/canonical-text.js';
import { type Expression, isCall, isVariable, propertyName, rewrite, variable } from '../expression/nodes.js';
import type { Operator, Search } from '../plan/nodes.js';
import { soleLeg } from '../plan/pattern.js';
import { mapExpressions } from '../plan/walk.js';
import type { Rule, Surroundings } from './rule.js';

/** What reads only the cost or the length of a path gets that number from the search, which then makes no path. */
export const askForLess: Rule = (operators, surroundings) => {
  const searches: Search[] = [];
  const replace = (node: Expression): Expression | undefined => {
    if (node.operands.length === 0) return undefined;
    for (const search of searches) {
      if (isCost(node, search, surroundings)) return variable(search.cost);
      if (isLength(node, search)) return variable(search.length);
    }
    return undefined;
  };
  return operators.map((given): Operator => {
    const operator = searches.length === 0 ? given : mapExpressions(given, (each) => rewrite(each, replace));
    // Past an aggregate, a row has the path only if that is a key.
    if (operator.kind === 'aggregate') searches.length = 0;
    if (operator.kind === 'search') searches.push(operator);
    return operator;
  });
};

function isCost(node: Expression, { path, pattern, weighsStart }: Search, { variables }: Surroundings): boolean {
  const [operand] = node.operands;
  if (isVariable(operand, path)) return propertyName(node) === 'weight' || isFunction(node, 'path_cost');
  // GQL's sum along the path of the very expression that is the cost.
  const road = isFunction(node, 'sum') ? soleLeg(pattern)?.road : undefined;
  if (!road?.cost || road.cost.defaultCost || weighsStart || variables.get(road.variable) !== 'group') return false;
  const isProperty = operand.kind === 'property' && isVariable(operand.operands[0], road.variable);
  return isProperty && canonicalText(operand) === canonicalText(road.cost.expression);
}

function isLength(node: Expression, { path, pattern }: Search): boolean {
  const [operand] = node.operands;
  if (isFunction(node, 'path_length')) return isVariable(operand, path);
  if (!isFunction(node, 'size', 'length', 'cardinality')) return false;
  const isRoadList = isFunction(operand, 'edges', 'pedges', 'relationships') || propertyName(operand) === 'edges';
  if (isRoadList) return isVariable(operand.operands[0], path);
  const isStandard = node.kind === 'call' && node.library === 'standard';
  const leg = soleLeg(pattern);
  const isGroup = leg !== undefined && !leg.quantifier?.isOptional && isVariable(operand, leg.road.variable);
  return isGroup || (isStandard && isVariable(operand, path));
}

function isFunction(node: Expression, ...names: string[]): boolean {
  return node.kind === 'call' && !node.isDistinct && node.operands.length === 1 && isCall(node, ...names);
}
