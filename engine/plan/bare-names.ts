import { type Expression, isOperation, isVariable } from '../expression/nodes.js';
import type { BareName } from '../graph/name-advice.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'in', 'startsWith', 'endsWith', 'contains', 'like'];

/** How an argument's expression uses the properties of `subject`, for advice on those that nothing has. */
export function bareNamesIn(expression: Expression, subject: string): Map<string, BareName> {
  const found = new Map<string, BareName>();
  const nameOf = (node: Expression): string | undefined =>
    node.kind === 'property' && isVariable(node.operands[0], subject) ? node.name : undefined;
  const note = (node: Expression, use: BareName): void => {
    const name = nameOf(node);
    if (name !== undefined) found.set(name, { ...found.get(name), ...use });
  };
  const visit = (node: Expression): void => {
    if (node.kind === 'property') note(node.operands[0], { member: node.name });
    if (isOperation(node, ...COMPARISONS)) {
      const [left, right] = node.operands;
      const values = isOperation(right, 'list') ? right.operands : [right];
      if (left.kind !== 'literal' && left.kind !== 'parameter')
        for (const value of values) note(value, { mayBeValue: true });
    }
    for (const operand of node.operands) visit(operand);
  };
  visit(expression);
  return found;
}
