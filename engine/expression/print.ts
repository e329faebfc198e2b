import { quote } from '../model/errors.js';
import { attributeName, type Expression, type LabelExpression } from './nodes.js';

const MAX_OPERANDS = 8;
const MAX_DEPTH = 8;

/** An expression for people to read, the same in every dialect. Long ones are cut with an ellipsis. */
export function printExpression(expression: Expression, nameOf: (variable: string) => string): string {
  const print = (node: Expression, depth: number): string => {
    if (depth === MAX_DEPTH) return '…';
    const operands = node.operands.slice(0, MAX_OPERANDS).map((operand) => print(operand, depth + 1));
    if (node.operands.length > MAX_OPERANDS) operands.push('…');
    switch (node.kind) {
      case 'literal':
        return quote(node.value);
      case 'parameter':
        return `$${nameOf(node.name)}`;
      case 'variable':
        return nameOf(node.name);
      case 'property':
        return `${operands[0]}.${node.name}`;
      case 'labelTest':
        return `${operands[0]}:${printLabels(node.labels)}`;
      case 'subquery':
        return `${node.form.toUpperCase()} { subquery ${Number(node.body) + 1} }`;
      case 'lambda':
        return `${node.parameters.map(nameOf).join(', ')} | ${operands[0]}`;
      case 'call':
        return `${node.name}(${node.isDistinct ? 'DISTINCT ' : ''}${operands.join(', ')})`;
      case 'operation': {
        const name = node.name.replace(/^aql /, '');
        if (attributeName(node) !== undefined) return `${operands[0]}.${attributeName(node)}`;
        if (name === 'truth') return print(node.operands[0], depth);
        if (name === 'list') return `[${operands.join(', ')}]`;
        if (!/^(?:\W+|and|or|xor|in|is)$/.test(name)) return `${name}(${operands.join(', ')})`;
        const text = operands.join(` ${name.toUpperCase()} `);
        return depth === 0 ? text : `(${text})`;
      }
    }
  };
  return print(expression, 0);
}

export function printLabels(labels: LabelExpression): string {
  if (labels.kind === 'label') return labels.name;
  if (labels.kind === 'any') return '%';
  const operands = labels.operands.map(printLabels);
  return labels.kind === 'not' ? `!${operands[0]}` : `(${operands.join(labels.kind === 'and' ? '&' : '|')})`;
}
