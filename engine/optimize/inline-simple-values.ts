import { type Expression, isCall, propertyName, rewrite } from '../expression/nodes.js';
import type { Binding, Operator } from '../plan/nodes.js';
import { lastReads, mapExpressions } from '../plan/walk.js';
import { isElement, isSimple } from './facts.js';
import type { Rule, Surroundings } from './rule.js';

/** Puts a simple value in the place of its variable, so that the other rules see through LET and WITH. */
export const inlineSimpleValues: Rule = (operators, surroundings) => {
  const values = new Map<string, Expression>();
  const inline = (expression: Expression): Expression =>
    rewrite(expression, (node) => (node.kind === 'variable' ? values.get(node.name) : undefined));
  const inlined = operators.map((given): Operator => {
    if (given.kind === 'let') {
      const bindings = given.bindings.map((binding): Binding => {
        const value = inline(binding.value);
        if (isSimple(value, surroundings)) values.set(binding.name, value);
        return { name: binding.name, value };
      });
      return { ...given, bindings };
    }
    const operator = values.size === 0 ? given : mapExpressions(given, inline);
    // Past an aggregate, a row has only its keys and results.
    if (operator.kind === 'aggregate') values.clear();
    return withElementsForIds(operator, surroundings);
  });
  const reads = lastReads(inlined, surroundings.output);
  return inlined.flatMap((operator): Operator[] => {
    if (operator.kind !== 'let') return [operator];
    const bindings = operator.bindings.filter(({ name, value }) => reads.has(name) || !isSimple(value, surroundings));
    return bindings.length === 0 ? [] : [{ ...operator, bindings }];
  });
};

/** Ids are distinct exactly where their cities or roads are, and those are quicker to tell apart. */
function withElementsForIds(operator: Operator, surroundings: Surroundings): Operator {
  const element = (key: Expression): Expression =>
    propertyName(key) === '_id' && isElement(key.operands[0], surroundings) ? key.operands[0] : key;
  if (operator.kind === 'distinct') return { ...operator, keys: operator.keys.map(element) };
  if (operator.kind !== 'aggregate') return operator;
  const calls = operator.calls.map(({ name, value }) => ({
    name,
    value: isCall(value, 'count') ? { ...value, operands: value.operands.map(element) } : value,
  }));
  return { ...operator, calls };
}
