import { ROW_FUEL, refuel } from './fuel.js';
import { keyOf } from './key.js';
import { type Expression, isCall } from './nodes.js';

/** Equal for expressions that differ only in spacing, place and the case of function names. */
export function canonicalText(expression: Expression): string {
  refuel(ROW_FUEL);
  return textOf(expression);
}

function textOf(node: Expression): string {
  const operands = node.operands.map(textOf).join();
  switch (node.kind) {
    case 'literal':
      return keyOf(node.value);
    case 'call':
      if (isCall(node, 'rand')) return `rand@${node.at?.offset}`;
      return `${node.library}.${JSON.stringify(node.name.toLowerCase())}${node.isDistinct ? '!' : ''}(${operands})`;
    case 'subquery':
      return `subquery@${node.at?.offset}(${operands})`;
    case 'lambda':
      return `${JSON.stringify(node.parameters)}=>(${operands})`;
    case 'labelTest':
      return `${JSON.stringify(node.labels)}(${operands})`;
    default:
      return `${node.kind}${JSON.stringify(node.name)}(${operands})`;
  }
}
