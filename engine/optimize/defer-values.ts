import { freeVariables } from '../expression/nodes.js';
import type { Binding, Operator } from '../plan/nodes.js';
import { readsOf } from '../plan/walk.js';
import type { Rule } from './rule.js';

/** A value is computed after the operators that drop rows without reading it. */
export const deferValues: Rule = (given) => {
  const operators: Operator[] = [];
  for (const operator of given) {
    const previous = operators.at(-1);
    if (previous?.kind !== 'let' || !dropsRows(operator)) {
      operators.push(operator);
      continue;
    }
    const needed = new Set(readsOf(operator));
    for (const { name, value } of previous.bindings.toReversed())
      if (needed.has(name)) for (const read of freeVariables(value)) needed.add(read);
    const lets = (isNeeded: boolean): Operator[] => {
      const bindings: Binding[] = previous.bindings.filter(({ name }) => needed.has(name) === isNeeded);
      return bindings.length === 0 ? [] : [{ kind: 'let', bindings }];
    };
    operators.splice(-1, 1, ...lets(true), operator, ...lets(false));
  }
  return operators;
};

/** A whole sort would have to hold what the value is made from, which may be much more. */
function dropsRows(operator: Operator): boolean {
  return operator.kind === 'sort'
    ? operator.page !== undefined
    : ['filter', 'slice', 'distinct'].includes(operator.kind);
}
