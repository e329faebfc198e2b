import { type Expression, isCall, isOperation, isVariable, propertyName } from '../expression/nodes.js';
import type { Operator } from '../plan/nodes.js';
import type { Surroundings } from './rule.js';

// What several rules need to know about expressions and operators.

// biome-ignore format: a word list
const NEVER_FAILING = [
  '=', '<>', '<', '<=', '>', '>=', 'is', 'startsWith', 'endsWith', 'contains', 'aql ==', 'aql !=', 'aql <', 'aql <=', 'aql >',
  'aql >=', 'aql in', 'aql not in', 'aql truth', 'aql not', 'aql and', 'aql or', 'aql hasId', 'aql inCollection',
];

export function isElement(expression: Expression, { variables }: Surroundings): boolean {
  const kind = expression.kind === 'variable' ? variables.get(expression.name) : undefined;
  return kind === 'city' || kind === 'road';
}

/** A variable, a constant, or a property of a city or road: quick to evaluate, and sure to succeed. */
export function isSimple(expression: Expression, surroundings: Surroundings): boolean {
  if (propertyName(expression) !== undefined) return isElement(expression.operands[0], surroundings);
  return expression.kind === 'variable' || expression.kind === 'literal' || expression.kind === 'parameter';
}

/** Whether the condition may be tested on rows that it would never have met, since no value makes it fail. */
export function isSafeCondition(condition: Expression, surroundings: Surroundings): boolean {
  const { operands } = condition;
  const isSafeValue = (node: Expression): boolean =>
    isSimple(node, surroundings) ||
    isSafeCondition(node, surroundings) ||
    (isOperation(node, 'list') && node.operands.every(isSafeValue));
  if (condition.kind === 'labelTest') return isElement(operands[0], surroundings);
  if (isOperation(condition, 'and', 'or', 'not')) return operands.every((part) => isSafeCondition(part, surroundings));
  if (isOperation(condition, 'in')) {
    const list = operands[1];
    return (list.kind === 'parameter' || isOperation(list, 'list')) && operands.every(isSafeValue);
  }
  return isOperation(condition, ...NEVER_FAILING) && operands.every(isSafeValue);
}

/** The condition without AQL's conversion to true or false. */
export function bare(condition: Expression): Expression {
  return isOperation(condition, 'aql truth') ? condition.operands[0] : condition;
}

/** `limit`, where the condition says that one of the variables, or a value that passes the test, is below it or at most it. */
export function upperBoundIn(
  condition: Expression,
  bounded: readonly string[] | ((value: Expression) => boolean),
): Expression | undefined {
  const test = bare(condition);
  const isAbove = isOperation(test, '>', '>=', 'aql >', 'aql >=');
  if (!isAbove && !isOperation(test, '<', '<=', 'aql <', 'aql <=')) return undefined;
  const [small, large] = isAbove ? test.operands.toReversed() : test.operands;
  const isBounded = typeof bounded === 'function' ? bounded(small) : bounded.some((name) => isVariable(small, name));
  return isBounded ? large : undefined;
}

/** Whether the operator turns each row into rows of its own, whatever the other rows are. */
export function isRowWise({ kind }: Operator): boolean {
  return kind !== 'aggregate' && kind !== 'distinct' && kind !== 'sort' && kind !== 'slice';
}

/** The operators up to the first that is not row-wise. */
export function leadingRowWise(operators: readonly Operator[]): readonly Operator[] {
  const end = operators.findIndex((operator) => !isRowWise(operator));
  return end < 0 ? operators : operators.slice(0, end);
}

/** Whether the order of the rows that enter the operators shows at most in ties, and in the order of groups. */
export function ignoresOrder(operators: readonly Operator[]): boolean {
  const next = operators.find((operator) => !isRowWise(operator) && operator.kind !== 'distinct');
  if (next?.kind !== 'aggregate') return next?.kind === 'sort';
  return !next.calls.some(({ value }) => isCall(value, 'collect', 'collect_list'));
}
